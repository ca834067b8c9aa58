// Builds the plans that choose and compute columns.
import { type Batch, byteSize } from '../../compute/batch.js';
import type { Zone } from '../../compute/time/zone.js';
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
