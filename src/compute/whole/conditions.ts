// Comparisons and three-valued logic, as bitmaps.
import { BOOLEAN } from '../../types/data-type.js';
import { type Layout, layoutOf, type Vector, vector } from '../batch.js';
import { bitmapBytes } from '../bitmap.js';
import type { WholeKernel } from '../codegen/formula.js';
import { BITS, copyOut, OTHERS, put, RESULT, scratch, VALUES } from './scratch.js';
import { wholeSearch } from './texts.js';

const LOOPS: Partial<Record<Layout, 'compareInts' | 'compareLongs' | 'compareDoubles'>> = {
  int32: 'compareInts',
  int64: 'compareLongs',
  float64: 'compareDoubles',
};

/** Its address and its step. */
function side(at: number, { length, values }: Vector): [number, number] {
  if (length > 1) return [put(at, values), 16];
  for (let byte = 0; byte < 16; byte += values.byteLength) put(at + byte, values);
  return [at, 0];
}

const sameTexts = wholeSearch({ atStart: true, atEnd: true });

function comparing(equals: boolean): WholeKernel {
  return ([a, b], length, ...result) => {
    if (equals && layoutOf(a.type) === 'bytes') return sameTexts(a.length === 1 ? [b, a] : [a, b], length, ...result);
    const loop = LOOPS[layoutOf(a.type)];
    if (!loop) return undefined;
    scratch.exports[loop](...side(VALUES, a), ...side(OTHERS, b), equals, length, RESULT);
    const validity = a.validity && b.validity ? both(a.validity, b.validity) : (a.validity ?? b.validity);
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

function both(a: Uint8Array, b: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.min(a.length, b.length));
  for (let at = 0; at < bits.length; at++) bits[at] = a[at] & b[at];
  return bits;
}

/** `decisive` is the value of one side that settles the result, even if the other is null. */
export function wholeConnective(decisive: boolean): WholeKernel {
  const flip = decisive ? 0 : 0xff;
  return ([a, b], length) => {
    if (a.length !== b.length) return undefined;
    const [bits, validity] = [0, 1].map(() => new Uint8Array(bitmapBytes(length)));
    for (let at = 0; at < bits.length; at++) {
      const [hasA, hasB] = [a.validity?.[at] ?? 0xff, b.validity?.[at] ?? 0xff];
      const settled = ((a.values[at] ^ flip) & hasA) | ((b.values[at] ^ flip) & hasB);
      bits[at] = settled ^ flip;
      validity[at] = settled | (hasA & hasB);
    }
    return vector(BOOLEAN, length, bits, (a.validity ?? b.validity) && validity);
  };
}

/** Writes the rows where a condition is true to `rows`, and gives that part of it. */
export function trueRows({ length, values, validity }: Vector, rows: Int32Array): Int32Array {
  const count = scratch.exports.rowsOfBits(put(VALUES, values), put(BITS, validity) || VALUES, length, RESULT);
  return copyOut(RESULT, rows.subarray(0, count));
}
