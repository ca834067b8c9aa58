// Decimals, and integers that are widened, where a bound on each column shows that every result is exact and fits.
import { type DataType, scaleOf } from '../../types/data-type.js';
import type { BatchMemory } from '../batch-memory.js';
import { layoutOf, type Vector, vector } from '../batch.js';
import { bothValid } from '../bitmap.js';
import type { WholeKernel } from '../codegen/formula.js';
import { copyOut, OTHERS, put, RESULT, ROWS, scratch, VALUES } from './scratch.js';

const BYTES: Partial<Record<string, number>> = { int32: 4, int64: 8, int128: 16 };
/** Far enough below 2^63 that the rounding of a bound does not matter. */
const MOST = 2 ** 62;

/** Puts each value times `factor` at an address, with 64 bits. Gives a bound on their magnitudes, also of those under nulls. */
export function putLongs(at: number, { type, length, values }: Vector, factor: number = 1): number {
  const bytes = BYTES[layoutOf(type)];
  if (!bytes) return Infinity;
  const bound = Math.abs(factor) * scratch.exports.loadIntegers(put(RESULT, values), length, bytes, at);
  if (factor !== 1 && bound < MOST) scratch.exports.scaleLongs(at, length, factor);
  return bound < MOST ? bound : Infinity;
}

function fits(bound: number, type: DataType): boolean {
  return bound < Math.min(MOST, type.kind === 'decimal' ? 10 ** type.precision : MOST);
}

function longsAt(at: number, type: DataType, length: number, validity: Uint8Array | null, memory: BatchMemory): Vector {
  const layout = layoutOf(type);
  if (layout === 'int128') scratch.exports.storeDecimals(at, length, RESULT);
  return vector(type, length, copyOut(layout === 'int128' ? RESULT : at, memory.allocate(layout, length)), validity);
}

/** To BIGINT, or to a decimal with as many places or more. */
export function wholeWidening(places: number): WholeKernel {
  return ([source], length, type, memory) =>
    fits(putLongs(VALUES, source, 10 ** places), type)
      ? longsAt(VALUES, type, length, source.validity, memory)
      : undefined;
}

const stepOf = ({ length }: Vector): number => (length > 1 ? 8 : 0);

/** For a decimal result. */
export function wholeArithmetic(symbol: '+' | '-' | '*'): WholeKernel {
  const multiplies = symbol === '*';
  return ([a, b], length, type, memory) => {
    const [scale, left, right] = [type, a.type, b.type].map(scaleOf);
    // Otherwise it must be rounded.
    if (scale !== (multiplies ? left + right : Math.max(left, right))) return undefined;
    const x = putLongs(VALUES, a, multiplies ? 1 : 10 ** (scale - left));
    const y = putLongs(OTHERS, b, multiplies ? 1 : (symbol === '-' ? -1 : 1) * 10 ** (scale - right));
    if (!fits(multiplies ? x * y : x + y, type)) return undefined;
    scratch.exports[multiplies ? 'multiplyLongs' : 'addLongs'](VALUES, stepOf(a), OTHERS, stepOf(b), length, ROWS);
    return longsAt(ROWS, type, length, bothValid(a.validity, b.validity), memory);
  };
}
