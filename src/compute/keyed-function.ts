// A user's function with state, as the engine sees it. Rows and values are the user's own, and times are microseconds.

import type { Batch } from './batch.js';
import type { Datum } from './datum.js';

/** What is kept for one key. With no value and no timer, it is dropped. */
export interface KeyedEntry {
  readonly key: readonly Datum[];
  value: unknown;
  /** In order, and distinct. */
  timers: number[];
}

export interface KeyedFunction {
  rowsOf(batch: Batch): unknown[];
  /** These two give the rows to emit. */
  onRow(row: unknown, entry: KeyedEntry, time: number): readonly unknown[];
  onTimer(entry: KeyedEntry, time: number): readonly unknown[];
  batchOf(rows: readonly unknown[]): Batch;
}
