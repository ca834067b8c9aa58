// A query's state as it is stored: for each epoch, the rows that were put in each table and the keys that were removed.

import type { Batch } from '../compute/batch.js';
import { concatRows } from '../compute/concat.js';
import { grown } from '../compute/grow.js';
import { KeyShape, KeyTable } from '../compute/keys/key-table.js';
import { takeRows } from '../compute/take.js';
import type { Field } from '../types/data-type.js';

export interface StateTable {
  readonly name: string;
  /** What it is the state of. A restart that changes this is refused. */
  readonly meaning: string;
  /** The first `keyCount` of these tell one row from another. */
  readonly fields: readonly Field[];
  readonly keyCount: number;
}

export interface StateChange {
  readonly table: string;
  /** If set, the rows are only keys. */
  readonly removes: boolean;
  readonly rows: Batch;
}

/** The rows that are left after all the changes, in the order in which they were first put. */
export function currentRows({ name, fields, keyCount }: StateTable, changes: readonly StateChange[]): Batch {
  const types = fields.map(({ type }) => type);
  const keys = new KeyTable(new KeyShape(types.slice(0, keyCount)));
  const puts: Batch[] = [];
  /** For each key, its row among all that were put, or -1. */
  let latest: Int32Array = new Int32Array(0);
  let first = 0;
  for (const { removes, rows } of changes.filter(({ table }) => table === name)) {
    const ids = keys.insert(rows);
    latest = grown(latest, keys.size, -1);
    for (let row = 0; row < rows.length; row++) latest[ids[row]] = removes ? -1 : first + row;
    if (removes) continue;
    puts.push(rows);
    first += rows.length;
  }
  return takeRows(
    concatRows(types, puts),
    latest.filter((row) => row >= 0),
  );
}
