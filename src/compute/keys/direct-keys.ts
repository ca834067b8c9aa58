// Whole numbers that fill a fair share of their range, as the ids of most tables do, need no hash: each has a place of its
// own in an array. Rows that come in the order of their ids then go through that array in order too.
import type { BatchMemory } from '../batch-memory.js';
import { type Batch, layoutOf, type Vector } from '../batch.js';
import { isValid, setRows } from '../bitmap.js';
import { grown } from '../grow.js';
import { gatherWords, take } from '../take.js';

/** An array that stays in the cache may be sparser than one that does not. */
const maxPlaces = (rows: number): number => Math.max(8 * rows, Math.min(256 * rows, 1 << 18));

let found: Int32Array = new Int32Array(0);

/** As `IntegerKeys`, for keys that are all known beforehand. */
export class DirectKeys {
  size = 0;
  /** The id of each number, or -1. Two more places follow, for all other numbers and for null. */
  private readonly ids: Int32Array;

  /** For the pieces of one column, of `length` rows in all. There is none unless they are dense. */
  static over(pieces: readonly Batch[], length: number, memory: BatchMemory): DirectKeys | undefined {
    const bounds = denseBounds(pieces, length);
    return bounds && new DirectKeys(bounds[0], bounds[1] - bounds[0] + 1, memory);
  }

  private constructor(
    private readonly least: number,
    private readonly range: number,
    memory: BatchMemory,
  ) {
    this.ids = (memory.allocate('int32', range + 2) as Int32Array).fill(-1);
  }

  insert(keys: Batch): Int32Array {
    const places = this.placesOf(keys);
    this.size = number(this.ids, this.size, places);
    return places;
  }

  find(keys: Batch): Int32Array {
    const places = this.placesOf(keys);
    gatherWords(this.ids, places, places);
    return places;
  }

  private placesOf({ length, columns: [{ type, values, validity }] }: Batch): Int32Array {
    const places = (found = grown(found, length)).subarray(0, length);
    (layoutOf(type) === 'int32' ? place32 : place64)(values as Int32Array, this.least, this.range, places);
    if (validity) for (let row = 0; row < length; row++) if (!isValid(validity, row)) places[row] = this.range + 1;
    return places;
  }
}

/** The least and the greatest key, if there are few enough numbers between them for so many rows. */
export function denseBounds(pieces: readonly Batch[], length: number): Float64Array | undefined {
  const bounds = Float64Array.of(Infinity, -Infinity);
  for (const [column] of pieces.map(({ columns }) => columns)) {
    widen(bounds, column.validity ? take(column, setRows(column.validity, column.length)) : column);
    if (bounds[1] - bounds[0] >= maxPlaces(length)) return undefined;
  }
  // Larger numbers are rounded, but never into a range of safe ones.
  return bounds.every(Number.isSafeInteger) ? bounds : undefined;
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

function place32(values: Int32Array, least: number, range: number, places: Int32Array): void {
  for (let row = 0; row < places.length; row++) {
    const distance = values[row] - least;
    places[row] = distance >= 0 && distance < range ? distance : range;
  }
}

function place64(words: Int32Array, least: number, range: number, places: Int32Array): void {
  for (let row = 0; row < places.length; row++) {
    const distance = words[2 * row + 1] * 2 ** 32 + (words[2 * row] >>> 0) - least;
    places[row] = distance >= 0 && distance < range ? distance : range;
  }
}

/** Turns each place into its id, and gives the new count of ids. */
function number(ids: Int32Array, count: number, places: Int32Array): number {
  for (let row = 0; row < places.length; row++) {
    if (ids[places[row]] < 0) ids[places[row]] = count++;
    places[row] = ids[places[row]];
  }
  return count;
}
