// The functions that users import as `F`, spelt as SQL spells them. Where one takes a column, a string is its name.
import { call, Column, type LiteralType, type NameOf, type ReadsOf, toColumn, type TypeOf } from './column.js';
import type { ColumnOf, Derived, Reads, Unqualified } from './row-types.js';
import { toLiteral, type Value } from './values.js';

type Input = string | Column;
type Called<Function extends string, C> = string extends NameOf<C> ? string : `${Function}(${NameOf<C>})`;
type Coalesced<List> = List extends readonly [infer First, ...infer Rest]
  ? Rest extends readonly []
    ? TypeOf<First>
    : Derived<'coalesce', TypeOf<First>, Coalesced<Rest>>
  : ColumnOf<string>;

export function col<Name extends string>(name: Name): Column<ColumnOf<Name>, Unqualified<Name>, Reads<Name>> {
  return toColumn(name);
}

/** A constant. A whole number is an INT or a BIGINT, and a `Date` is a TIMESTAMP. */
export function lit<V extends Value>(value: V): Column<LiteralType<V>, string, never> {
  return new Column(toLiteral(value));
}

export function asc<C extends Input>(column: C): Column<TypeOf<C>, string, ReadsOf<C>> {
  return toColumn(column).asc();
}

export function desc<C extends Input>(column: C): Column<TypeOf<C>, string, ReadsOf<C>> {
  return toColumn(column).desc();
}

/** The first value that is not null. */
export function coalesce<const List extends readonly Input[]>(
  ...columns: List
): Column<Coalesced<List>, string, ReadsOf<List[number]>> {
  return call('coalesce', ...columns.map(toColumn));
}

export function negative<C extends Input>(column: C): Column<Derived<'arithmetic', TypeOf<C>>, string, ReadsOf<C>> {
  return call('negative', toColumn(column));
}

/** The start of the `'hour'`, `'day'`, `'week'`, `'month'` or other unit, in the session's time zone. */
export function date_trunc<C extends Input>(unit: string, timestamp: C): Column<Date | null, string, ReadsOf<C>> {
  return call('date_trunc', unit, toColumn(timestamp));
}

/** The number of values that are not null, or with `'*'` the number of rows. */
export function count<C extends Input>(
  column: C,
): Column<bigint, C extends '*' ? 'count(1)' : Called<'count', C>, ReadsOf<C>> {
  const { syntax } = toColumn(column);
  return call('count', syntax.kind === 'name' && syntax.text === '*' ? 1 : toColumn(column));
}

export function sum<C extends Input>(column: C): Column<Derived<'sum', TypeOf<C>>, Called<'sum', C>, ReadsOf<C>> {
  return call('sum', toColumn(column));
}

export function avg<C extends Input>(column: C): Column<Derived<'avg', TypeOf<C>>, Called<'avg', C>, ReadsOf<C>> {
  return call('avg', toColumn(column));
}

export function min<C extends Input>(column: C): Column<Derived<'orNull', TypeOf<C>>, Called<'min', C>, ReadsOf<C>> {
  return call('min', toColumn(column));
}

export function max<C extends Input>(column: C): Column<Derived<'orNull', TypeOf<C>>, Called<'max', C>, ReadsOf<C>> {
  return call('max', toColumn(column));
}
