import { OVERFLOWED } from '../../compute/accumulators/sum.js';
import { calling, callingOrNull, identity } from '../../compute/codegen/kernels.js';
import { divideHalfUp, type Exact, rescale } from '../../compute/exact.js';
import { DAY_TO_SECOND, YEAR_TO_MONTH } from '../../compute/time/intervals.js';
import { SluiceError } from '../../errors.js';
import { numericParameter } from '../../types/coercion.js';
import {
  BIGINT,
  type DataType,
  decimal,
  DOUBLE,
  isFloating,
  isIntegral,
  isMonths,
  MAX_PRECISION,
  scaleOf,
} from '../../types/data-type.js';
import { aggregate, type AggregateFunction, type CallSite, type Declared } from '../definition.js';
import { fitting } from '../numbers/range-check.js';
import { COUNT_STATE, sumState } from './states.js';

/** Spark sums timestamps as seconds. */
function summand(type: DataType): DataType | undefined {
  return type.kind === 'timestamp' ? DOUBLE : type.kind === 'interval' ? type : numericParameter(type);
}

function widened(input: DataType, extraDigits: number, extraScale: number): DataType {
  if (input.kind !== 'decimal') return DOUBLE;
  return decimal(
    Math.min(input.precision + extraDigits, MAX_PRECISION),
    Math.min(input.scale + extraScale, MAX_PRECISION),
  );
}

/** The interval that can hold a point between two of this type. */
export function finestInterval(type: DataType): DataType {
  return isMonths(type) ? YEAR_TO_MONTH : DAY_TO_SECOND;
}

/** Passes on a result that fits its type. What becomes of one that does not depends on the mode. */
function fit({ result, ansi }: CallSite, what: string, tries: boolean): (value: Exact) => Exact | undefined {
  const mode = tries ? 'try' : ansi ? 'ansi' : 'legacy';
  const check = fitting(result, what, mode);
  return (value) => {
    if (value !== OVERFLOWED || mode !== 'ansi') return check(value);
    throw new SluiceError('ARITHMETIC_OVERFLOW', 'A sum has more than 38 digits. Sum doubles.');
  };
}

function summing(tries: boolean): Declared<AggregateFunction, ['value: any'], 'sum', 'always'> {
  return aggregate({
    takes: ['value: any'],
    gives: 'sum',
    resolve: ([{ type }]) => {
      const input = summand(type);
      if (input?.kind === 'interval') return { result: input };
      return input && { parameters: [input], result: isIntegral(input) ? BIGINT : widened(input, 10, 0) };
    },
    states: ({ args }) => [sumState(args[0].type)],
    finish: (call) => (isFloating(call.result) ? identity : callingOrNull(fit(call, 'A sum', tries))),
  });
}

/**
 * The total of numbers or intervals. That of integers is a BIGINT, and that of decimals is exact.
 * @example SELECT sum(x) FROM VALUES (1), (2), (NULL) AS t(x)
 */
export const sum = summing(false);

/**
 * As `sum`, but null if the total does not fit its type.
 * @example SELECT try_sum(x) FROM VALUES (9223372036854775807), (1) AS t(x)
 */
export const try_sum = summing(true);

function averaging(tries: boolean): Declared<AggregateFunction, ['value: any'], 'avg', 'always'> {
  return aggregate({
    takes: ['value: any'],
    gives: 'avg',
    resolve: ([{ type }]) => {
      const input = summand(type);
      if (input?.kind === 'interval') return { result: finestInterval(input) };
      return input && { parameters: [isIntegral(input) ? DOUBLE : input], result: widened(input, 4, 4) };
    },
    states: ({ args }) => [sumState(args[0].type), COUNT_STATE],
    finish: (call) => {
      if (isFloating(call.result)) return calling((total: number, count: number) => total / count);
      const [check, from, to] = [fit(call, 'An average', tries), scaleOf(call.args[0].type), scaleOf(call.result)];
      return callingOrNull((total: Exact, count: number) =>
        check(total === OVERFLOWED ? total : divideHalfUp(rescale(total, from, to), count)),
      );
    },
  });
}

/**
 * The mean of numbers or intervals. That of decimals has four more digits after the point.
 * @example SELECT avg(x) FROM VALUES (1), (2), (NULL) AS t(x)
 */
export const avg = averaging(false);

/** The same as `avg`. */
export const mean = avg;

/**
 * As `avg`, but null if the mean does not fit its type.
 * @example SELECT try_avg(x) FROM VALUES (9e37BD), (8e37BD) AS t(x)
 */
export const try_avg = averaging(true);
