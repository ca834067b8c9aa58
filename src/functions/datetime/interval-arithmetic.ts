// Sums of intervals, and their products with numbers. Overflow and division by zero are errors in both ANSI modes.
import { calling } from '../../compute/codegen/kernels.js';
import {
  addExact,
  divideHalfUp,
  exact,
  type Exact,
  multiplyExact,
  negateExact,
  powerOfTen,
} from '../../compute/exact.js';
import { DAY_TO_SECOND, YEAR_TO_MONTH } from '../../compute/time/intervals.js';
import { checkedInterval, intervalOverflow } from '../../compute/time/range.js';
import { SluiceError } from '../../errors.js';
import { numericParameter, widerType } from '../../types/coercion.js';
import { type DataType, type IntervalType, isFloating, isMonths, scaleOf } from '../../types/data-type.js';
import { infix, type ScalarFunction } from '../definition.js';
import { operator } from './operator.js';

export function intervalSum(symbol: '+' | '-'): ScalarFunction {
  return operator({
    resolve: (left, right) => {
      const result = widerType(left, right);
      if (result?.kind !== 'interval') return undefined;
      return { parameters: [left, right].map((type) => (type.kind === 'void' ? result : type)), result };
    },
    display: infix(symbol),
    kernel: ({ result }) =>
      calling((a: Exact, b: Exact) =>
        checkedInterval(addExact(a, symbol === '+' ? b : negateExact(b)), result as IntervalType),
      ),
  });
}

function roundedHalfUp(value: number): Exact {
  if (!Number.isFinite(value)) intervalOverflow();
  const whole = Math.sign(value) * Math.round(Math.abs(value)) + 0;
  return Number.isSafeInteger(whole) ? whole : exact(BigInt(whole));
}

function scaling(symbol: '*' | '/', factor: DataType): (length: Exact, by: Exact) => Exact {
  const one = powerOfTen(scaleOf(factor));
  if (symbol === '*') {
    if (isFloating(factor)) return (length, by) => roundedHalfUp(Number(length) * Number(by));
    return (length, by) => divideHalfUp(multiplyExact(length, by), one);
  }
  return (length, by) => {
    if (by === 0)
      throw new SluiceError(
        'DIVIDE_BY_ZERO',
        'An interval is divided by zero. Filter out the rows whose divisor is zero.',
      );
    return isFloating(factor)
      ? roundedHalfUp(Number(length) / Number(by))
      : divideHalfUp(multiplyExact(length, one), by);
  };
}

/** The result is rounded to a month or a microsecond. */
export function scaledInterval(symbol: '*' | '/'): ScalarFunction {
  return operator({
    resolve: (left, right) => {
      const factor = numericParameter(right);
      if (left.kind !== 'interval' || !factor) return undefined;
      return { parameters: [left, factor], result: isMonths(left) ? YEAR_TO_MONTH : DAY_TO_SECOND };
    },
    display: infix(symbol),
    kernel: ({ args, result }) => {
      const scale = scaling(symbol, args[1].type);
      return calling((length: Exact, by: Exact) => checkedInterval(scale(length, by), result as IntervalType));
    },
  });
}
