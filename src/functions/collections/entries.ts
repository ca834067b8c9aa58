// What arrays and maps are as plain data, and the rules that a new one must keep. Constants are shared by all rows, so
// no function changes the list that it is given.

import { datumOrder, identityOf } from '../../compute/datum-order.js';
import type { Datum } from '../../compute/datum.js';
import type { Exact } from '../../compute/exact.js';
import { formatDatum } from '../../compute/text/format.js';
import { quoted, SluiceError } from '../../errors.js';
import type { DataType, MapType } from '../../types/data-type.js';
import type { CallSite } from '../definition.js';

export type Entry = [key: Datum, value: Datum];

/** An array is built whole on the JavaScript heap, and one much longer than this would end the process. */
const MAX_LENGTH = 20_000_000;

/** For a length that comes from a value, and not from data that is in memory already. */
export function checkedLength(length: Exact, name: string): number {
  if (length <= MAX_LENGTH) return Number(length);
  throw new SluiceError(
    'LIMIT_EXCEEDED',
    `${name} would make an array of ${length} elements, and the limit is ${MAX_LENGTH}. For that many rows, use range.`,
  );
}

export function datumEquality(type: DataType): (a: Datum, b: Datum) => boolean {
  if (type.kind === 'string') return (a, b) => a === b;
  const order = datumOrder(type);
  return (a, b) => order(a, b) === 0;
}

const MAX_SEARCHED = 4;

export function entryFinder({ key: type }: MapType): (entries: Entry[], key: Datum) => Entry | undefined {
  const equal = datumEquality(type);
  let last: { readonly entries: Entry[]; index?: Map<Datum, Entry> } | undefined;
  return (entries, key) => {
    // A constant map comes again for every row, which makes an index worth while.
    if (entries === last?.entries)
      return (last.index ??= new Map(entries.toReversed().map((entry) => [identityOf(entry[0]), entry]))).get(
        identityOf(key),
      );
    if (entries.length > MAX_SEARCHED) last = { entries };
    return entries.find((entry) => equal(entry[0], key));
  };
}

/** Passes on the entries of the map that a call gives, unless a key is null or comes twice. */
export function keyCheck({ name, result, zone }: CallSite): (entries: Entry[]) => Entry[] {
  return (entries) => {
    const seen = new Set<Datum>();
    for (const [key] of entries) {
      if (key === null)
        throw new SluiceError('INVALID_ARGUMENT', `${name} was given a null key. Filter it out, or use coalesce.`);
      if (seen.size === seen.add(identityOf(key)).size) {
        const text = quoted(formatDatum(key, (result as MapType).key, zone));
        throw new SluiceError('INVALID_ARGUMENT', `${name} was given the key ${text} twice. Remove one of them.`);
      }
    }
    return entries;
  };
}
