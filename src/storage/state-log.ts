// A query's state as it is stored: for each epoch, the rows that were put in each table and the keys that were removed.

import { compileBounds } from '../compute/analytic/partitions.js';
import { type Batch, selectColumns } from '../compute/batch.js';
import { getBit } from '../compute/bitmap.js';
import { input } from '../compute/codegen/formula.js';
import { concatRows, sliceRows } from '../compute/concat.js';
import { nullRows, sideBySide, withFlags } from '../compute/join-rows.js';
import { identityRows, takeRows } from '../compute/take.js';
import { BOOLEAN, type DataType, type Field } from '../types/data-type.js';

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

/** Sorts any number of rows by some of their columns. Equal rows keep their order. */
export type BatchSort = (
  batches: Iterable<Batch> | AsyncIterable<Batch>,
  types: readonly DataType[],
  by: readonly number[],
) => AsyncIterable<Batch>;

/** The rows that are left after a table's changes, in order of key. */
export async function* currentRows(
  { fields, keyCount }: StateTable,
  changes: Iterable<StateChange>,
  sort: BatchSort,
): AsyncGenerator<Batch> {
  const types = fields.map(({ type }) => type);
  const [all, flagged] = [[...types.keys()], [...types, BOOLEAN]];
  const findKeys = compileBounds(types.slice(0, keyCount).map(input));

  function* withPutFlags(): Generator<Batch> {
    for (const { removes, rows } of changes) {
      const whole = sideBySide(rows, nullRows(types.slice(rows.columns.length), rows.length));
      yield withFlags(whole, new Uint8Array(rows.length).fill(removes ? 0 : 1));
    }
  }

  const kept = (rows: Batch, lasts: Int32Array): Batch =>
    takeRows(
      selectColumns(rows, all),
      lasts.filter((row) => getBit(rows.columns[types.length].values, row) === 1),
    );

  // The last change of a key decides, and that of a batch's last key may be in the next batch.
  let open = concatRows(flagged, []);
  for await (const batch of sort(withPutFlags(), flagged, all.slice(0, keyCount))) {
    const rows = concatRows(flagged, [open, batch]);
    yield kept(
      rows,
      findKeys(rows)
        .slice(1, -1)
        .map((start) => start - 1),
    );
    open = sliceRows(rows, rows.length - 1, 1);
  }
  yield kept(open, identityRows(open.length));
}
