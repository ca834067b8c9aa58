// Functions that compare the elements of an array, with a value or with one another.

import type { Kernel } from '../../compute/codegen/formula.js';
import { onData } from '../../compute/codegen/kernels.js';
import { datumOrder } from '../../compute/datum-order.js';
import type { Datum } from '../../compute/datum.js';
import { SluiceError } from '../../errors.js';
import { widerType } from '../../types/coercion.js';
import { BIGINT, BOOLEAN, isOrderable } from '../../types/data-type.js';
import { type Argument, type CallSite, scalar, type Signature } from '../definition.js';
import { arrayAndValue, elementOf, tightest } from './element-types.js';
import { datumEquality } from './entries.js';

function indexFinder({ args }: CallSite): (list: Datum[], value: Datum) => number {
  const equal = datumEquality(args[1].type);
  return (list, value) => list.findIndex((element) => equal(element, value));
}

/**
 * Whether an array holds a value. If it does not, but holds a null, the answer is null.
 * @example array_contains(array(1, 2), 2)
 */
export const array_contains = scalar({
  takes: ['array: array', 'value: any value'],
  gives: 'boolean',
  nulls: 'always',
  resolve: (args, dialect) =>
    args[1].type.kind === 'void' ? undefined : arrayAndValue(widerType, BOOLEAN)(args, dialect),
  kernel: (call) => {
    const indexOf = indexFinder(call);
    return onData((list: Datum[], value: Datum) => indexOf(list, value) >= 0 || (list.includes(null) ? null : false));
  },
});

/**
 * Where a value first comes in an array, counted from 1. It is 0 if the value is not there.
 * @example array_position(array('a', 'b', 'b'), 'b')
 */
export const array_position = scalar({
  takes: ['array: array', 'value: any value'],
  gives: 'bigint',
  resolve: arrayAndValue(tightest, BIGINT),
  kernel: (call) => {
    const indexOf = indexFinder(call);
    return onData((list: Datum[], value: Datum) => indexOf(list, value) + 1);
  },
});

function resolveExtreme([list]: readonly Argument[]): Signature | undefined {
  return isOrderable(list.type) ? { result: elementOf(list) } : undefined;
}

function extreme({ result }: CallSite, direction: 1 | -1): Kernel {
  const order = datumOrder(result);
  const better = (best: Datum, next: Datum): Datum =>
    best === null || (next !== null && direction * order(next, best) > 0) ? next : best;
  return onData((list: Datum[]) => list.reduce(better, null));
}

/**
 * The greatest element that is not null.
 * @example array_max(array(1, NULL, 3))
 */
export const array_max = scalar({
  takes: ['array: array'],
  gives: 'element',
  nulls: 'always',
  resolve: resolveExtreme,
  kernel: (call) => extreme(call, 1),
});

/**
 * The least element that is not null.
 * @example array_min(array(1, NULL, 3))
 */
export const array_min = scalar({
  takes: ['array: array'],
  gives: 'element',
  nulls: 'always',
  resolve: resolveExtreme,
  kernel: (call) => extreme(call, -1),
});

/**
 * The elements in order. Nulls come first when it ascends, and last when it descends.
 * @example sort_array(array(2, NULL, 3, 1), false)
 */
export const sort_array = scalar({
  takes: ['array: array', 'ascending: boolean constant = true'],
  gives: 'first',
  resolve: ([{ type }]) => (isOrderable(type) ? { result: type } : undefined),
  kernel: ({ args }) => {
    const order = datumOrder(elementOf(args[0]));
    return onData((list: Datum[], ascending: boolean) => list.toSorted(ascending ? order : (a, b) => order(b, a)));
  },
});

const [LEFT, RIGHT] = ['namedlambdavariable()', 'namedlambdavariable()'];

/** Spark names the column after the comparator that it supplies. */
const DEFAULT_COMPARATOR = [
  [`((${LEFT} IS NULL) AND (${RIGHT} IS NULL))`, '0'],
  [`(${LEFT} IS NULL)`, '1'],
  [`(${RIGHT} IS NULL)`, '-1'],
  [`(${LEFT} < ${RIGHT})`, '-1'],
  [`(${LEFT} > ${RIGHT})`, '1'],
].reduceRight((otherwise, [condition, value]) => `(IF(${condition}, ${value}, ${otherwise}))`, '0');

function refuseNullOrder(): never {
  throw new SluiceError(
    'INVALID_ARGUMENT',
    'The comparator of array_sort gave null. Have it give a number for null elements too, or use array_compact first.',
  );
}

/**
 * The elements in ascending order with nulls last, or in the order of a comparator, which gives a negative INT, zero
 * or a positive one. Equal elements keep their order.
 * @example array_sort(array(2, 3, 1), (left, right) -> right - left)
 */
export const array_sort = scalar({
  takes: ['array: array', 'comparator?: lambda'],
  gives: 'first',
  lambdaTypes: ([list]) => [elementOf(list), elementOf(list)],
  resolve: (args) => {
    const sortable = args.length > 1 ? args[1].type.kind === 'int' : isOrderable(args[0].type);
    return sortable ? { result: args[0].type } : undefined;
  },
  display: ([list, comparator = `lambdafunction(${DEFAULT_COMPARATOR}, ${LEFT}, ${RIGHT})`]) =>
    `array_sort(${list}, ${comparator})`,
  kernel: ({ args }) => {
    const order = datumOrder(elementOf(args[0]));
    const nullsLast = (a: Datum, b: Datum): number | null => (a === null || b === null ? order(b, a) : order(a, b));
    return onData((list: Datum[], compare: typeof nullsLast = nullsLast) =>
      list.toSorted((a, b) => compare(a, b) ?? refuseNullOrder()),
    );
  },
});
