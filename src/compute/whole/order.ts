// Orders rows by keys of fixed width, which it copies to the memory of `../assembly/order.ts`.
import { isFloating } from '../../types/data-type.js';
import { FREE_MEMORY_AT, WasmModule } from '../../wasm.js';
import { bytesOf, layoutOf, strideOf, type Values } from '../batch.js';
import { bitmapBytes } from '../bitmap.js';
import type { Buckets } from '../keys/partition.js';
import type { SortWords } from '../sort-words.js';

interface Loops {
  describeBits(index: number, bitmap: number, isReversed: boolean, validity: number): void;
  describeNumbers(
    index: number,
    values: number,
    isReversed: boolean,
    validity: number,
    stride: number,
    isFloating: boolean,
    isUnsigned: boolean,
  ): void;
  sortRows(rows: number, words: number, entries: number, room: number, ties: number): number;
  findRanges(rows: number, ends: number, words: number, room: number, ranges: number): void;
  listByRange(ranges: number, rows: number, count: number, starts: number, out: number): void;
}

const loops = new WasmModule<Loops>('order');

/** A row's number must fit in the 18 bits that the loop has for it. */
export const MAX_SORTED_ROWS = 1 << 18;

/** Later keys are seldom read, so they are not worth copying. */
const MAX_KEYS = 6;

/** The first few keys, as far as they are of fixed width. */
export function fixedKeys(keys: readonly SortWords[]): SortWords[] {
  const other = keys.findIndex(({ key }) => ['bytes', 'list', 'struct'].includes(layoutOf(key.type)));
  return keys.slice(0, Math.min(other < 0 ? keys.length : other, MAX_KEYS));
}

/** Fills `rows` with all row numbers in order. Gives the start and the end of each run of equal rows. */
export function sortWhole(rows: Int32Array, keys: readonly SortWords[]): Int32Array {
  const room = new Room();
  for (const key of keys) room.describe(key, key.key.validity !== null);
  const [entries, spare, ties] = [8, 8, 4].map((bytes) => room.take(bytes * rows.length));
  const count = loops.exports.sortRows(rows.length, room.words, entries, spare, ties);
  rows.set(room.view(entries, rows.length));
  return room.view(ties, count).slice();
}

/**
 * Puts each row in the range of the first end that it does not sort after, or else in the last. A row that is like just
 * one end in its first words has that end. There must be two ranges or more, and `ends` has a row for each.
 */
export function rangesWhole(keys: readonly SortWords[], ends: readonly SortWords[]): Buckets {
  const [room, { length }, count] = [new Room(), keys[0].key, ends[0].key.length];
  const haveNulls = keys.map(({ key }, index) => key.validity !== null || ends[index].key.validity !== null);
  for (const side of [keys, ends]) side.forEach((key, index) => room.describe(key, haveNulls[index]));
  const [spare, ranges, starts] = [16 * length + 32 * count, 4 * length, 4 * (count + 2)].map((size) =>
    room.take(size),
  );
  loops.exports.findRanges(length, count - 1, room.words / 2, spare, ranges);
  loops.exports.listByRange(ranges, length, count, starts, spare);
  return { rows: room.view(spare, length).slice(), starts: room.view(starts, count + 1).slice() };
}

/** The memory, as one call lays it out. */
class Room {
  words = 0;
  private end = FREE_MEMORY_AT;

  /** A loop may read up to 8 bytes past it. */
  take(bytes: number): number {
    const start = this.end;
    loops.memory((this.end += 8 * Math.ceil(bytes / 8) + 8));
    return start;
  }

  view(at: number, count: number): Int32Array {
    return new Int32Array(loops.memory(0), at, count);
  }

  describe({ key, direction: { descending, nullsFirst } }: SortWords, withNulls: boolean): void {
    const [{ exports }, { type, length, values }] = [loops, key];
    const validity = key.validity ? this.put(key.validity, bitmapBytes(length)) : 0;
    if (withNulls) exports.describeBits(this.words++, validity, !nullsFirst, 0);
    if (layoutOf(type) === 'bit')
      return exports.describeBits(this.words++, this.put(values, bitmapBytes(length)), descending, validity);
    const stride = values.BYTES_PER_ELEMENT * strideOf(layoutOf(type));
    const [at, isWide] = [this.put(values, stride * length), stride > 8];
    if (isWide) exports.describeNumbers(this.words++, at + 8, descending, validity, stride, false, false);
    exports.describeNumbers(this.words++, at, descending, validity, stride, isFloating(type), isWide);
  }

  private put(values: Values, bytes: number): number {
    const at = this.take(bytes);
    new Uint8Array(loops.memory(0)).set(bytesOf(values).subarray(0, bytes), at);
    return at;
  }
}
