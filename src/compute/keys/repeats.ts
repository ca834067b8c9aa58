// Finds the rows of a batch that repeat an earlier row's key, with no hashing of whole keys. Each column gives a few
// bits, and together those are a place in an array. That costs a fifth of a look-up, and most batches repeat a lot.
// It may miss a repeat, as when a dictionary has a value twice, but never takes two keys for one.

import { type Batch, layoutOf, type Vector } from '../batch.js';
import { codingOf } from '../coded.js';
import { grown } from '../grow.js';
import { wordsOf } from '../take.js';

export interface Repeats {
  /** The rows that repeat none, in order. */
  readonly firsts: Int32Array;
  /** For each row, the position of its key among those. */
  readonly positions: Int32Array;
}

/** With fewer rows there is too little to gain. */
const MIN_ROWS = 512;
const MAX_BITS = 18;
/** After a batch in which it was no use, so many are not tried. */
const REST_BATCHES = 32;
const NUMBER_SLOTS = 1024;

// By place: the position of its key plus one. It is all zeros between calls.
let seen: Int32Array | undefined;
let places: Int32Array = new Int32Array(0);
let firsts: Int32Array = new Int32Array(0);
let usedPlaces: Int32Array = new Int32Array(0);
/** For each slot: two words, and their number. */
const numbered = new Int32Array(3 * NUMBER_SLOTS);

export class RepeatFinder {
  private resting = 0;

  /** The result is valid until the next call of any finder. Strings must be coded. */
  find({ length, columns }: Batch): Repeats | undefined {
    if (length < MIN_ROWS || this.resting-- > 0) return undefined;
    [places, firsts, usedPlaces] = [grown(places, length), grown(firsts, length), grown(usedPlaces, length)];
    const positions = places.subarray(0, length).fill(0);
    const count = addColumns(columns, positions) ? findFirsts(positions, (seen ??= new Int32Array(1 << MAX_BITS))) : -1;
    this.resting = count < 0 ? REST_BATCHES : 0;
    return count < 0 ? undefined : { firsts: firsts.subarray(0, count), positions };
  }
}

/** Whether they fit. */
function addColumns(columns: readonly Vector[], places: Int32Array): boolean {
  const added = new Set<Int32Array>();
  let shift = 0;
  for (const column of columns) {
    const coding = codingOf(column);
    // The columns that a join has brought from one row have the same codes.
    if (!coding) shift += addValues(column, places, shift);
    else if (coding.dictionary.length > 1 && !added.has(coding.codes))
      shift += addDifferences(coding.codes, places, shift);
    if (coding) added.add(coding.codes);
    if (column.validity) addBits(column.validity, places, shift++);
    if (shift > MAX_BITS) return false;
  }
  return true;
}

/** Each of these puts a number for each row into its place, from bit `shift`, and gives how many bits that took. */
function addValues({ type, values, length }: Vector, places: Int32Array, shift: number): number {
  const layout = layoutOf(type);
  if (layout === 'bit') return addBits(values as Uint8Array, places, shift);
  if (layout === 'int128') return Infinity;
  const words = values.BYTES_PER_ELEMENT < 4 ? Int32Array.from(values) : wordsOf(values);
  const stride = words.length / length;
  if (!seemsNarrow(words, stride, MAX_BITS - shift)) return addNumbers(words, stride, places, shift);
  return stride === 1 ? addDifferences(words, places, shift) : addLongDifferences(words, places, shift);
}

const bitsOf = (word: number): number => 32 - Math.clz32(word);

/** By a sample: whether the values differ only in their lowest bits. */
function seemsNarrow(words: Int32Array, stride: number, bits: number): boolean {
  let [low, high] = [0, 0];
  for (let at = 0; at < words.length; at += stride * 61) {
    low |= words[at] ^ words[0];
    if (stride === 2) high |= words[at + 1] ^ words[1];
  }
  return high === 0 && bitsOf(low) <= Math.min(bits, 10) && (stride === 1 || low !== 0);
}

function addBits(bitmap: Uint8Array, places: Int32Array, shift: number): number {
  for (let row = 0; row < places.length; row++) places[row] |= ((bitmap[row >> 3] >> (row & 7)) & 1) << shift;
  return 1;
}

/** The bits in which each value differs from the first. */
function addDifferences(words: Int32Array, places: Int32Array, shift: number): number {
  const first = words[0];
  let all = 0;
  for (let row = 0; row < places.length; row++) {
    const difference = words[row] ^ first;
    all |= difference;
    places[row] |= difference << shift;
  }
  return bitsOf(all);
}

function addLongDifferences(words: Int32Array, places: Int32Array, shift: number): number {
  const [firstLow, firstHigh] = words;
  let all = 0;
  let allHigh = 0;
  for (let row = 0; row < places.length; row++) {
    const difference = words[row << 1] ^ firstLow;
    all |= difference;
    allHigh |= words[(row << 1) | 1] ^ firstHigh;
    places[row] |= difference << shift;
  }
  return allHigh === 0 ? bitsOf(all) : Infinity;
}

/** For a few values that lie far apart, as hours do. One that has lost its slot to another just gets a second number. */
function addNumbers(words: Int32Array, stride: number, places: Int32Array, shift: number): number {
  const slots = numbered.fill(-1);
  let count = 0;
  // Nothing has this pair of words yet, which saves a test in the loop.
  let lastLow = ~words[0];
  let lastHigh = 0;
  let shifted = 0;
  for (let row = 0, at = 0; row < places.length; row++, at += stride) {
    const low = words[at];
    const high = words[at + stride - 1];
    if (low !== lastLow || high !== lastHigh) {
      const slot = 3 * (Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1) >>> 22);
      if (slots[slot] !== low || slots[slot + 1] !== high || slots[slot + 2] < 0) {
        if (count === 4 * NUMBER_SLOTS) return Infinity;
        slots[slot] = low;
        slots[slot + 1] = high;
        slots[slot + 2] = count++;
      }
      lastLow = low;
      lastHigh = high;
      shifted = slots[slot + 2] << shift;
    }
    places[row] |= shifted;
  }
  return bitsOf(count - 1);
}

/** Turns places into positions, and gives the number of those; or -1 if fewer than half the rows repeat. */
function findFirsts(places: Int32Array, seen: Int32Array): number {
  const [rows, used, most] = [firsts, usedPlaces, places.length >> 1];
  let count = 0;
  for (let row = 0; row < places.length; row++) {
    const place = places[row];
    if (seen[place] === 0) {
      rows[count] = row;
      used[count++] = place;
      seen[place] = count;
    }
    places[row] = seen[place] - 1;
  }
  for (let at = 0; at < count; at++) seen[used[at]] = 0;
  return count > most ? -1 : count;
}
