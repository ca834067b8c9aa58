// Functions that apply a lambda to the elements of an array or the entries of a map.

import { onData, onDataOrNull } from '../../compute/codegen/kernels.js';
import { identityOf } from '../../compute/datum-order.js';
import type { Datum } from '../../compute/datum.js';
import { widerType } from '../../types/coercion.js';
import { array, BOOLEAN, type DataType, INT, sameType } from '../../types/data-type.js';
import { type Argument, type Declared, scalar, type ScalarFunction, type Signature } from '../definition.js';
import { zip } from './arrays.js';
import { elementOf, mapOf, mapType } from './element-types.js';
import { type Entry, keyCheck } from './entries.js';
import { givingMap } from './maps.js';
import { distinct } from './sets.js';

type Lambda = (...args: Datum[]) => Datum;

const elementAndIndex = ([list]: readonly Argument[]): DataType[] => [elementOf(list), INT];
const keyAndValue = ([map]: readonly Argument[]): DataType[] => [mapOf(map).key, mapOf(map).value];

/** For a collection and a condition. Without `result`, it gives the type of the collection. */
function testing(result?: DataType) {
  return ([{ type }, condition]: readonly Argument[]): Signature | undefined =>
    ['boolean', 'void'].includes(condition.type.kind) ? { result: result ?? type } : undefined;
}

/**
 * The array of what a lambda gives for each element. Its second parameter, if it has one, is the index from 0.
 * @example transform(array(10, 20), (x, i) -> x + i)
 */
export const transform = scalar({
  takes: ['array: array', 'change: lambda'],
  gives: 'any',
  lambdaTypes: elementAndIndex,
  indexesLambda: true,
  resolve: ([, change]) => ({ result: array(change.type) }),
  kernel: () => onData((list: Datum[], change: (element: Datum, index: number) => Datum) => list.map(change)),
});

/**
 * The elements for which a lambda is true. Its second parameter, if it has one, is the index from 0.
 * @example filter(array(1, 2, 3), x -> x % 2 = 1)
 */
export const filter = scalar({
  takes: ['array: array', 'condition: lambda'],
  gives: 'first',
  lambdaTypes: elementAndIndex,
  indexesLambda: true,
  resolve: testing(),
  kernel: () => onData((list: Datum[], holds: (element: Datum, index: number) => Datum) => list.filter(holds)),
});

/** `decisive` is the answer for one element that settles the result, even if others are null. */
function quantifier(
  decisive: boolean,
): Declared<ScalarFunction, ['array: array', 'condition: lambda'], 'boolean', 'always'> {
  return scalar({
    takes: ['array: array', 'condition: lambda'],
    gives: 'boolean',
    nulls: 'always',
    lambdaTypes: ([list]) => [elementOf(list)],
    resolve: testing(BOOLEAN),
    kernel: () =>
      onData((list: Datum[], holds: Lambda) => {
        let unknown = false;
        for (const element of list) {
          const answer = holds(element);
          if (answer === decisive) return decisive;
          unknown ||= answer === null;
        }
        return unknown ? null : !decisive;
      }),
  });
}

/**
 * Whether a lambda is true for some element. If it is true for none, but null for one, the answer is null.
 * @example exists(array(1, 2), x -> x > 1)
 */
export const exists = quantifier(true);

/**
 * Whether a lambda is true for every element. If it is false for none, but null for one, the answer is null.
 * @example forall(array(1, 2), x -> x > 1)
 */
export const forall = quantifier(false);

/**
 * Merges the elements one by one into a state, which must keep the type of `initial`. `finish` makes the result of it.
 * @example aggregate(array(1, 2, 3), 0, (total, x) -> total + x, total -> total * 10)
 */
