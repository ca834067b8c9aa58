// Comparisons and three-valued logic, as bitmaps.
import { BOOLEAN } from '../../types/data-type.js';
import { type Layout, layoutOf, type Vector, vector } from '../batch.js';
import { bitmapBytes, bothValid } from '../bitmap.js';
import type { WholeKernel } from '../codegen/formula.js';
import { putLongs } from './integers.js';
import { BITS, copyOut, OTHERS, put, RESULT, scratch, VALUES, wordsAt } from './scratch.js';
import { wholeSearch } from './texts.js';

const LOOPS: Partial<Record<Layout, 'compareInts' | 'compareLongs' | 'compareDoubles'>> = {
  int32: 'compareInts',
  int64: 'compareLongs',
  int128: 'compareLongs',
  float64: 'compareDoubles',
};

/** Its address and its step. There is none for decimals that need all their bits. */
function side(at: number, column: Vector): [number, number] | undefined {
  const isDecimal = column.type.kind === 'decimal';
  if (!isDecimal) put(at, column.values);
  else if (putLongs(at, column) === Infinity) return undefined;
  if (column.length > 1) return [at, 16];
  const words = wordsAt(at, 4);
  if (layoutOf(column.type) === 'int32') words.fill(words[0]);
  else words.copyWithin(2, 0);
  return [at, 0];
}

const sameTexts = wholeSearch({ atStart: true, atEnd: true });

function comparing(equals: boolean): WholeKernel {
  return ([a, b], length, ...result) => {
    if (equals && layoutOf(a.type) === 'bytes') return sameTexts(a.length === 1 ? [b, a] : [a, b], length, ...result);
    const loop = LOOPS[layoutOf(a.type)];
    if (!loop) return undefined;
    const [left, right] = [side(VALUES, a), side(OTHERS, b)];
    if (!left || !right) return undefined;
    scratch.exports[loop](...left, ...right, equals, length, RESULT);
    const validity = bothValid(a.validity, b.validity);
    return vector(BOOLEAN, length, copyOut(RESULT, new Uint8Array(bitmapBytes(length))), validity);
  };
}

export const wholeEqual = comparing(true);
export const wholeLess = comparing(false);

export const wholeNot: WholeKernel = ([operand]) => negated(operand);

function negated({ length, values, validity }: Vector): Vector {
  const bits = new Uint8Array(values.length);
  for (let at = 0; at < bits.length; at++) bits[at] = ~values[at];
  return vector(BOOLEAN, length, bits, validity);
}

/** `decisive` is the value of one side that settles the result, even if the other is null. */
export function wholeConnective(decisive: boolean): WholeKernel {
  const flip = decisive ? 0 : 0xff;
  return ([a, b], length) => {
    if (a.length !== b.length) return undefined;
    const [bits, validity] = [0, 1].map(() => new Uint8Array(bitmapBytes(length)));
    connect(a.values as Uint8Array, a.validity, b.values as Uint8Array, b.validity, flip, bits, validity);
    return vector(BOOLEAN, length, bits, (a.validity ?? b.validity) && validity);
  };
}

function connect(
  a: Uint8Array,
  validA: Uint8Array | null,
  b: Uint8Array,
  validB: Uint8Array | null,
  flip: number,
  bits: Uint8Array,
  validity: Uint8Array,
): void {
  for (let at = 0; at < bits.length; at++) {
    const hasA = validA ? validA[at] : 0xff;
    const hasB = validB ? validB[at] : 0xff;
    const settled = ((a[at] ^ flip) & hasA) | ((b[at] ^ flip) & hasB);
    bits[at] = settled ^ flip;
    validity[at] = settled | (hasA & hasB);
  }
}

/** Writes the rows where a condition is true to `rows`, and gives that part of it. */
export function trueRows({ length, values, validity }: Vector, rows: Int32Array): Int32Array {
  const count = scratch.exports.rowsOfBits(put(VALUES, values), put(BITS, validity) || VALUES, length, RESULT);
  return copyOut(RESULT, rows.subarray(0, count));
}
