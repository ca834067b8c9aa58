// A stable sort by 32-bit words that order as the keys do. Rows are sorted by their first word, then each run of equal
// words by the next, and so on, so most rows never have their later keys read.

import { isFloating, isNested } from '../types/data-type.js';
import { layoutOf, strideOf, type Values, type Vector } from './batch.js';
import { getBit } from './bitmap.js';
import { wordCount } from './keys/key-words.js';

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Up to this many rows, comparing them is faster than counting. */
const FEW_ROWS = 24;

/** A string's word is three of its bytes, and then how many it has from there, up to this. */
const GOES_ON = 4;

/** Rows from `start` to `end` that are equal up to word `depth` of key `column`. Depth -1 is whether it is null. */
type Run = [start: number, end: number, column: number, depth: number];

/** Orders `rows` in place. `sortByComparing` does so for a range that is short, or whose key has no words. */
export function radixSort(
  rows: Int32Array,
  keys: readonly Vector[],
  directions: readonly Direction[],
  sortByComparing: (start: number, end: number) => void,
): void {
  const [words, spareWords, spareRows] = [0, 1, 2].map(() => new Int32Array(rows.length));
  const runs: Run[] = keys.length > 0 ? [[0, rows.length, 0, -1]] : [];
  for (let run = runs.pop(); run; run = runs.pop()) {
    const [start, end, column] = run;
    const [key, { descending, nullsFirst }] = [keys[column], directions[column]];
    if (end - start <= FEW_ROWS || isNested(key.type)) {
      sortByComparing(start, end);
      continue;
    }
    const depth = run[3] < 0 && key.validity === null ? 0 : run[3];
    const flip = (depth < 0 ? !nullsFirst : descending) ? -1 : 0;
    readWordsAt(key, depth, flip, rows, words, start, end);
    sortByWords(rows, words, spareRows, spareWords, start, end);

    const width = key.offsets ? Infinity : wordCount(layoutOf(key.type));
    for (let from = start, to; from < end; from = to) {
      to = endOfRun(words, from, end);
      if (to - from === 1) continue;
      const word = words[from] ^ flip;
      const hasMore = depth < 0 ? word === 1 : key.offsets ? (word & 0xff) === GOES_ON : depth + 1 < width;
      if (!hasMore && column + 1 === keys.length) continue;
      if (to - from <= FEW_ROWS) sortByComparing(from, to);
      else runs.push(hasMore ? [from, to, column, depth + 1] : [from, to, column + 1, -1]);
    }
  }
}

function endOfRun(words: Int32Array, start: number, end: number): number {
  let at = start + 1;
  while (at < end && words[at] === words[start]) at++;
  return at;
}

const SIGN = 1 << 31;

/** The words order as signed integers. `flip` is -1 to reverse that. */
function readWordsAt(
  key: Vector,
  depth: number,
  flip: number,
  rows: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
): void {
  const layout = layoutOf(key.type);
  if (depth < 0 || layout === 'bit') {
    const bits = depth < 0 ? (key.validity as Uint8Array) : key.values;
    for (let at = start; at < end; at++) words[at] = getBit(bits, rows[at]) ^ flip;
  } else if (key.offsets) {
    readText(key.values as Uint8Array, key.offsets, 3 * depth, flip, rows, words, start, end);
  } else if (isFloating(key.type)) {
    readFloats(key.values, depth, flip, rows, words, start, end);
  } else {
    // Only the highest word of an integer has a sign.
    const stride = strideOf(layout);
    readIntegers(key.values, stride, stride - 1 - depth, depth === 0 ? flip : flip ^ SIGN, rows, words, start, end);
  }
}

function readIntegers(
  values: Values,
  stride: number,
  word: number,
  mask: number,
  rows: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) words[at] = values[rows[at] * stride + word] ^ mask;
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function readFloats(
  values: Values,
  depth: number,
  flip: number,
  rows: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) {
    // Adding zero makes -0.0 into 0.0. NaN goes above infinity, whatever its bits.
    const value = (double[0] = values[rows[at]] + 0);
    const negative = doubleWords[1] >> 31;
    const word = depth === 0 ? doubleWords[1] ^ (negative >>> 1) : doubleWords[0] ^ negative ^ SIGN;
    words[at] = (value === value ? word : ~SIGN) ^ flip;
  }
}

function readText(
  bytes: Uint8Array,
  offsets: Int32Array,
  skip: number,
  flip: number,
  rows: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) {
    const from = offsets[rows[at]] + skip;
    const left = Math.min(offsets[rows[at] + 1] - from, GOES_ON);
    const text =
      (left > 0 ? bytes[from] << 24 : 0) |
      (left > 1 ? bytes[from + 1] << 16 : 0) |
      (left > 2 ? bytes[from + 2] << 8 : 0);
    words[at] = (text | left) ^ SIGN ^ flip;
  }
}

const MAX_DIGIT_BITS = 11;
const counts = new Int32Array((1 << MAX_DIGIT_BITS) + 1);

/** From the lowest digit up, over only the bits in which the words differ. */
function sortByWords(
  rows: Int32Array,
  words: Int32Array,
  spareRows: Int32Array,
  spareWords: Int32Array,
  start: number,
  end: number,
): void {
  let differing = 0;
  for (let at = start; at < end; at++) differing |= words[at] ^ words[start];
  const digitBits = Math.min(MAX_DIGIT_BITS, 31 - Math.clz32(end - start));
  let isInSpare = false;
  while (differing !== 0) {
    const shift = 31 - Math.clz32(differing & -differing);
    const mask = (1 << Math.min(digitBits, 32 - Math.clz32(differing) - shift)) - 1;
    if (isInSpare) distribute(spareRows, spareWords, rows, words, shift, mask, start, end);
    else distribute(rows, words, spareRows, spareWords, shift, mask, start, end);
    isInSpare = !isInSpare;
    differing &= ~(mask << shift);
  }
  if (!isInSpare) return;
  rows.set(spareRows.subarray(start, end), start);
  words.set(spareWords.subarray(start, end), start);
}

function distribute(
  rows: Int32Array,
  words: Int32Array,
  toRows: Int32Array,
  toWords: Int32Array,
  shift: number,
  mask: number,
  start: number,
  end: number,
): void {
  counts.fill(0, 0, mask + 2);
  counts[0] = start;
  for (let at = start; at < end; at++) counts[(((words[at] ^ SIGN) >>> shift) & mask) + 1]++;
  for (let digit = 0; digit < mask; digit++) counts[digit + 1] += counts[digit];
  for (let at = start; at < end; at++) {
    const word = words[at];
    const to = counts[((word ^ SIGN) >>> shift) & mask]++;
    toWords[to] = word;
    toRows[to] = rows[at];
  }
}