export const aggregate = scalar({
  takes: ['array: array', 'initial: any', 'merge: lambda', 'finish?: lambda'],
  gives: 'any',
  nulls: 'always',
  lambdaTypes: ([list, initial, ...lambdas]) => (lambdas.length > 0 ? [initial.type] : [initial.type, elementOf(list)]),
  resolve: ([, initial, merge, finish = initial]) =>
    sameType(merge.type, initial.type) ? { result: finish.type } : undefined,
  display: ([list, initial, merge, finish = 'lambdafunction(namedlambdavariable(), namedlambdavariable())'], call) =>
    `${call.name}(${list}, ${initial}, ${merge}, ${finish})`,
  kernel: () =>
    onDataOrNull(
      (list: Datum[] | null, initial: Datum, merge: Lambda, finish: Lambda = (state) => state) =>
        list && finish(list.reduce((state, element) => merge(state, element), initial)),
    ),
});

/** The same as `aggregate`. */
export const reduce = aggregate;

/**
 * The array of what a lambda gives for the elements at each index of two arrays. Nulls make up for the shorter one.
 * @example zip_with(array(1, 2), array(10, 20), (x, y) -> x + y)
 */
export const zip_with = scalar({
  takes: ['left: array', 'right: array', 'combine: lambda'],
  gives: 'any',
  lambdaTypes: (lists) => lists.map(elementOf),
  resolve: ([, , combine]) => ({ result: array(combine.type) }),
  kernel: () =>
    onData((left: Datum[], right: Datum[], combine: Lambda) => zip(left, right).map(([x, y]) => combine(x, y))),
});

/**
 * The entries for whose key and value a lambda is true.
 * @example map_filter(map('a', 1, 'b', 2), (k, v) -> v > 1)
 */
export const map_filter = scalar({
  takes: ['map: map', 'condition: lambda'],
  gives: 'first',
  lambdaTypes: keyAndValue,
  resolve: testing(),
  kernel: () => onData((entries: Entry[], holds: Lambda) => entries.filter(([key, value]) => holds(key, value))),
});

/**
 * The map with each key replaced by what a lambda gives for it and its value.
 * @example transform_keys(map(1, 'a', 2, 'b'), (k, v) -> k * 10)
 */
export const transform_keys = scalar({
  takes: ['map: map', 'change: lambda'],
  gives: 'any',
  lambdaTypes: keyAndValue,
  resolve: ([map, change]) => givingMap(change.type, mapOf(map).value),
  kernel: (call) => {
    const checked = keyCheck(call);
    return onData((entries: Entry[], change: Lambda) =>
      checked(entries.map(([key, value]) => [change(key, value), value])),
    );
  },
});

/**
 * The map with each value replaced by what a lambda gives for its key and it.
 * @example transform_values(map('a', 1, 'b', 2), (k, v) -> v * 10)
 */
export const transform_values = scalar({
  takes: ['map: map', 'change: lambda'],
  gives: 'any',
  lambdaTypes: keyAndValue,
  resolve: ([map, change]) => givingMap(mapOf(map).key, change.type),
  kernel: () => onData((entries: Entry[], change: Lambda) => entries.map(([key, value]) => [key, change(key, value)])),
});

function valuesByKey(entries: Entry[]): (key: Datum) => Datum {
  const values = new Map(entries.map(([key, value]) => [identityOf(key), value]));
  return (key) => values.get(identityOf(key)) ?? null;
}

/**
 * A map with the keys of both maps. Each value is what a lambda gives for the key and its two values, or nulls.
 * @example map_zip_with(map('a', 1, 'b', 2), map('b', 10), (k, x, y) -> x + coalesce(y, 0))
 */
export const map_zip_with = scalar({
  takes: ['left: map', 'right: map', 'combine: lambda'],
  gives: 'any',
  lambdaTypes: (maps) => {
    const [left, right] = maps.map(mapOf);
    return [widerType(left.key, right.key) ?? left.key, left.value, right.value];
  },
  resolve: ([left, right, combine]) => {
    const result = mapType(widerType(mapOf(left).key, mapOf(right).key), combine.type);
    if (!result) return undefined;
    return { parameters: [...[left, right].map((map) => ({ ...mapOf(map), key: result.key })), combine.type], result };
  },
  kernel: () =>
    onData((left: Entry[], right: Entry[], combine: Lambda) => {
      const [inLeft, inRight] = [left, right].map(valuesByKey);
      const keys = distinct([...left, ...right].map(([key]) => key));
      return keys.map((key) => [key, combine(key, inLeft(key), inRight(key))]);
    }),
});
