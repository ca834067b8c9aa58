import { quoted, SluiceError, suggest } from '../errors.js';
import { AGGREGATES } from './aggregates.js';
import { ARITHMETIC } from './arithmetic.js';
import { COMPARISONS } from './comparison.js';
import { DATETIME } from './datetime.js';
import type { AggregateFunction, ScalarFunction } from './definition.js';
import { LOGIC } from './logic.js';

type AnyFunction = ScalarFunction | AggregateFunction;

const FUNCTIONS: ReadonlyMap<string, AnyFunction> = new Map(
  [...COMPARISONS, ...LOGIC, ...ARITHMETIC, ...DATETIME, ...AGGREGATES].map((record) => [record.name, record]),
);

export function findFunction(name: string): AnyFunction {
  const record = FUNCTIONS.get(name);
  if (record) return record;
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `There is no function ${quoted(name)}. ${suggest(name, [...FUNCTIONS.keys()])}`,
  );
}

export function isAggregateFunction(record: AnyFunction): record is AggregateFunction {
  return 'reducers' in record;
}

/** For a name that the analyzer has found to be a scalar function's. */
export function scalarFunction(name: string): ScalarFunction {
  return findFunction(name) as ScalarFunction;
}

export function aggregateFunction(name: string): AggregateFunction {
  return findFunction(name) as AggregateFunction;
}
