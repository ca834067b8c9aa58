// Whole numbers that fill a fair share of their range, as the ids of most tables do, need no hash table. A bit for each
// number of the range says whether it is a key, and a key's id is the count of bits before its own. That takes a small
// part of a table's memory, and one cache miss for a look-up in place of two.
import type { DataType } from '../../types/data-type.js';
import { type Batch, layoutOf, type Vector } from '../batch.js';
import { isValid, setRows } from '../bitmap.js';
import { grown } from '../grow.js';
import { take } from '../take.js';

/** At this many numbers for each row, it is about as large as a hash table. */
const MAX_SPARSENESS = 64;
const MAX_RANGE = 2 ** 30;

/** Numbers a fixed set of keys from 0, in ascending order. Null comes last. */
export class DenseKeys {
  readonly size: number;
  /** Pairs of words: the bits of 32 numbers, and the count of all bits before those. */
  private readonly blocks: Int32Array;
  private readonly nullId: number;
  private ids: Int32Array = new Int32Array(0);

  static takes(type: DataType): boolean {
    return ['int32', 'int64'].includes(layoutOf(type));
  }

  /** For the pieces of one column. There is none unless they are dense. */
  static of(columns: readonly Vector[]): DenseKeys | undefined {
    const limit = Math.min(MAX_RANGE, MAX_SPARSENESS * columns.reduce((rows, { length }) => rows + length, 0));
    const bounds = Float64Array.of(Infinity, -Infinity);
    for (const column of columns) {
      widen(bounds, withoutNulls(column));
      if (bounds[1] - bounds[0] >= limit) return undefined;
    }
    // Larger numbers are rounded, but never into a range of safe ones.
    return bounds.every(Number.isSafeInteger)
      ? new DenseKeys(bounds[0], bounds[1] - bounds[0] + 1, columns)
      : undefined;
  }

  private constructor(
    private readonly least: number,
    private readonly range: number,
    columns: readonly Vector[],
  ) {
    this.blocks = new Int32Array(2 * (range >> 5) + 2);
    for (const column of columns) setBits(this.blocks, this.distances(withoutNulls(column)));
    const count = addCounts(this.blocks);
    this.nullId = columns.some((column) => withoutNulls(column).length < column.length) ? count : -1;
    this.size = this.nullId < 0 ? count : count + 1;
  }

  /** The id of each row's key, or else -1. The result is valid until the next call. */
  find({ columns: [column] }: Batch): Int32Array {
    const [ids, { validity }] = [this.distances(column), column];
    rank(this.blocks, ids);
    if (validity) for (let row = 0; row < ids.length; row++) if (!isValid(validity, row)) ids[row] = this.nullId;
    return ids;
  }

  /** From the least key. A number outside the range gives `range`, whose bit is never set. */
  private distances({ type, length, values }: Vector): Int32Array {
    const distances = (this.ids = grown(this.ids, length)).subarray(0, length);
    (layoutOf(type) === 'int32' ? measure32 : measure64)(values as Int32Array, this.least, this.range, distances);
    return distances;
  }
}

function withoutNulls(column: Vector): Vector {
  return column.validity ? take(column, setRows(column.validity, column.length)) : column;
}

function widen(bounds: Float64Array, { type, length, values }: Vector): void {
  const isLong = layoutOf(type) === 'int64';
  let [least, most] = [bounds[0], bounds[1]];
  for (let row = 0; row < length; row++) {
    const value = isLong ? values[2 * row + 1] * 2 ** 32 + (values[2 * row] >>> 0) : values[row];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  bounds.set([least, most]);
}

function measure32(values: Int32Array, least: number, range: number, distances: Int32Array): void {
  for (let row = 0; row < distances.length; row++) {
    const distance = values[row] - least;
    distances[row] = distance >= 0 && distance < range ? distance : range;
  }
}

function measure64(words: Int32Array, least: number, range: number, distances: Int32Array): void {
  for (let row = 0; row < distances.length; row++) {
    const distance = words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0) - least;
    distances[row] = distance >= 0 && distance < range ? distance : range;
  }
}

function setBits(blocks: Int32Array, distances: Int32Array): void {
  for (let row = 0; row < distances.length; row++) blocks[(distances[row] >> 5) << 1] |= 1 << distances[row];
}

/** Gives the count of all bits. */
function addCounts(blocks: Int32Array): number {
  let count = 0;
  for (let at = 0; at < blocks.length; at += 2) {
    blocks[at + 1] = count;
    count += bitCount(blocks[at]);
  }
  return count;
}

/** Turns each distance into its id. It has no branch, so that its cache misses overlap. */
function rank(blocks: Int32Array, distances: Int32Array): void {
  for (let row = 0; row < distances.length; row++) {
    const block = (distances[row] >> 5) << 1;
    // The number's own bit is then the sign, and those of smaller numbers follow.
    const bits = blocks[block] << ~distances[row];
    distances[row] = (blocks[block + 1] + bitCount(bits << 1)) | ~(bits >> 31);
  }
}

function bitCount(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
