// How an operator's state outlives a run. State is tables of ordinary rows, whose first columns are their key. The
// operator says which rows it puts and removes, and the runtime stores that at each barrier.
import { type Batch, nullVector, type Vector } from '../compute/batch.js';
import { BIGINT } from '../types/data-type.js';
import type { Operator } from './stream.js';

/** What one table has now. */
export interface Contents {
  all(): Iterable<Batch>;
  readonly size: number;
  /** The time on the clock, in microseconds, when it has work to do even without input. */
  readonly wakeAt?: number;
}

/** A table, or some of its keys, in memory. */
export interface Holding extends Contents {
  /** Takes back some of what `all` gave, before any input. */
  restore(rows: Batch): void;
  /** About how much memory it takes. */
  readonly bytes: number;
}

export interface StateLog {
  put(rows: Batch): void;
  /** Any columns after the key are ignored, and so is a key that was never put. */
  remove(rows: Batch): void;
}

export interface OpenTable {
  readonly restored: Iterable<Batch>;
  /** There is none if nothing is stored. */
  readonly log?: StateLog;
}

/** The state of one operator in one task. */
export interface TaskState {
  /** The watermark when the state was stored. */
  readonly watermark: number;
  /** Opens the operator's next table. */
  open(contents: Contents): OpenTable;
  /** Two BIGINT columns that tell rows from all others of this query, and rise, for a table that has no key of its own. */
  newIds(count: number): Vector[];
}

export const ID_COLUMNS = 2;

/** For a bounded query, which is never restored. */
export const NO_STATE: TaskState = {
  watermark: -Infinity,
  open: () => ({ restored: [] }),
  newIds: (count) => Array.from({ length: ID_COLUMNS }, () => nullVector(BIGINT, count)),
};

/** An operator that is compiled once, and given its state in each task. */
export type StatefulOperator = (state: TaskState) => Operator;
