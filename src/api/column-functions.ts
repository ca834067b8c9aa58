// The functions that SQL writes as syntax, or that PySpark spells or orders otherwise than SQL.

import { checkDuration, checkText } from '../arguments.js';
import type { Value } from '../compute/interop/values.js';
import { callSyntax } from '../plan/syntax.js';
import { windowShape } from '../plan/times.js';
import { parseColumn } from '../sql/parse-query.js';
import { callRecord } from './call-record.js';
import {
  call,
  Column,
  expression,
  listSyntax,
  type LiteralType,
  type NameOf,
  type NullOrder,
  type Operand,
  type OperandReads,
  type OperandType,
  type ReadsOf,
  toColumn,
  toSyntax,
  type TypeOf,
  valueSyntax,
} from './column.js';
import type { ColumnOf, Derived, Int, Loose, Reads, Unqualified } from './row-types.js';

type Input = string | Column;

/** The column of this name, in whichever frame uses it. */
export function col<Name extends string>(name: Name): Column<ColumnOf<Name>, Unqualified<Name>, Reads<Name>> {
  return toColumn(name);
}

/** The same as `col`. */
export const column = col;

type Constant = Value | readonly Constant[] | ReadonlyMap<Value, Constant>;

/** A constant. A whole number is an INT or a BIGINT, and a `Date` is a TIMESTAMP. */
export function lit<V extends Constant>(value: V): Column<V extends Value ? LiteralType<V> : Loose, string, never> {
  return new Column(valueSyntax(value));
}

/** An expression in SQL. It may end in an alias, or for `orderBy` in ASC or DESC. */
export function expr(text: string): Column<Loose, string, never> {
  return new Column(parseColumn(checkText('An expression', text)));
}

/** The value where the condition is true. Follow it with more of `when`, and with `otherwise`. */
export function when<C extends Column, V extends Operand>(
  condition: C,
  value: V,
): Column<Derived<'orNull', OperandType<V>>, string, OperandReads<C | V>> {
  return call('case', expression('A condition', condition), value);
}

/** For `orderBy`: ascending, with nulls first unless told otherwise. */
export function asc<C extends Input>(column: C, options?: NullOrder): Column<TypeOf<C>, string, ReadsOf<C>> {
  return toColumn(column).asc(options);
}

/** For `orderBy`: descending, with nulls last unless told otherwise. */
export function desc<C extends Input>(column: C, options?: NullOrder): Column<TypeOf<C>, string, ReadsOf<C>> {
  return toColumn(column).desc(options);
}

type Order = <C extends Input>(column: C) => Column<TypeOf<C>, string, ReadsOf<C>>;

/** The same as `asc`. */
export const asc_nulls_first: Order = (column) => asc(column);
/** As `asc`, with nulls last. */
export const asc_nulls_last: Order = (column) => asc(column, { nulls: 'last' });
/** As `desc`, with nulls first. */
export const desc_nulls_first: Order = (column) => desc(column, { nulls: 'first' });
/** The same as `desc`. */
export const desc_nulls_last: Order = (column) => desc(column);

/** A struct of names, each given with `lit` and followed by its value. */
export function named_struct<const List extends readonly Input[]>(
  ...columns: List
): Column<Loose, string, ReadsOf<List[number]>> {
  return new Column(callSyntax('named_struct', ...listSyntax(columns)));
}

/** A struct of these columns, under their names or aliases. */
export function struct<const List extends readonly (Input | readonly Input[])[]>(
  ...columns: List
): Column<Loose, string, ReadsOf<List[number]>> {
  return new Column(callSyntax('struct', ...listSyntax(columns)));
}

/** SQL's `map`: keys, each followed by its value. */
export function create_map<const List extends readonly (Input | readonly Input[])[]>(
  ...columns: List
): Column<Loose, string, ReadsOf<List[number]>> {
  return new Column(callSyntax('map', ...listSyntax(columns)));
}

/** SQL's `timestampadd`: adds a number of units, from `'microsecond'` to `'year'`. */
export function timestamp_add<Q extends Input | number, C extends Input>(
  unit: string,
  quantity: Q,
  timestamp: C,
): Column<Date | null, string, ReadsOf<C | Q>> {
  return callRecord('timestampadd', [unit, quantity, timestamp]);
}

/** SQL's `timestampdiff`: the whole units from `start` to `end`. */
export function timestamp_diff<S extends Input, E extends Input>(
  unit: string,
  start: S,
  end: E,
): Column<bigint | null, string, ReadsOf<S | E>> {
  return callRecord('timestampdiff', [unit, start, end]);
}

