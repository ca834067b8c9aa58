// A sort key as a series of 32-bit words. Compared one after another as signed integers, they order as the keys do.
import { isFloating, isNested } from '../types/data-type.js';
import { layoutOf, strideOf, type Values, type Vector } from './batch.js';
import { getBit } from './bitmap.js';
import { viewOf } from './bytes.js';
import { codingOf } from './coded.js';
import { wordsOf } from './take.js';

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The depth of a key's first word, which says whether it is null. */
export const NULLS = -1;

/** A string's word is three of its bytes, and then how many it has from there, up to `GOES_ON`. Its depth is in bytes. */
const [WORD_BYTES, GOES_ON] = [3, 4];

const SIGN = 1 << 31;

/** Fills `words` from `start` to `end`, for the rows at the same places of `rows`. */
type Read = (depth: number, rows: Int32Array, words: Int32Array, start: number, end: number) => void;

export class SortWords {
  /** Arrays and structs have no words, and can only be compared. */
  readonly isOpaque: boolean;
  /** The first depth at which its rows can differ. */
  readonly firstDepth: number;
  private readonly isText: boolean;
  private readonly width: number;
  /** -1 to reverse the order. */
  private readonly nullFlip: number;
  private readonly flip: number;
  private readonly readValues: Read;

  constructor(
    private readonly key: Vector,
    { descending, nullsFirst }: Direction,
  ) {
    this.isOpaque = isNested(key.type);
    this.firstDepth = key.validity ? NULLS : 0;
    this.isText = layoutOf(key.type) === 'bytes';
    this.width = layoutOf(key.type) === 'float64' ? 2 : strideOf(layoutOf(key.type));
    this.nullFlip = nullsFirst ? 0 : -1;
    this.flip = descending ? -1 : 0;
    this.readValues = readerOf(key, this.width, this.flip);
  }

  read(depth: number, rows: Int32Array, words: Int32Array, start: number, end: number): void {
    if (depth !== NULLS) this.readValues(depth, rows, words, start, end);
    else if (this.key.validity) readBits(this.key.validity, this.nullFlip, rows, words, start, end);
    else words.fill(1 ^ this.nullFlip, start, end);
  }

  /** The depth of the word that follows this one. After the last it is `NULLS`, where the next key starts. */
  depthAfter(depth: number, word: number): number {
    if (depth === NULLS) return (word ^ this.nullFlip) === 1 ? 0 : NULLS;
    if (this.isText) return ((word ^ this.flip) & 0xff) === GOES_ON ? depth + WORD_BYTES : NULLS;
    return depth + 1 < this.width ? depth + 1 : NULLS;
  }

  /** Skips the bytes that these rows have in common from `depth`, if they are strings. */
  pastPrefix(depth: number, rows: Int32Array, start: number, end: number): number {
    if (!this.isText) return depth;
    const [view, offsets] = [viewOf(this.key.values as Uint8Array), this.key.offsets as Int32Array];
    const first = offsets[rows[start]] + depth;
    let common = offsets[rows[start] + 1] - first;
    for (let at = start + 1; at < end && common > 0; at++) {
      const from = offsets[rows[at]] + depth;
      const most = Math.min(common, offsets[rows[at] + 1] - from);
      for (common = 0; common + 4 <= most && view.getInt32(from + common) === view.getInt32(first + common);)
        common += 4;
      while (common < most && view.getUint8(from + common) === view.getUint8(first + common)) common++;
    }
    return depth + common;
  }
}

function readerOf(key: Vector, width: number, flip: number): Read {
  const layout = layoutOf(key.type);
  if (layout === 'bytes') return textReader(key, flip);
  if (layout === 'bit') return (_, rows, words, start, end) => readBits(key.values, flip, rows, words, start, end);
  if (isFloating(key.type)) {
    const [bits, read] = [wordsOf(key.values), width === 1 ? readFloats : readDoubles];
    return (depth, rows, words, start, end) => read(bits, depth, flip, rows, words, start, end);
  }
  // Only the highest word of an integer has a sign.
  return (depth, rows, words, start, end) =>
    readIntegers(key.values, width, width - 1 - depth, depth === 0 ? flip : flip ^ SIGN, rows, words, start, end);
}

function textReader(key: Vector, flip: number): Read {
  const coding = codingOf(key);
  const { values, offsets } = coding?.dictionary ?? key;
  const view = viewOf(values as Uint8Array);
  return (depth, rows, words, start, end) => {
    if (coding) readIntegers(coding.codes, 1, 0, 0, rows, words, start, end);
    readText(view, offsets as Int32Array, depth, flip, coding ? words : rows, words, start, end);
  };
}

function readBits(bits: Values, flip: number, rows: Int32Array, words: Int32Array, start: number, end: number): void {
  for (let at = start; at < end; at++) words[at] = getBit(bits, rows[at]) ^ flip;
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
  for (let at = start; at < end; at++) words[at] = values[(Math.imul(rows[at], stride) + word) | 0] ^ mask;
}

// Both negate the magnitude where there is a sign, which makes -0.0 into 0.0. NaN goes above infinity, whatever its bits.

function readFloats(
  bits: Int32Array,
  _depth: number,
  flip: number,
  rows: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) {
    const negative = bits[rows[at]] >> 31;
    const magnitude = bits[rows[at]] & ~SIGN;
    words[at] = (magnitude > 0x7f800000 ? ~SIGN : (magnitude ^ negative) - negative) ^ flip;
  }
}

function readDoubles(
  bits: Int32Array,
  depth: number,
  flip: number,
  rows: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) {
    const low = bits[rows[at] << 1];
    const high = bits[(rows[at] << 1) | 1];
    const negative = high >> 31;
    const magnitude = high & ~SIGN;
    let word = depth === 0 ? (magnitude ^ negative) + (negative & +(low === 0)) : ((low ^ negative) - negative) ^ SIGN;
    if (magnitude >= 0x7ff00000 && (magnitude > 0x7ff00000 || low !== 0)) word = ~SIGN;
    words[at] = word ^ flip;
  }
}

function readText(
  view: DataView,
  offsets: Int32Array,
  skip: number,
  flip: number,
  rows: Int32Array,
  words: Int32Array,
  start: number,
  end: number,
): void {
  for (let at = start; at < end; at++) {
    const from = (offsets[rows[at]] + skip) | 0;
    const left = (offsets[rows[at] + 1] - from) | 0;
    let word = left;
    if (left >= GOES_ON) word = (view.getInt32(from) & ~0xff) | GOES_ON;
    else for (let byte = 0; byte < left; byte++) word |= view.getUint8(from + byte) << (24 - 8 * byte);
    words[at] = word ^ SIGN ^ flip;
  }
}
