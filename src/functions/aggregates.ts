import type { Reducer } from '../compute/accumulators/accumulator.js';
import { countReducer } from '../compute/accumulators/count.js';
import { extremeReducer } from '../compute/accumulators/extreme.js';
import { exactSumReducer, exactSumType, floatSumReducer } from '../compute/accumulators/sum.js';
import { calling, identity } from '../compute/codegen/formula.js';
import { divideHalfUp, type Exact, rescale } from '../compute/exact.js';
import {
  BIGINT,
  type DataType,
  decimal,
  DOUBLE,
  isFloating,
  isIntegral,
  isNested,
  MAX_PRECISION,
  scaleOf,
} from '../types/data-type.js';
import { numericParameter } from './arithmetic.js';
import type { AggregateFunction } from './definition.js';
import { rangeCheck } from './range-check.js';

const sumReducer = (input: DataType): Reducer => (isFloating(input) ? floatSumReducer(input) : exactSumReducer(input));
const sumState = (input: DataType): DataType => (isFloating(input) ? DOUBLE : exactSumType(input));

/** Spark sums timestamps as seconds. */
const summand = (type: DataType): DataType | undefined => (type.kind === 'timestamp' ? DOUBLE : numericParameter(type));

function widened(input: DataType, extraDigits: number, extraScale: number): DataType {
  if (input.kind !== 'decimal') return DOUBLE;
  return decimal(
    Math.min(input.precision + extraDigits, MAX_PRECISION),
    Math.min(input.scale + extraScale, MAX_PRECISION),
  );
}

const sum: AggregateFunction = {
  name: 'sum',
  takes: 'numbers',
  nulls: 'always',
  resolve: ([{ type }]) => {
    const input = summand(type);
    return input && { parameters: [input], result: isIntegral(input) ? BIGINT : widened(input, 10, 0) };
  },
  reducers: (input) => [sumReducer(input)],
  stateTypes: (input) => [sumState(input)],
  finish: ({ result }) => (isFloating(result) ? identity : calling(rangeCheck(result, 'A sum'))),
};

const avg: AggregateFunction = {
  name: 'avg',
  takes: 'numbers',
  nulls: 'always',
  resolve: ([{ type }]) => {
    const input = summand(type);
    return input && { parameters: [isIntegral(input) ? DOUBLE : input], result: widened(input, 4, 4) };
  },
  reducers: (input) => [sumReducer(input), countReducer()],
  stateTypes: (input) => [sumState(input), BIGINT],
  finish: ({ args, result }) => {
    if (isFloating(result)) return calling((total: number, count: number) => total / count);
    const [check, from, to] = [rangeCheck(result, 'An average'), scaleOf(args[0].type), scaleOf(result)];
    return calling((total: Exact, count: number) => check(divideHalfUp(rescale(total, from, to), count)));
  },
};

const count: AggregateFunction = {
  name: 'count',
  takes: 'any value',
  nulls: 'never',
  resolve: ([{ type }]) => ({ parameters: [type], result: BIGINT }),
  reducers: () => [countReducer()],
  stateTypes: () => [BIGINT],
  finish: () => identity,
};

function extreme(name: 'min' | 'max'): AggregateFunction {
  return {
    name,
    takes: 'values that can be ordered',
    nulls: 'always',
    resolve: ([{ type }]) => (isNested(type) ? undefined : { parameters: [type], result: type }),
    reducers: (input) => [extremeReducer(input, name)],
    stateTypes: (input) => [input],
    finish: () => identity,
  };
}

export const AGGREGATES: readonly AggregateFunction[] = [sum, avg, count, extreme('min'), extreme('max')];
