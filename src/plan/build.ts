// Makes plan nodes of parts that are resolved already.

import { invalidArgument } from '../arguments.js';
import { type Batch, byteSize } from '../compute/batch.js';
import type { Exact } from '../compute/exact.js';
import { BIGINT, type Field, INT } from '../types/data-type.js';
import type { Table } from './connector.js';
import {
  allOf,
  type Call,
  type Expr,
  type Named,
  named,
  newAttribute,
  type Over,
  passOn,
  type SortKey,
} from './expression.js';
import { type Aggregate, type Join, type JoinType, outputOf, type Plan, type Scan } from './logical.js';

export function scan(table: Table): Scan {
  return {
    kind: 'scan',
    table,
    output: table.fields.map(newAttribute),
    positions: table.fields.map((_, index) => index),
  };
}

export function memoryScan(rows: Batch, fields: readonly Field[]): Scan {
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

/** The numbers from `start` up to but not including `end`, as the column `id`. */
export function rangeScan(start: Exact, end: Exact, step: Exact): Plan {
  if (step === 0) throw invalidArgument('The step of a range', 'other than zero', step);
  const [span, stride] = [BigInt(end) - BigInt(start), BigInt(step)];
  const count = Math.max(0, Number((span + stride - (stride > 0 ? 1n : -1n)) / stride));
  const fields = [{ name: 'id', type: BIGINT, nullable: false }];
  const handle = { start, step, count };
  return scan({
    format: 'range',
    label: `(${start}, ${end}, ${step})`,
    fields,
    handle,
    bytes: 8 * count,
    expansion: 1,
    maxParts: count,
  });
}

export function project(input: Plan, columns: readonly Named[]): Plan {
  return { kind: 'project', input, columns };
}

/** The input's columns, and then these. */
export function extended(input: Plan, columns: readonly Named[]): Plan {
  return project(input, [...outputOf(input).map(passOn), ...columns]);
}

export function filtered(input: Plan, conditions: readonly Expr[]): Plan {
  return conditions.length === 0 ? input : { kind: 'filter', input, condition: allOf(conditions) };
}

export function joined(left: Plan, right: Plan, how: JoinType, conditions: readonly Expr[]): Join {
  return { kind: 'join', left, right, how, condition: allOf(conditions) };
}

export function aggregated(input: Plan, keys: readonly Named[], aggregates: readonly Named<Call>[] = []): Aggregate {
  return { kind: 'aggregate', input, keys, aggregates, sessions: false };
}

/** An aggregate that sees only the rows where a condition holds, beside any that it had. */
export function onlyOver(aggregate: Call, condition: Expr): Call {
  const { args } = aggregate;
  return {
    ...aggregate,
    filtered: true,
    args: aggregate.filtered ? [...args.slice(0, -1), allOf([condition, ...args.slice(-1)])] : [...args, condition],
  };
}

/** The place of each row among those with the same keys, from 1. */
export function rowNumber(partitionBy: readonly Expr[], orderBy: readonly SortKey[]): Named<Over> {
  const typed = { type: INT, nullable: false };
  const frame = { unit: 'rows', start: { kind: 'unbounded' }, end: { kind: 'current' } } as const;
  const call = { ...typed, kind: 'call', name: 'row_number', args: [] } as const;
  return named({ ...typed, kind: 'over', call, partitionBy, orderBy, frame }, 'row_number');
}
