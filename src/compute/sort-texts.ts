// Strings as sort words. A word is three bytes, and then how many the string has from there, up to four.
// The depth of a word is in bytes, so that a prefix of any length can be skipped.
import type { Vector } from './batch.js';
import { viewOf } from './bytes.js';
import { codingOf } from './coded.js';

export const WORD_BYTES = 3;
const GOES_ON = 4;
const SIGN = 1 << 31;

export interface Prefix {
  readonly view: DataView;
  readonly start: number;
  readonly length: number;
}

/** What `SortWords` does for a key of strings. */
export class SortTexts {
  private readonly view: DataView;
  private readonly offsets: Int32Array;
  private readonly codes: Int32Array | undefined;

  constructor(
    key: Vector,
    private readonly flip: number,
  ) {
    const coding = codingOf(key);
    const { values, offsets } = coding?.dictionary ?? key;
    this.view = viewOf(values as Uint8Array);
    this.offsets = offsets as Int32Array;
    this.codes = coding?.codes;
  }

  goesOn(word: number): boolean {
    return ((word ^ this.flip) & 0xff) === GOES_ON;
  }

  read(depth: number, rows: Int32Array, words: Int32Array, start: number, end: number): void {
    const { view, offsets, codes, flip } = this;
    for (let at = start; at < end; at++) {
      const text = codes ? codes[rows[at]] : rows[at];
      const from = (offsets[text] + depth) | 0;
      const left = (offsets[text + 1] - from) | 0;
      let word = left;
      if (left >= GOES_ON) word = (view.getInt32(from) & ~0xff) | GOES_ON;
      else for (let byte = 0; byte < left; byte++) word |= view.getUint8(from + byte) << (24 - 8 * byte);
      words[at] = word ^ SIGN ^ flip;
    }
  }

  prefixOf(depth: number, rows: Int32Array, start: number, end: number): Prefix | undefined {
    const { view, offsets, codes } = this;
    const first = codes ? codes[rows[start]] : rows[start];
    const own = offsets[first] + depth;
    let length = offsets[first + 1] - own;
    // Backwards, since the last row is the likeliest to differ.
    for (let at = end - 1; at > start && length > 0; at--) {
      const text = codes ? codes[rows[at]] : rows[at];
      const from = (offsets[text] + depth) | 0;
      length = commonLength(view, from, view, own, Math.min(length, (offsets[text + 1] - from) | 0));
    }
    return length > 0 ? { view, start: own, length } : undefined;
  }

  readAgainst(prefix: Prefix, depth: number, rows: Int32Array, words: Int32Array, start: number, end: number): void {
    const { view, offsets, codes, flip } = this;
    const { view: other, start: own, length } = prefix;
    for (let at = start; at < end; at++) {
      const text = codes ? codes[rows[at]] : rows[at];
      const from = (offsets[text] + depth) | 0;
      const most = Math.min(length, (offsets[text + 1] - from) | 0);
      const common = commonLength(view, from, other, own, most);
      const isGreater = common < most && view.getUint8(from + common) > other.getUint8(own + common);
      words[at] = common === length ? 1 : ((+isGreater ^ flip) & 1) << 1;
    }
  }
}

function commonLength(a: DataView, startA: number, b: DataView, startB: number, most: number): number {
  let common = 0;
  if (most >= 4) {
    // The last four bytes overlap those before them.
    for (const last = most - 4; a.getInt32((startA + common) | 0, true) === b.getInt32((startB + common) | 0, true);) {
      if (common === last) return most;
      common = Math.min(common + 4, last);
    }
  }
  while (common < most && a.getUint8(startA + common) === b.getUint8(startB + common)) common++;
  return common;
}
