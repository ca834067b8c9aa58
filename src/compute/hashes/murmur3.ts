import type { Span } from '../bytes.js';
import { type Hasher, int32At, SPARK_SEED } from './hasher.js';

const rotated = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

function mixed(hash: number, word: number): number {
  const scrambled = Math.imul(rotated(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotated(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finished(hash: number, length: number): number {
  hash ^= length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** MurmurHash3 in 32 bits, as Spark has it: each byte after the last whole word is mixed as a signed word of its own. */
export class Murmur3 implements Hasher {
  private hash = SPARK_SEED;

  restart(): void {
    this.hash = SPARK_SEED;
  }

  addInt(value: number): void {
    this.hash = finished(mixed(this.hash, value), 4);
  }

  addLong(low: number, high: number): void {
    this.hash = finished(mixed(mixed(this.hash, low), high), 8);
  }

  addBytes({ bytes, start, end }: Span): void {
    let { hash } = this;
    let at = start;
    for (; at + 4 <= end; at += 4) hash = mixed(hash, int32At(bytes, at));
    for (; at < end; at++) hash = mixed(hash, (bytes[at] << 24) >> 24);
    this.hash = finished(hash, end - start);
  }

  result(): number {
    return this.hash;
  }
}
