// A sort key as a series of 32-bit words. Compared one after another as signed integers, they order as the keys do.
import { isFloating, isNested } from '../types/data-type.js';
import { layoutOf, strideOf, type Values, type Vector } from './batch.js';
import { getBit } from './bitmap.js';
import { type Prefix, SortTexts, WORD_BYTES } from './sort-texts.js';
import { wordsOf } from './take.js';

export interface Direction {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The depth of a key's first word, which says whether it is null. */
export const NULLS = -1;

const SIGN = 1 << 31;

/** Fills `words` from `start` to `end`, for the rows at the same places of `rows`. */
type Read = (depth: number, rows: Int32Array, words: Int32Array, start: number, end: number) => void;

export class SortWords {
  /** Arrays and structs have no words, and can only be compared. */
  readonly isOpaque: boolean;
  /** The first depth at which its rows can differ. */
  readonly firstDepth: number;
  private readonly texts: SortTexts | undefined;
  private readonly width: number;
  /** -1 to reverse the order. */
  private readonly nullFlip: number;
  private readonly flip: number;
  private readonly readValues: Read;

  constructor(
    readonly key: Vector,
    readonly direction: Direction,
  ) {
    const { descending, nullsFirst } = direction;
    this.isOpaque = isNested(key.type);
    this.firstDepth = key.validity ? NULLS : 0;
    this.width = layoutOf(key.type) === 'float64' ? 2 : strideOf(layoutOf(key.type));
    this.nullFlip = nullsFirst ? 0 : -1;
    this.flip = descending ? -1 : 0;
    const texts = (this.texts = layoutOf(key.type) === 'bytes' ? new SortTexts(key, this.flip) : undefined);
    this.readValues = texts ? texts.read.bind(texts) : readerOf(key, this.width, this.flip);
  }

  read(depth: number, rows: Int32Array, words: Int32Array, start: number, end: number): void {
    if (depth !== NULLS) this.readValues(depth, rows, words, start, end);
    else if (this.key.validity) readBits(this.key.validity, this.nullFlip, rows, words, start, end);
    else words.fill(1 ^ this.nullFlip, start, end);
  }

  /** The depth of the word that follows this one. After the last it is `NULLS`, where the next key starts. */
  depthAfter(depth: number, word: number): number {
    if (depth === NULLS) return (word ^ this.nullFlip) === 1 ? 0 : NULLS;
    if (this.texts) return this.texts.goesOn(word) ? depth + WORD_BYTES : NULLS;
    return depth + 1 < this.width ? depth + 1 : NULLS;
  }

  /** The bytes that these rows have in common from `depth`, if they are strings and have any. */
  prefixOf(depth: number, rows: Int32Array, start: number, end: number): Prefix | undefined {
    return depth === NULLS ? undefined : this.texts?.prefixOf(depth, rows, start, end);
  }

  /** In place of a word, gives 1 for a string that has the prefix at `depth`, and 0 or 2 for one before or after those. */
  readAgainst(prefix: Prefix, depth: number, rows: Int32Array, words: Int32Array, start: number, end: number): void {
    this.texts?.readAgainst(prefix, depth, rows, words, start, end);
  }
}

function readerOf(key: Vector, width: number, flip: number): Read {
  const layout = layoutOf(key.type);
  if (layout === 'bit') return (_, rows, words, start, end) => readBits(key.values, flip, rows, words, start, end);
  if (isFloating(key.type)) {
    const [bits, read] = [wordsOf(key.values), width === 1 ? readFloats : readDoubles];
    return (depth, rows, words, start, end) => read(bits, depth, flip, rows, words, start, end);
  }
  // Only the highest word of an integer has a sign.
  return (depth, rows, words, start, end) =>
    readIntegers(key.values, width, width - 1 - depth, depth === 0 ? flip : flip ^ SIGN, rows, words, start, end);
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
