// A column's distinct values. Numbers of any type are one kind, so a model fitted on an INT scores a DOUBLE.
import { type Column, type DataFrame, functions as F, SluiceError } from 'sluice';
import { quoted } from '../errors.js';
import { formatCount } from '../figures.js';
import { double, holdsNumbers, isFinite, named, type Needed } from './columns.js';

export type Category = string | number;

/** A dense system of this many unknowns is still solved in seconds. */
export const MAX_CATEGORIES = 2000;

export interface Categories {
  readonly column: string;
  /** The most frequent first. */
  readonly values: readonly Category[];
}

const keyOf = (column: string, isNumeric: boolean): Column => named(column).cast(isNumeric ? 'double' : 'string');

export function neededCategory(frame: DataFrame, name: string): Needed {
  return { name, isValid: holdsNumbers(frame, name) ? isFinite(keyOf(name, true)) : named(name).isNotNull() };
}

export async function categoriesIn(frame: DataFrame, column: string): Promise<Categories> {
  const key = keyOf(column, holdsNumbers(frame, column)).alias('value');
  const counts = frame.filter(neededCategory(frame, column).isValid).groupBy(key).count();
  const values = (await counts.orderBy(F.desc('count'), 'value').take(MAX_CATEGORIES + 1)).map(
    ({ value }) => value as Category,
  );
  const fail = (problem: string): SluiceError =>
    new SluiceError('LIMIT_EXCEEDED', `The column ${quoted(column)} ${problem}`, { place: { column } });
  if (values.length > MAX_CATEGORIES)
    throw fail(`has more than ${formatCount(MAX_CATEGORIES)} categories. Merge the rare ones.`);
  if (values.some((value) => typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER))
    throw fail('has numbers that are too large to tell apart. Cast it to STRING.');
  return { column, values };
}

/** One of `results` for each category, and null for any other value. */
export function byCategory({ column, values }: Categories, results: readonly Column[]): Column {
  const isNumeric = typeof values[0] === 'number';
  const keys = values.map((value) => (typeof value === 'number' ? double(value) : F.lit(value)));
  return F.try_element_at(F.map_from_arrays(F.array(...keys), F.array(...results)), keyOf(column, isNumeric));
}

export const indexAmong = (categories: Categories): Column =>
  byCategory(
    categories,
    categories.values.map((_, index) => F.lit(index)),
  );
