// The memory in which the loops of `../assembly` work. Copying a column there and back takes less time than the bounds
// checks of one JavaScript loop over it. Those loops remain, for the batches and types that these do not take.
import { FREE_MEMORY_AT, WasmModule } from '../../wasm.js';
import { bytesOf, type Values } from '../batch.js';

type Adder = (values: number, count: number, places: number, shift: number, bytes?: number) => number;
type Gatherer = (values: number, rows: number, count: number, out: number) => void;
type Comparer = (
  a: number,
  aStep: number,
  b: number,
  bStep: number,
  equals: boolean,
  count: number,
  bits: number,
) => void;
type Combiner = (a: number, aStep: number, b: number, bStep: number, count: number, out: number) => void;
type Texts = [text: number, starts: number, count: number];
type Search = [...Texts, part: number, length: number];
type Totaller<Result> = (
  validity: number,
  count: number,
  positions: number,
  totals: number,
  values?: number,
  bytes?: number,
) => Result;

interface Loops
  extends
    Record<'addBits' | 'addDifferences' | 'addLongDifferences' | 'addNumbers', Adder>,
    Record<'gather32' | 'gather64' | 'gather128' | 'gatherBits', Gatherer>,
    Record<'compareInts' | 'compareLongs' | 'compareDoubles', Comparer>,
    Record<'addLongs' | 'multiplyLongs', Combiner>,
    Record<'countRows' | 'sumDoubles', Totaller<void>> {
  sumIntegers: Totaller<number>;
  findFirsts(places: number, count: number, seen: number, firsts: number, used: number): number;
  rowsOfBits(bits: number, validity: number, count: number, rows: number): number;
  loadIntegers(values: number, count: number, bytes: number, longs: number): number;
  storeDecimals(longs: number, count: number, out: number): void;
  scaleLongs(longs: number, count: number, factor: number): void;
  mixWords(values: number, count: number, hashes: number, multiplier: number, stride: number): void;
  finishHashes(hashes: number, count: number): void;
  scaleHashes(hashes: number, count: number, partitions: number): void;
  hashTexts(text: number, offsets: number, count: number, hashes: number): void;
  bucketRows(buckets: number, count: number, ends: number, bucketCount: number, rows: number): void;
  floorLongs(
    values: number,
    count: number,
    from: number,
    to: number,
    origin: number,
    unit: number,
    strays: number,
  ): void;
  matchEnds(...args: [...Search, atStart: boolean, atEnd: boolean, bits: number]): void;
  matchAnywhere(...args: [...Search, bits: number]): void;
  countCharacters(...args: [...Texts, out: number]): void;
  sliceTexts(...args: [...Texts, skipped: number, kept: number, offsets: number, out: number]): void;
  cutFields(...args: [...Search, skipped: number, offsets: number, out: number]): void;
  flipCase(...args: [...Texts, a: number, rows: number]): number;
  sumLengths(starts: number, rows: number, count: number, validity: number, offsets: number): number;
  gatherTexts(text: number, starts: number, rows: number, count: number, offsets: number, out: number): void;
}

export const scratch = new WasmModule<Loops>('columns');

/** With fewer rows, the calls and copies cost more than they save. */
const MIN_ROWS = 256;
export const MAX_ROWS = 1 << 17;

export function suits(rows: number): boolean {
  return rows >= MIN_ROWS && rows <= MAX_ROWS;
}

/** What a part holds. It has a little more, which a loop may overrun into, and so that parts do not share cache sets. */
export const PART_BYTES = 16 * MAX_ROWS;
const part = (index: number): number => FREE_MEMORY_AT + index * (PART_BYTES + 704);

/** Any call may use these. */
export const [VALUES, OTHERS, ROWS, BITS, RESULT, OFFSETS] = [0, 1, 2, 3, 4, 5].map(part);
/** Only `RepeatFinder` writes to these. */
export const [PLACES, FIRSTS, SEEN] = [6, 7, 8].map(part);

let bytes: Uint8Array | undefined;

/** It never grows, so its views last. */
function memory(): Uint8Array {
  return (bytes ??= new Uint8Array(scratch.memory(part(9))));
}

/** Gives the address; or 0, for no values. */
export function put(at: number, values: Values | null): number {
  if (values)
    memory().set(new Uint8Array(values.buffer, values.byteOffset, Math.min(values.byteLength, PART_BYTES)), at);
  return values ? at : 0;
}

/** Fills `target` from an address. */
export function copyOut<Target extends Values>(at: number, target: Target): Target {
  bytesOf(target).set(memory().subarray(at, at + target.byteLength));
  return target;
}

export function wordsAt(at: number, count: number): Int32Array {
  return new Int32Array(memory().buffer, at, count);
}

export function doublesAt(at: number, count: number): Float64Array {
  return new Float64Array(memory().buffer, at, count);
}
