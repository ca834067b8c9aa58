// Finds the rows of a batch that repeat an earlier row's key, with no hashing of whole keys. Each column gives a few
// bits, and together those are a place in an array. That costs a tenth of a look-up, and most batches repeat a lot.
// It may miss a repeat, as when a dictionary has a value twice, but never takes two keys for one.
import { type Batch, layoutOf, type Vector } from '../batch.js';
import { codingOf } from '../coded.js';
import { wordsOf } from '../take.js';
import { FIRSTS, PLACES, put, RESULT, scratch, SEEN, suits, VALUES, wordsAt } from '../whole/scratch.js';

/** It is valid until the next call of any finder. */
export interface Repeats {
  /** The rows that repeat none, in order. */
  readonly firsts: Int32Array;
  /** For each row, the position of its key among those. It lies in the scratch memory. */
  readonly positions: Int32Array;
}

const MAX_BITS = 18;
/** After a batch in which it was no use, so many are not tried. */
const REST_BATCHES = 32;

export class RepeatFinder {
  private resting = 0;

  /** It finds none unless half the rows repeat. Strings must be coded. */
  find({ length, columns }: Batch): Repeats | undefined {
    if (!suits(length) || this.resting-- > 0) return undefined;
    const positions = wordsAt(PLACES, length).fill(0);
    const count = addColumns(columns) ? scratch.exports.findFirsts(PLACES, length, SEEN, FIRSTS, RESULT) : length;
    this.resting = 2 * count > length ? REST_BATCHES : 0;
    return this.resting > 0 ? undefined : { firsts: wordsAt(FIRSTS, count), positions };
  }
}

/** Whether they fit. */
function addColumns(columns: readonly Vector[]): boolean {
  const [loops, added] = [scratch.exports, new Set<Int32Array>()];
  let shift = 0;
  for (const column of columns) {
    const coding = codingOf(column);
    // The columns that a join has brought from one row have the same codes.
    if (!coding) shift += addValues(column, shift);
    else if (coding.dictionary.length > 1 && !added.has(coding.codes)) {
      shift += loops.addDifferences(put(VALUES, coding.codes), column.length, PLACES, shift);
      added.add(coding.codes);
    }
    if (column.validity) loops.addBits(put(VALUES, column.validity), column.length, PLACES, shift++);
    if (shift > MAX_BITS) return false;
  }
  return true;
}

/** Gives how many bits they took. */
function addValues({ type, values, length }: Vector, shift: number): number {
  const [loops, layout] = [scratch.exports, layoutOf(type)];
  if (layout === 'bit') return loops.addBits(put(VALUES, values), length, PLACES, shift);
  if (layout === 'int128') return Infinity;
  const words = values.BYTES_PER_ELEMENT < 4 ? new Int32Array(values) : wordsOf(values);
  const stride = layout === 'int64' || layout === 'float64' ? 2 : 1;
  const ofDifferences = stride === 1 ? loops.addDifferences : loops.addLongDifferences;
  const add = seemsNarrow(words, stride, MAX_BITS - shift) ? ofDifferences : loops.addNumbers;
  return add(put(VALUES, words), length, PLACES, shift, 4 * stride);
}

/** By a sample: whether the values differ only in their lowest bits. */
function seemsNarrow(words: Int32Array, stride: number, bits: number): boolean {
  let [low, high] = [0, 0];
  for (let at = 0; at < words.length; at += stride * 251) {
    low |= words[at] ^ words[0];
    if (stride === 2) high |= words[at + 1] ^ words[1];
  }
  return high === 0 && low >>> Math.min(bits, 10) === 0 && low !== 0;
}
