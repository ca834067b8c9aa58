// Turns a subquery into joins, so that it runs once and not once for each outer row.

import type { Dialect } from '../../functions/definition.js';
import { BIGINT, BOOLEAN } from '../../types/data-type.js';
import { call } from '../analyzer/call.js';
import { aggregated, joined, project } from '../build.js';
import {
  allOf,
  column,
  conjuncts,
  type Expr,
  literal,
  type Named,
  named,
  newAttribute,
  passOn,
  type Subquery,
  substitute,
  TRUE,
} from '../expression.js';
import { type Aggregate, attributesOf, type Join, outputOf, type Plan } from '../logical.js';
import { decorrelate, groupByCorrelation } from './decorrelate.js';

/** The outer rows with more columns, and the subquery's value over those. */
interface Joined {
  readonly plan: Plan;
  readonly value: Expr;
}

function correlationOf({ parameters, args }: Subquery): Named[] {
  return parameters.map((attribute, index) => ({ attribute, expr: args[index] }));
}

/** For IN: each value that is looked for, with the column that it is looked for in. */
function pairsOf({ plan, parameters, args }: Subquery): [Expr, Expr][] {
  return args.slice(parameters.length).map((value, index) => [value, column(outputOf(plan)[index])]);
}

/** Keeps the outer rows for which EXISTS or IN is true, or EXISTS is false. */
export function filterBySubquery(outer: Plan, subquery: Subquery, how: 'semi' | 'anti', dialect: Dialect): Plan {
  const { plan, conditions, outer: rows = outer } = decorrelate(subquery.plan, correlationOf(subquery), outer, dialect);
  return joined(rows, plan, how, [...conditions, ...pairsOf(subquery).map((pair) => call('=', pair, dialect))]);
}

export function joinSubquery(outer: Plan, subquery: Subquery, dialect: Dialect): Joined {
  if (subquery.name === 'scalar') return joinScalar(outer, subquery, dialect);
  const inner = decorrelate(subquery.plan, correlationOf(subquery), outer, dialect);
  const apply = (name: string, ...args: readonly Expr[]): Expr => call(name, args, dialect);
  let plan = inner.outer ?? outer;
  const anyRow = (...conditions: readonly Expr[]): Expr => {
    const mark = newAttribute({ name: 'exists', type: BOOLEAN, nullable: false });
    plan = { ...joined(plan, inner.plan, 'mark', [...inner.conditions, ...conditions]), mark };
    return column(mark);
  };
  const pairs = pairsOf(subquery);
  const equal = pairs.map((pair) => apply('=', ...pair));
  const found = anyRow(...equal);
  if (!equal.some(({ nullable }) => nullable)) return { plan, value: found };

  // With no match, IN is null if some comparison is. For one column, that can be found with no loop over all pairs.
  const [[value, candidate]] = pairs;
  const FALSE = literal(false, BOOLEAN);
  const unknown =
    pairs.length > 1
      ? anyRow(apply('isnull', allOf(equal)))
      : apply(
          'or',
          candidate.nullable ? anyRow(apply('isnull', candidate)) : FALSE,
          value.nullable ? apply('and', apply('isnull', value), anyRow()) : FALSE,
        );
  return { plan, value: apply('case', found, TRUE, unknown, literal(null, BOOLEAN), FALSE) };
}

/** A subquery as an expression over one aggregate of all its rows, which has exactly one row. */
function asAggregate(plan: Plan, value: Expr, dialect: Dialect): { aggregate: Aggregate; value: Expr } {
  let [below, inner] = [plan, value];
  while (below.kind === 'project') [below, inner] = [below.input, substitute(inner, below.columns)];
  if (below.kind === 'aggregate' && below.keys.length === 0) return { aggregate: below, value: inner };
  const aggregates = [named(call('first', [value], dialect), 'value'), named(call('count', [TRUE], dialect), 'rows')];
  return {
    aggregate: aggregated(plan, [], aggregates),
    value: call('only row', attributesOf(aggregates).map(column), dialect),
  };
}

function joinScalar(outer: Plan, subquery: Subquery, dialect: Dialect): Joined {
  const correlation = correlationOf(subquery);
  const { aggregate, value } = asAggregate(subquery.plan, column(outputOf(subquery.plan)[0]), dialect);
  // An outer row with no inner rows gets nulls from the join, and that is right for all but the counts.
  const counts = aggregate.aggregates.filter(({ expr }) => !expr.nullable);
  const grouped = counts.every(({ expr }) => expr.name === 'count')
    ? groupByCorrelation(aggregate, correlation, dialect)
    : undefined;
  const { plan, conditions, outer: rows = outer } = grouped ?? decorrelate(aggregate, correlation, outer, dialect);
  const zeros = (grouped ? attributesOf(counts) : []).map((attribute) => ({
    attribute,
    expr: call('coalesce', [column({ ...attribute, nullable: true }), literal(0, BIGINT)], dialect),
  }));
  return { plan: joined(rows, plan, 'left', conditions), value: substitute(value, [...correlation, ...zeros]) };
}

export function lateralJoin(join: Join, correlation: readonly Named[], dialect: Dialect): Plan {
  const { plan, conditions, outer = join.left } = decorrelate(join.right, correlation, join.left, dialect);
  return project(
    joined(outer, plan, join.how, [...conditions, ...conjuncts(join.condition)]),
    outputOf(join).map(passOn),
  );
}
