// What becomes of an exact result that does not fit its type.
import type { CastMode } from '../../compute/cast.js';
import type { Shortcut } from '../../compute/codegen/shortcut.js';
import { type Exact, fitsBits, fitsDigits, wrapToBits } from '../../compute/exact.js';
import { formatDatum } from '../../compute/text/format.js';
import { UTC } from '../../compute/time/zone.js';
import { SluiceError } from '../../errors.js';
import { type DataType, INTEGRAL_BITS, isIntegral, isMonths, sqlName } from '../../types/data-type.js';

function bitsOf(type: DataType): number {
  return isIntegral(type) ? INTEGRAL_BITS[type.kind] : isMonths(type) || type.kind === 'date' ? 32 : 64;
}

function checking<Otherwise>(
  type: DataType,
  otherwise: (result: Exact) => Otherwise,
): (result: Exact) => Exact | Otherwise {
  if (type.kind === 'decimal') return (result) => (fitsDigits(result, type.precision) ? result : otherwise(result));
  const bits = bitsOf(type);
  return (result) => (fitsBits(result, bits) ? result : otherwise(result));
}

/** Passes on an exact result that fits its type, and fails on one that does not. */
export function rangeCheck(type: DataType, operation: string): (result: Exact) => Exact {
  return checking(type, (result): never => {
    const problem = `${operation} gives ${formatDatum(result, type, UTC)}, which does not fit ${sqlName(type)}`;
    throw new SluiceError('ARITHMETIC_OVERFLOW', `${problem}. Cast the input to a wider type.`);
  });
}

/** As `rangeCheck`, in any mode. With ANSI mode off an integer wraps around, and a decimal gives null. */
export function fitting(type: DataType, operation: string, mode: CastMode): (result: Exact) => Exact | undefined {
  if (mode === 'ansi' || (mode === 'legacy' && type.kind === 'interval')) return rangeCheck(type, operation);
  if (mode === 'try' || type.kind === 'decimal') return checking(type, () => undefined);
  const bits = bitsOf(type);
  return (result) => wrapToBits(result, bits);
}

/** For arithmetic on doubles that is exact as long as its operands are numbers and its result is safe and fits. */
export function whileInRange(type: DataType, operands: readonly string[], code: string): Shortcut {
  const beyond = type.kind === 'decimal' ? Number(`1e${type.precision}`) : 2 ** (bitsOf(type) - 1);
  const limit = Math.min(beyond, 2 ** 53) - 1;
  const tests = operands.map((operand) => `typeof ${operand} === 'number'`);
  return { when: [...tests, `${code} >= ${-limit}`, `${code} <= ${limit}`].join(' && '), gives: code };
}
