import { type Exact, fitsBits, fitsDigits } from '../../compute/exact.js';
import { formatDatum } from '../../compute/text/format.js';
import { UTC } from '../../compute/time/zone.js';
import { SluiceError } from '../../errors.js';
import { type DataType, INTEGRAL_BITS, type IntegralKind, sqlName } from '../../types/data-type.js';

/** Passes on an exact result that fits its type, and fails on one that does not. */
export function rangeCheck(type: DataType, operation: string): (result: Exact) => Exact {
  const overflow = (result: Exact): never => {
    const problem = `${operation} gives ${formatDatum(result, type, UTC)}, which does not fit ${sqlName(type)}`;
    throw new SluiceError('ARITHMETIC_OVERFLOW', `${problem}. Cast the input to a wider type.`);
  };
  if (type.kind === 'decimal') return (result) => (fitsDigits(result, type.precision) ? result : overflow(result));
  const bits = INTEGRAL_BITS[type.kind as IntegralKind];
  return (result) => (fitsBits(result, bits) ? result : overflow(result));
}
