// Builds the plans that choose and compute columns.
import { type Batch, byteSize } from '../../compute/batch.js';
import type { Zone } from '../../compute/time/zone.js';
import { SluiceError } from '../../errors.js';
import { type Field, sameName } from '../../types/data-type.js';
import type { Table } from '../connector.js';
import { column, type Named, named, newAttribute, passOn } from '../expression.js';
import { outputOf, type Plan } from '../logical.js';
import type { Syntax } from '../syntax.js';
import { aggregate } from './group.js';
import { hasAggregate, Scope } from './resolve.js';
import { withWindows } from './windows.js';

export function scan(table: Table): Plan {
  return {
    kind: 'scan',
    table,
    output: table.fields.map(newAttribute),
    positions: table.fields.map((_, index) => index),
  };
}

export function memoryScan(rows: Batch, fields: readonly Field[]): Plan {
  return scan({
    format: 'memory',
    label: `(${rows.length} rows)`,
    fields,
    handle: rows,
    bytes: byteSize(rows),
    expansion: 1,
    maxParts: rows.length,
  });
}

export function project(input: Plan, columns: readonly Named[]): Plan {
  return { kind: 'project', input, columns };
}

/** A select list that holds an aggregate makes one group of all rows. */
export function select(input: Plan, given: readonly Syntax[], zone: Zone): Plan {
  const { source, list } = withWindows(input, given, zone);
  const columns = new Scope([input], zone).columns(list);
  return columns.some(({ expr }) => hasAggregate(expr))
    ? aggregate({ input, source, keys: [] }, columns, zone)
    : project(source, columns);
}

export function withColumn(input: Plan, name: string, value: Syntax, zone: Zone): Plan {
  const { source, list } = withWindows(input, [value], zone);
  const expr = new Scope([input], zone).scalar(list[0], 'in withColumn');
  const existing = outputOf(input);
  const columns = existing.map((attribute) => (sameName(attribute.name, name) ? named(expr, name) : passOn(attribute)));
  return project(
    source,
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

/** As in Spark, a filter or a sort may read a column that a projection just below it has left out. */
export function withDroppedColumns(input: Plan, build: (plan: Plan) => Plan): Plan {
  try {
    return build(input);
  } catch (error) {
    if (!(error instanceof SluiceError) || error.code !== 'UNRESOLVED_COLUMN') throw error;
    try {
      return project(build(widened(input)), outputOf(input).map(passOn));
    } catch {
      throw error;
    }
  }
}

function widened(plan: Plan): Plan {
  if (plan.kind === 'filter' || plan.kind === 'sort') return { ...plan, input: widened(plan.input) };
  if (plan.kind !== 'project') return plan;
  const [input, visible] = [widened(plan.input), outputOf(plan)];
  const dropped = outputOf(input).filter(({ id }) => !visible.some((other) => other.id === id));
  // One whose name is taken can be reached only through its own frame.
  const renamed = dropped.map((attribute) =>
    visible.some(({ name }) => sameName(name, attribute.name)) ? { ...attribute, name: '' } : attribute,
  );
  return project(input, [...plan.columns, ...renamed.map(passOn)]);
}
