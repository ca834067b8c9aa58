// Functions that make arrays, from values or from other arrays.

import type { Kernel } from '../../compute/codegen/formula.js';
import { onData, onDataOrNull } from '../../compute/codegen/kernels.js';
import type { Datum } from '../../compute/datum.js';
import { SluiceError } from '../../errors.js';
import { array as arrayOf, INT, STRING, struct } from '../../types/data-type.js';
import { type Argument, type Dialect, scalar, type Signature } from '../definition.js';
import { refuseIndexZero } from './access.js';
import { arrayAndValue, commonTypeOf, elementOf, fitsInt, isText, tightest } from './element-types.js';
import { checkedLength, datumEquality } from './entries.js';

/**
 * An array of the values, in the type that they have in common.
 * @example array(1, 2.5, NULL)
 */
export const array = scalar({
  takes: ['...elements: any'],
  gives: 'any',
  nulls: 'never',
  resolve: (args, dialect) => {
    const element = commonTypeOf(args, dialect);
    return element && { parameters: args.map(() => element), result: arrayOf(element) };
  },
  kernel: () => onDataOrNull((...elements: Datum[]) => elements),
});

function repeated(value: Datum, count: number): Datum[] {
  return new Array<Datum>(Math.max(count, 0)).fill(value);
}

/**
 * An array that holds a value so many times.
 * @example array_repeat('ab', 3)
 */
export const array_repeat = scalar({
  takes: ['value: any', 'count: any'],
  gives: 'list',
  resolve: ([{ type }, count]) => (fitsInt(count) ? { parameters: [type, INT], result: arrayOf(type) } : undefined),
  kernel: ({ name }) =>
    onDataOrNull((value: Datum, count: number | null) =>
      count === null ? null : repeated(value, checkedLength(count, name)),
    ),
});

/** The array comes first and the new element last. Any position lies between them. */
function resolveAddition(args: readonly Argument[], { ansi }: Dialect): Signature | undefined {
  const element = tightest(elementOf(args[0]), args[args.length - 1].type, ansi);
  const positions = args.slice(1, -1).map(() => INT);
  return element && { parameters: [arrayOf(element), ...positions, element], result: arrayOf(element) };
}

function adding(add: (list: Datum[], value: Datum) => Datum[]): Kernel {
  return onDataOrNull((list: Datum[] | null, value: Datum) => list && add(list, value));
}

/**
 * The array with a value added at its end.
 * @example array_append(array(1, 2), 3)
 */
export const array_append = scalar({
  takes: ['array: array', 'value: any value'],
  gives: 'any',
  resolve: resolveAddition,
  kernel: () => adding((list, value) => [...list, value]),
});

/**
 * The array with a value added at its start.
 * @example array_prepend(array(1, 2), 0)
 */
export const array_prepend = scalar({
  takes: ['array: array', 'value: any value'],
  gives: 'any',
  resolve: resolveAddition,
  kernel: () => adding((list, value) => [value, ...list]),
});

/**
 * The array with a value put in at an index counted from 1, or back from -1. Nulls fill any gap.
 * @example array_insert(array('a', 'b'), 4, 'd')
 */
export const array_insert = scalar({
  takes: ['array: array', 'index: any', 'value: any value'],
  gives: 'any',
  resolve: (args, dialect) => (fitsInt(args[1]) ? resolveAddition(args, dialect) : undefined),
  kernel: ({ name }) =>
    onDataOrNull((list: Datum[] | null, index: number | null, value: Datum) => {
      if (list === null || index === null) return null;
      if (index === 0) refuseIndexZero(name);
      const gap = repeated(null, checkedLength(Math.abs(index), name) - list.length - 1);
      if (index > 0) return list.concat(gap).toSpliced(index - 1, 0, value);
      return gap.concat(list).toSpliced(gap.length + list.length + index + 1, 0, value);
    }),
});

/**
 * The array without the elements that equal a value.
 * @example array_remove(array(1, 2, NULL, 1), 1)
 */
export const array_remove = scalar({
  takes: ['array: array', 'value: any value'],
  gives: 'any',
  resolve: arrayAndValue(tightest),
  kernel: ({ args }) => {
    const equal = datumEquality(args[1].type);
    return onData((list: Datum[], value: Datum) => list.filter((element) => !equal(element, value)));
  },
});

/**
 * The array without its nulls.
 * @example array_compact(array(1, NULL, 2))
 */
export const array_compact = scalar({
  takes: ['array: array'],
  gives: 'first',
  kernel: () => onData((list: Datum[]) => list.filter((element) => element !== null)),
});

/**
 * Up to `length` elements, from an index counted from 1, or back from -1.
 * @example slice(array(1, 2, 3, 4), -3, 2)
 */
export const slice = scalar({
  takes: ['array: array', 'start: int', 'length: int'],
  gives: 'first',
  kernel: () =>
    onData((list: Datum[], start: number, length: number) => {
      if (start === 0)
        throw new SluiceError(
          'INVALID_ARGUMENT',
          'slice cannot start at 0. The first element is 1, and the last is -1.',
        );
      if (length < 0)
        throw new SluiceError('INVALID_ARGUMENT', `slice was given the length ${length}. It must be 0 or more.`);
      const first = start > 0 ? start - 1 : list.length + start;
      return first < 0 ? [] : list.slice(first, first + length);
    }),
});

/**
 * The arrays of an array, joined end to end. It is null if one of them is.
 * @example flatten(array(array(1, 2), array(3)))
 */
export const flatten = scalar({
  takes: ['arrays: array'],
  gives: 'element',
  nulls: 'always',
  resolve: ([lists]) => (elementOf(lists).kind === 'array' ? { result: elementOf(lists) } : undefined),
  kernel: () => onData((lists: Datum[]) => (lists.includes(null) ? null : lists.flat())),
});

/** The first elements of all lists, then the second ones, and so on. Nulls make up for a list that is short. */
export function zip(...lists: Datum[][]): Datum[][] {
  const length = Math.max(0, ...lists.map((list) => list.length));
  return Array.from({ length }, (_, at) => lists.map((list) => list[at] ?? null));
}

/**
 * An array of structs, each with one element of every array. A field is named after its column, or else by position.
 * @example arrays_zip(array(1, 2), array('a'))
 */
export const arrays_zip = scalar({
  takes: ['...arrays: array'],
  gives: 'any',
  resolve: (args) => ({ result: arrayOf(struct(args.map((arg, at) => [arg.name ?? String(at), elementOf(arg)]))) }),
  kernel: () => onData(zip),
});

/**
 * The elements as one text, with a delimiter between them. Nulls are left out, unless there is a replacement for them.
 * @example array_join(array('a', NULL, 'c'), '-', '?')
 */
export const array_join = scalar({
  takes: ['array: array<string>', 'delimiter: any value', 'nullReplacement?: any value'],
  gives: 'string',
  resolve: ([, ...texts]) => (texts.every(isText) ? { result: STRING } : undefined),
  kernel: () =>
    onData((list: (string | null)[], delimiter: string, replacement?: string) =>
      list.flatMap((text) => text ?? replacement ?? []).join(delimiter),
    ),
});
