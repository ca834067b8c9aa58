// Arrays as sets. Elements stay in the order in which they first come, and a null counts as one of them.

import { onData } from '../../compute/codegen/kernels.js';
import { identityOf } from '../../compute/datum-order.js';
import type { Datum } from '../../compute/datum.js';
import { array, BOOLEAN, isOrderable } from '../../types/data-type.js';
import {
  type Argument,
  type Declared,
  type Dialect,
  scalar,
  type ScalarFunction,
  type Signature,
} from '../definition.js';
import { elementOf, tightest } from './element-types.js';

export function distinct(list: Datum[]): Datum[] {
  const seen = new Set<Datum>();
  return list.filter((element) => seen.size < seen.add(identityOf(element)).size);
}

function memberOf(list: Datum[]): (value: Datum) => boolean {
  const members = new Set(list.map(identityOf));
  return (value) => members.has(identityOf(value));
}

function resolvePair([left, right]: readonly Argument[], { ansi }: Dialect): Signature | undefined {
  const element = tightest(elementOf(left), elementOf(right), ansi);
  if (!element || !isOrderable(element)) return undefined;
  return { parameters: [array(element), array(element)], result: array(element) };
}

function setOperation(
  combine: (left: Datum[], right: Datum[]) => Datum[],
): Declared<ScalarFunction, ['left: array', 'right: array'], 'common', 'any'> {
  return scalar({
    takes: ['left: array', 'right: array'],
    gives: 'common',
    nulls: 'any',
    resolve: resolvePair,
    kernel: () => onData((left: Datum[], right: Datum[]) => distinct(combine(left, right))),
  });
}

/**
 * The elements of an array, each once.
 * @example array_distinct(array(1, 2, 1, NULL, NULL))
 */
export const array_distinct = scalar({
  takes: ['array: array'],
  gives: 'first',
  resolve: ([{ type }]) => (isOrderable(type) ? { result: type } : undefined),
  kernel: () => onData(distinct),
});

/**
 * The elements that are in either array, each once.
 * @example array_union(array(1, 2), array(2, 3))
 */
export const array_union = setOperation((left, right) => left.concat(right));

/**
 * The elements that are in both arrays, each once.
 * @example array_intersect(array(1, 2), array(2, 3))
 */
export const array_intersect = setOperation((left, right) => left.filter(memberOf(right)));

/**
 * The elements that are in the first array and not in the second, each once.
 * @example array_except(array(1, 2), array(2, 3))
 */
export const array_except = setOperation((left, right) => {
  const isExcluded = memberOf(right);
  return left.filter((element) => !isExcluded(element));
});

/**
 * Whether two arrays share an element that is not null. If they do not, but a null could stand for one, it is null.
 * @example arrays_overlap(array(1, 2), array(2, 3))
 */
export const arrays_overlap = scalar({
  takes: ['left: array', 'right: array'],
  gives: 'boolean',
  nulls: 'always',
  resolve: (args, dialect) => {
    const pair = resolvePair(args, dialect);
    return pair && { ...pair, result: BOOLEAN };
  },
  kernel: () =>
    onData((left: Datum[], right: Datum[]) => {
      if (left.length === 0 || right.length === 0) return false;
      if (left.some(memberOf(right.filter((element) => element !== null)))) return true;
      return left.includes(null) || right.includes(null) ? null : false;
    }),
});
