// Reads the arguments of `DataFrame.orderBy`.

import { checkOptions, invalidArgument, isPlainObject } from '../arguments.js';
import type { Syntax } from '../plan/syntax.js';
import { type ColumnList, listSyntax } from './column.js';
import type { Loose } from './row-types.js';

export interface SortOptions {
  /** For all keys, or for each. */
  ascending?: boolean | readonly boolean[];
}

export type SortKeys<Row> = ColumnList<Row> | readonly [...ColumnList<Row>, SortOptions];

/** @internal */
export function sortSyntax(given: readonly unknown[]): Syntax[] {
  const last = given.at(-1);
  const [columns, options] = isPlainObject(last) ? [given.slice(0, -1), last] : [given, {}];
  const keys = listSyntax(columns as ColumnList<Loose>);
  if (keys.length === 0) throw invalidArgument('The columns to order by', 'one or more', columns);
  const { ascending = true } = checkOptions<Record<string, unknown>>('orderBy', options, ['ascending']);
  const directions: unknown[] = Array.isArray(ascending) ? ascending : keys.map(() => ascending);
  if (directions.length !== keys.length || directions.some((direction) => typeof direction !== 'boolean'))
    throw invalidArgument('ascending', `a boolean, or a list of ${keys.length}`, ascending);
  return keys.map((key, index) =>
    directions[index]
      ? key
      : { kind: 'order', operand: key.kind === 'order' ? key.operand : key, descending: true, nullsFirst: false },
  );
}
