// Functions that make maps and take them apart. A map keeps its entries in the order in which they were given.

import { identity, onData, onDataOrNull } from '../../compute/codegen/kernels.js';
import type { Datum } from '../../compute/datum.js';
import { JavaPattern } from '../../compute/text/regex/java-pattern.js';
import { SluiceError } from '../../errors.js';
import { widerType } from '../../types/coercion.js';
import { array, BOOLEAN, type DataType, elementType, STRING } from '../../types/data-type.js';
import { scalar, type Signature } from '../definition.js';
import { compiling } from '../strings/kernels.js';
import { zip } from './arrays.js';
import { commonTypeOf, elementOf, mapAndKey, mapOf, mapType } from './element-types.js';
import { type Entry, entryFinder, keyCheck } from './entries.js';

export function givingMap(key: DataType, value: DataType): Signature | undefined {
  const result = mapType(key, value);
  return result && { result };
}

/**
 * A map of keys and values, given in turn. A key that is null or comes twice is an error, here and wherever a map is made.
 * @example map('a', 1, 'b', 2)
 */
export const map = scalar({
  takes: ['...keysAndValues: any'],
  gives: 'any',
  nulls: 'never',
  resolve: (args, dialect) => {
    if (args.length % 2 === 1) {
      const problem = `map takes keys and values in turn, but was given an odd number of arguments, ${args.length}.`;
      throw new SluiceError('WRONG_NUM_ARGS', `${problem} Add the last key's value.`);
    }
    const [keys, values] = [0, 1].map((side) => args.filter((_, at) => at % 2 === side));
    const result = mapType(commonTypeOf(keys, dialect), commonTypeOf(values, dialect));
    return result && { parameters: args.map((_, at) => (at % 2 === 0 ? result.key : result.value)), result };
  },
  display: (args) => `map(${args.join(', ')})`,
  kernel: (call) => {
    const checked = keyCheck(call);
    return onDataOrNull((...parts: Datum[]) => {
      const entries: Entry[] = [];
      for (let at = 0; at < parts.length; at += 2) entries.push([parts[at], parts[at + 1]]);
      return checked(entries);
    });
  },
});

/**
 * A map made of an array of keys and an array of as many values.
 * @example map_from_arrays(array('a', 'b'), array(1, 2))
 */
export const map_from_arrays = scalar({
  takes: ['keys: array', 'values: array'],
  gives: 'any',
  resolve: ([keys, values]) => givingMap(elementOf(keys), elementOf(values)),
  kernel: (call) => {
    const checked = keyCheck(call);
    return onData((keys: Datum[], values: Datum[]) => {
      if (keys.length === values.length) return checked(zip(keys, values) as Entry[]);
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `map_from_arrays was given arrays of lengths ${keys.length} and ${values.length}. Give it a value for each key.`,
      );
    });
  },
});

/**
 * A map made of an array of structs, each a key and a value. It is null if one of them is.
 * @example map_from_entries(array(struct('a', 1), struct('b', 2)))
 */
export const map_from_entries = scalar({
  takes: ['entries: array'],
  gives: 'any',
  nulls: 'always',
  resolve: ([entries]) => {
    const entry = elementOf(entries);
    if (entry.kind !== 'struct' || entry.fields.length !== 2) return undefined;
    return givingMap(entry.fields[0].type, entry.fields[1].type);
  },
  kernel: (call) => {
    const checked = keyCheck(call);
    return onData((entries: (Entry | null)[]) => (entries.every((entry) => entry !== null) ? checked(entries) : null));
  },
});

/**
 * A map read from text. Two regular expressions say what parts the entries, and what parts a key from its value.
 * @example str_to_map('a=1&b=2', '&', '=')
 */
export const str_to_map = scalar({
  takes: ['text: string', 'entryDelimiter: string = ","', 'keyDelimiter: string = ":"'],
  gives: 'map<string,string>',
  kernel: (call) => {
    const checked = keyCheck(call);
    const [betweenEntries, afterKey] = call.args
      .slice(1)
      .map((arg) => compiling([arg], (text) => new JavaPattern(text)));
    return onData((text: string, entryDelimiter: string, keyDelimiter: string) => {
      const pairs = betweenEntries(entryDelimiter).split(text, -1);
      const parts = pairs.map((pair) => afterKey(keyDelimiter).split(pair, 2));
      return checked(parts.map((pair) => [pair[0], pair.at(1) ?? null]));
    });
  },
});

/**
 * The entries of all the maps, which must have no key in common.
 * @example map_concat(map('a', 1), map('b', 2))
 */
export const map_concat = scalar({
  takes: ['...maps: map'],
  gives: 'common',
  resolve: (args, dialect) => {
    const result = args.length > 0 ? commonTypeOf(args, dialect) : mapType(STRING, STRING);
    return result && { parameters: args.map(() => result), result };
  },
  kernel: (call) => {
    const checked = keyCheck(call);
    return onData((...maps: Entry[][]) => checked(maps.flat()));
  },
});

/**
 * The keys of a map, as an array.
 * @example map_keys(map('a', 1, 'b', 2))
 */
export const map_keys = scalar({
  takes: ['map: map'],
  gives: 'any',
  resolve: ([entries]) => ({ result: array(mapOf(entries).key) }),
  kernel: () => onData((entries: Entry[]) => entries.map(([key]) => key)),
});

/**
 * The values of a map, as an array.
 * @example map_values(map('a', 1, 'b', 2))
 */
export const map_values = scalar({
  takes: ['map: map'],
  gives: 'any',
  resolve: ([entries]) => ({ result: array(mapOf(entries).value) }),
  kernel: () => onData((entries: Entry[]) => entries.map(([, value]) => value)),
});

/**
 * The entries of a map, as an array of structs with the fields `key` and `value`.
 * @example map_entries(map('a', 1, 'b', 2))
 */
export const map_entries = scalar({
  takes: ['map: map'],
  gives: 'any',
  resolve: ([entries]) => ({ result: array(elementType(mapOf(entries))) }),
  kernel: () => identity,
});

/**
 * Whether a map has a key, even if its value is null.
 * @example map_contains_key(map('a', NULL), 'a')
 */
export const map_contains_key = scalar({
  takes: ['map: map', 'key: any value'],
  gives: 'boolean',
  resolve: (args, dialect) => (args[1].type.kind === 'void' ? undefined : mapAndKey(widerType, BOOLEAN)(args, dialect)),
  kernel: ({ args }) => {
    const find = entryFinder(mapOf(args[0]));
    return onData((entries: Entry[], key: Datum) => find(entries, key) !== undefined);
  },
});
