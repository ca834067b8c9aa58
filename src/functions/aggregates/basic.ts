import { countReducer } from '../../compute/accumulators/count.js';
import { extremeReducer } from '../../compute/accumulators/extreme.js';
import { exactSumReducer, exactSumType, floatSumReducer } from '../../compute/accumulators/sum.js';
import { calling, identity } from '../../compute/codegen/kernels.js';
import { divideHalfUp, type Exact, rescale } from '../../compute/exact.js';
import { numericParameter } from '../../types/coercion.js';
import {
  BIGINT,
  type DataType,
  decimal,
  DOUBLE,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  scaleOf,
} from '../../types/data-type.js';
import { aggregate, type AggregateFunction, type Declared, type State } from '../definition.js';
import { rangeCheck } from '../numbers/range-check.js';

function sumState(input: DataType): State {
  if (isFloating(input)) return { type: DOUBLE, reducer: () => floatSumReducer(input) };
  return { type: exactSumType(input), reducer: () => exactSumReducer(input) };
}

const COUNT_STATE: State = { type: BIGINT, reducer: countReducer };

/** Spark sums timestamps as seconds. */
const summand = (type: DataType): DataType | undefined => (type.kind === 'timestamp' ? DOUBLE : numericParameter(type));

function widened(input: DataType, extraDigits: number, extraScale: number): DataType {
  if (input.kind !== 'decimal') return DOUBLE;
  return decimal(
    Math.min(input.precision + extraDigits, MAX_PRECISION),
    Math.min(input.scale + extraScale, MAX_PRECISION),
  );
}

/** The total. That of integers is a BIGINT, and that of decimals is exact. */
export const sum = aggregate({
  takes: ['value: any'],
  gives: 'sum',
  resolve: ([{ type }]) => {
    const input = summand(type);
    return input && { parameters: [input], result: isIntegral(input) ? BIGINT : widened(input, 10, 0) };
  },
  states: ({ args }) => [sumState(args[0].type)],
  finish: ({ result }) => (isFloating(result) ? identity : calling(rangeCheck(result, 'A sum'))),
});

/** The mean. */
export const avg = aggregate({
  takes: ['value: any'],
  gives: 'avg',
  resolve: ([{ type }]) => {
    const input = summand(type);
    return input && { parameters: [isIntegral(input) ? DOUBLE : input], result: widened(input, 4, 4) };
  },
  states: ({ args }) => [sumState(args[0].type), COUNT_STATE],
  finish: ({ args, result }) => {
    if (isFloating(result)) return calling((total: number, count: number) => total / count);
    const [check, from, to] = [rangeCheck(result, 'An average'), scaleOf(args[0].type), scaleOf(result)];
    return calling((total: Exact, count: number) => check(divideHalfUp(rescale(total, from, to), count)));
  },
});

/** The number of values that are not null, or with `*` the number of rows. */
export const count = aggregate({
  takes: ['value: any'],
  gives: 'bigint',
  nulls: 'never',
  states: () => [COUNT_STATE],
  finish: () => identity,
});

function extreme(which: 'min' | 'max'): Declared<AggregateFunction, ['value: orderable'], 'first', 'always'> {
  return aggregate({
    takes: ['value: orderable'],
    gives: 'first',
    states: ({ result }) => [{ type: result, reducer: () => extremeReducer(result, which) }],
    finish: () => identity,
  });
}

/** The least value. */
export const min = extreme('min');

/** The greatest value. */
export const max = extreme('max');