/** The same as `to_timestamp`, but a string for `format` is a column's name. */
export function to_timestamp_ltz<C extends Input, P extends Input = never>(
  text: C,
  format?: P,
): Column<Date | null, string, ReadsOf<C | P>> {
  return callRecord('to_timestamp_ltz', [text, format === undefined ? format : toColumn(format)]);
}

/** The wall-clock time in `target` of one in `source`, or with `null` in the session's time zone. */
export function convert_timezone<S extends Input | null, T extends Input, C extends Input>(
  source: S,
  target: T,
  timestamp: C,
): Column<Date | null, string, ReadsOf<S | T | C>> {
  return callRecord('convert_timezone', source === null ? [target, timestamp] : [source, target, timestamp]);
}

/** The natural logarithm of one argument, or the logarithm of the second to the base of the first. */
export function log<A extends Input | number, B extends Input | number = never>(
  first: A,
  second?: B,
): Column<number | null, string, ReadsOf<A | B>> {
  return callRecord(second === undefined ? 'ln' : 'log', [first, second]);
}

/** The same as `power`, and named so in the result. */
export function pow<A extends Input | number, B extends Input | number>(
  base: A,
  exponent: B,
): Column<number | null, string, ReadsOf<A | B>> {
  return callRecord('power', [base, exponent]);
}

/** The same as `negative`. */
export function negate<C extends Input>(column: C): Column<Derived<'orNull', TypeOf<C>>, string, ReadsOf<C>> {
  return callRecord('negative', [column]);
}

type Trim = <C extends Input>(column: C, characters?: Input) => Column<string | null, string, ReadsOf<C>>;

function trimming(name: string): Trim {
  return (column, characters) =>
    new Column(callSyntax(name, ...listSyntax(characters === undefined ? [column] : [characters, column])));
}

/** Takes spaces off both ends, or the characters in another column. */
export const trim = trimming('trim');
/** As `trim`, for the start. */
export const ltrim = trimming('ltrim');
/** As `trim`, for the end. */
export const rtrim = trimming('rtrim');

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
  slide?: string,
  offset?: string,
): Column<TimeWindow, 'window', ReadsOf<C>> {
  return new Column({ kind: 'window', time: toSyntax(time), shape: windowShape(length, slide, offset) });
}

/** For `groupBy`: a run of rows with no pause longer than `gap`. It ends `gap` after its last row. */
export function session_window<C extends Input>(
  time: C,
  gap: string,
): Column<TimeWindow, 'session_window', ReadsOf<C>> {
  return new Column({ kind: 'session', time: toSyntax(time), gap: checkDuration("A session's gap", gap, 1) });
}

/** The event time of a window, which is its last microsecond. */
export function window_time<C extends Input>(window: C): Column<Date | null, string, ReadsOf<C>> {
  return call('window_time', toColumn(window));
}

type Called<Function extends string, C> = string extends NameOf<C> ? string : `${Function}(${NameOf<C>})`;

/** The number of values that are not null, or with `'*'` the number of rows. */
export function count<C extends Input>(
  column: C,
): Column<bigint, C extends '*' ? 'count(1)' : Called<'count', C>, ReadsOf<C>> {
  return call('count', toColumn(column));
}

/** The same as `avg`, and named so in the result. */
export function mean<C extends Input>(column: C): Column<Derived<'avg', TypeOf<C>>, Called<'avg', C>, ReadsOf<C>> {
  return call('avg', toColumn(column));
}

/** The number of distinct values, or combinations of values, that have no null. */
export function count_distinct<const List extends readonly [Input, ...Input[]]>(
  ...columns: List
): Column<bigint, string, ReadsOf<List[number]>> {
  return new Column({ ...callSyntax('count', ...listSyntax(columns)), distinct: true });
}

/** The same as `count_distinct`. */
export const countDistinct = count_distinct;

/** The total of the distinct values. */
export function sum_distinct<C extends Input>(column: C): Column<Derived<'sum', TypeOf<C>>, string, ReadsOf<C>> {
  return new Column({ ...callSyntax('sum', toSyntax(column)), distinct: true });
}

/** After `rollup` or `cube`: 1 in the groups that span all values of this key, and else 0. */
export function grouping<C extends Input>(key: C): Column<Int, string, ReadsOf<C>> {
  return call('grouping', toColumn(key));
}

/** The bits of `grouping` for all keys, with the first key's highest. */
export function grouping_id(...keys: readonly Input[]): Column<bigint, string, never> {
  return new Column(callSyntax('grouping_id', ...listSyntax(keys)));
}
