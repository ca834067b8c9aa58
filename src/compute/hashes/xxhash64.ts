import type { Span } from '../bytes.js';
import { exact, type Exact } from '../exact.js';
import { type Hasher, int32At, SPARK_SEED } from './hasher.js';
import { Word64 } from './word64.js';

const PRIMES = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
const [PRIME_1, PRIME_2, PRIME_3, PRIME_4, PRIME_5] = PRIMES.map((prime) => Word64.of(prime));
const LANE_OFFSETS = [PRIMES[0] + PRIMES[1], PRIMES[1], 0n, -PRIMES[0]].map((offset) => Word64.of(offset));
const LANE_ROTATIONS = [1, 7, 12, 18];
const STRIPE_BYTES = 32;

const [input, lanes] = [new Word64(), LANE_OFFSETS.map(() => new Word64())];
const halves = new Int32Array(2);
const whole = new BigInt64Array(halves.buffer);

const scrambled = (word: Word64): Word64 => word.multiply(PRIME_2).rotate(31).multiply(PRIME_1);
const wordAt = (bytes: Uint8Array, at: number): Word64 => input.set(int32At(bytes, at), int32At(bytes, at + 4));

/** XXH64. A number is hashed as its bytes are, low byte first. */
export class XxHash64 implements Hasher {
  private readonly hash = new Word64();

  restart(): void {
    this.hash.set(SPARK_SEED, 0);
  }

  addInt(value: number): void {
    this.hash.add(PRIME_5).add(input.set(4, 0));
    this.mixInt(value);
    this.avalanche();
  }

  addLong(low: number, high: number): void {
    this.hash.add(PRIME_5).add(input.set(8, 0));
    this.mixLong(input.set(low, high));
    this.avalanche();
  }

  addBytes({ bytes, start, end }: Span): void {
    const { hash } = this;
    let at = end - ((end - start) % STRIPE_BYTES);
    if (at > start) this.mixStripes(bytes, start, at);
    else hash.add(PRIME_5);
    hash.add(input.set(end - start, 0));
    for (; at + 8 <= end; at += 8) this.mixLong(wordAt(bytes, at));
    for (; at + 4 <= end; at += 4) this.mixInt(int32At(bytes, at));
    for (; at < end; at++) hash.xor(input.set(bytes[at], 0).multiply(PRIME_5)).rotate(11).multiply(PRIME_1);
    this.avalanche();
  }

  result(): Exact {
    halves[0] = this.hash.low;
    halves[1] = this.hash.high;
    return Math.abs(this.hash.high) > 2 ** 21 ? whole[0] : exact(whole[0]);
  }

  private mixStripes(bytes: Uint8Array, start: number, end: number): void {
    const { hash } = this;
    for (let lane = 0; lane < 4; lane++) lanes[lane].copy(hash).add(LANE_OFFSETS[lane]);
    for (let at = start; at < end; at += 8) {
      lanes[((at - start) >> 3) & 3].add(wordAt(bytes, at).multiply(PRIME_2)).rotate(31).multiply(PRIME_1);
    }
    hash.set(0, 0);
    for (let lane = 0; lane < 4; lane++) hash.add(input.copy(lanes[lane]).rotate(LANE_ROTATIONS[lane]));
    for (const lane of lanes) hash.xor(scrambled(lane)).multiply(PRIME_1).add(PRIME_4);
  }

  private mixLong(word: Word64): void {
    this.hash.xor(scrambled(word)).rotate(27).multiply(PRIME_1).add(PRIME_4);
  }

  private mixInt(value: number): void {
    this.hash.xor(input.set(value, 0).multiply(PRIME_1)).rotate(23).multiply(PRIME_2).add(PRIME_3);
  }

  private avalanche(): void {
    this.hash.fold(33).multiply(PRIME_2).fold(29).multiply(PRIME_3).fold(32);
  }
}
