// The functions that users import as `F`, spelt as SQL spells them. Where one takes a column, a string is its name.
import { windowsPerTime } from '../compute/time/windows.js';
import { checkDuration, invalidArgument } from './arguments.js';
import { call, Column, type LiteralType, type NameOf, type ReadsOf, toColumn, type TypeOf } from './column.js';
import type { ColumnOf, Derived, Reads, Unqualified } from './row-types.js';
import { toLiteral, type Value } from './values.js';

/** Each row is copied into every window that holds it. */
const MAX_OVERLAP = 10_000;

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

/** Adds a number of `'hour'`, `'minute'`, `'second'`, `'millisecond'` or `'microsecond'` units. */
export function timestamp_add<Q extends Input | number, C extends Input>(
  unit: string,
  quantity: Q,
  timestamp: C,
): Column<Date | null, string, ReadsOf<C | Q>> {
  return call('timestampadd', unit, typeof quantity === 'number' ? quantity : toColumn(quantity), toColumn(timestamp));
}

/** A span of event time, from `start` up to but not including `end`. */
export interface TimeWindow {
  start: Date;
  end: Date;
}

/**
 * The window of this length that holds a time, or each one that does if they start every `slide`. Windows are aligned to
 * 1970-01-01 UTC plus `offset`, whatever the session's time zone. A row with no time is in none.
 */
export function window<C extends Input>(
  time: C,
  length: string,
  slide: string = length,
  offset: string = '0 seconds',
): Column<TimeWindow, 'window', ReadsOf<C>> {
  const shape = {
    size: checkDuration("A window's length", length, 1),
    slide: checkDuration("A window's slide", slide, 1),
    offset: checkDuration("A window's offset", offset),
  };
  if (shape.slide > shape.size || windowsPerTime(shape) > MAX_OVERLAP)
    throw invalidArgument("A window's slide", `from 1/${MAX_OVERLAP} of its length up to that length`, slide);
  if (shape.offset >= shape.slide) throw invalidArgument("A window's offset", 'less than its slide', offset);
  return new Column({ kind: 'window', time: toColumn(time).syntax, shape });
}

/** For `groupBy`: a run of rows with no pause longer than `gap`. It ends `gap` after its last row. */
export function session_window<C extends Input>(
  time: C,
  gap: string,
): Column<TimeWindow, 'session_window', ReadsOf<C>> {
  return new Column({ kind: 'session', time: toColumn(time).syntax, gap: checkDuration("A session's gap", gap, 1) });
}

/** The event time of a window, which is its last microsecond. */
export function window_time<C extends Input>(window: C): Column<Date | null, string, ReadsOf<C>> {
  return new Column({ kind: 'windowTime', operand: toColumn(window).syntax });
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
