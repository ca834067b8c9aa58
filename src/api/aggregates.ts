// The ways to say what to compute for each group, which plain and pivoted groups share.

import { checkText, isPlainObject } from '../arguments.js';
import type { Grouping } from '../plan/analyzer/aggregation.js';
import { column } from '../plan/expression.js';
import { outputOf } from '../plan/logical.js';
import { callSyntax, resolved, type Syntax } from '../plan/syntax.js';
import { isNumeric } from '../types/data-type.js';
import { type Expression, expression, listSyntax, toSyntax } from './column.js';
import type { ColumnOf, Derived, Loose, NameIn, ValueIn } from './row-types.js';

/** For each column, or `'*'`, the name of an aggregate function. */
export type AggregateMap<Row> = { readonly [Name in NameIn<Row>]?: string };

export type AggregateList<Row> = readonly (Expression<Row> | readonly Expression<Row>[])[];

type ValueOfAggregate<Function, Type> = Function extends 'count'
  ? bigint
  : Function extends 'sum' | 'avg'
    ? Derived<Function, Type>
    : Function extends 'min' | 'max'
      ? Derived<'orNull', Type>
      : Loose;
type Spelt<Function> = Function extends 'mean' | 'average' ? 'avg' : Function extends 'size' ? 'count' : Function;

/** The columns that a map of aggregates gives. */
export type Mapped<Row, Map> = string extends keyof Map | Map[keyof Map]
  ? Loose
  : {
      -readonly [Name in keyof Map & string as `${Spelt<Map[Name]> & string}(${Name extends '*' ? 1 : Name})`]: ValueIn<
        Row,
        ValueOfAggregate<Spelt<Map[Name]>, ColumnOf<Name>>
      >;
    };

/** The columns of a shorthand such as `sum('total')`. With no names it takes every number. */
export type Shorthand<Row, Function extends string, Names extends string> = [Names] extends [never]
  ? Loose
  : Mapped<Row, Record<Names, Function>>;

const SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({ mean: 'avg', average: 'avg', size: 'count', std: 'stddev' }),
);

/** @internal */
export function aggregateSyntax(given: readonly unknown[]): Syntax[] {
  if (given.length !== 1 || !isPlainObject(given[0]))
    return given.flat().map((column) => expression('An aggregate', column).syntax);
  return Object.entries(given[0]).map(([column, written]) => {
    const name = checkText(`The aggregate of ${column}`, written).toLowerCase();
    return callSyntax(SPELLINGS.get(name) ?? name, toSyntax(column));
  });
}

/** @internal */
export function shorthandSyntax(name: string, columns: readonly string[], { input }: Grouping): Syntax[] {
  const numbers = outputOf(input).filter(({ type }) => isNumeric(type));
  const args = columns.length > 0 ? listSyntax(columns) : numbers.map((attribute) => resolved(column(attribute)));
  return args.map((arg) => callSyntax(name, arg));
}
