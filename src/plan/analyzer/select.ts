// Builds the plans that choose, compute and group columns.
import type { Zone } from '../../compute/time/zone.js';
import { quoted, SluiceError } from '../../errors.js';
import { sameName } from '../../types/data-type.js';
import type { Table } from '../connector.js';
import { display } from '../display.js';
import {
  type Call,
  column,
  type Expr,
  mapArgs,
  type Named,
  named,
  newAttribute,
  passOn,
  sameExpr,
} from '../expression.js';
import { outputOf, type Plan } from '../logical.js';
import type { Syntax } from '../syntax.js';
import { hasAggregate, Scope } from './resolve.js';

export function scan(table: Table): Plan {
  return {
    kind: 'scan',
    table,
    output: table.fields.map(newAttribute),
    positions: table.fields.map((_, index) => index),
  };
}

export function project(input: Plan, columns: readonly Named[]): Plan {
  return { kind: 'project', input, columns };
}

/** A select list that holds an aggregate makes one group of all rows. */
export function select(input: Plan, list: readonly Syntax[], zone: Zone): Plan {
  const columns = new Scope([input], zone).columns(list);
  return columns.some(({ expr }) => hasAggregate(expr)) ? grouped(input, [], columns, zone) : project(input, columns);
}

export function withColumn(input: Plan, name: string, value: Syntax, zone: Zone): Plan {
  const expr = new Scope([input], zone).scalar(value, 'in withColumn');
  const existing = outputOf(input);
  const columns = existing.map((attribute) => (sameName(attribute.name, name) ? named(expr, name) : passOn(attribute)));
  return project(
    input,
    existing.some((attribute) => sameName(attribute.name, name)) ? columns : [...columns, named(expr, name)],
  );
}

export function rename(input: Plan, from: string, to: string): Plan {
  const columns = outputOf(input).map((attribute) =>
    sameName(attribute.name, from) ? named(column(attribute), to) : passOn(attribute),
  );
  return project(input, columns);
}

/** A name drops every column so called, and none is no error; a column drops only itself. */
export function drop(input: Plan, unwanted: readonly (string | Syntax)[], zone: Zone): Plan {
  const scope = new Scope([input], zone);
  const exprs = unwanted.flatMap((item) => (typeof item === 'string' ? [] : [scope.scalar(item, 'dropped')]));
  const kept = outputOf(input)
    .filter(({ name }) => !unwanted.some((item) => typeof item === 'string' && sameName(item, name)))
    .filter(({ id }) => !exprs.some((expr) => expr.kind === 'column' && expr.id === id));
  return project(input, kept.map(passOn));
}

export function groupKeys(input: Plan, list: readonly Syntax[], zone: Zone): Named[] {
  const scope = new Scope([input], zone);
  const keys = scope.columns(list);
  keys.forEach(({ expr }) => scope.withoutAggregate(expr, 'a grouping key'));
  return keys;
}

export function aggregate(input: Plan, keys: readonly Named[], list: readonly Syntax[], zone: Zone): Plan {
  return grouped(input, keys, new Scope([input], zone).columns(list), zone);
}

/** An aggregation of the distinct aggregate calls, under a projection that computes the results from them. */
function grouped(input: Plan, keys: readonly Named[], results: readonly Named[], zone: Zone): Plan {
  const aggregates: Named<Call>[] = [];
  const overGroups = (expr: Expr): Expr => {
    const known = [...keys, ...aggregates].find((candidate) => sameExpr(candidate.expr, expr));
    if (known) return column(known.attribute);
    if (expr.kind === 'aggregate') {
      const added = named(expr, display(expr, zone, 'name'));
      aggregates.push(added);
      return column(added.attribute);
    }
    if (expr.kind !== 'column') return mapArgs(expr, overGroups);
    const problem = `The column ${quoted(expr.name)} is neither a grouping key nor inside an aggregate.`;
    throw new SluiceError('MISSING_AGGREGATION', `${problem} Add it to groupBy, or aggregate it.`, {
      place: { column: expr.name },
    });
  };
  const columns = results.map(({ attribute, expr }) => ({ attribute, expr: overGroups(expr) }));
  return project({ kind: 'aggregate', input, keys, aggregates }, [
    ...keys.map(({ attribute }) => passOn(attribute)),
    ...columns,
  ]);
}
