// How an operator's state outlives a run. State is tables of ordinary rows, whose first columns are their key. The
// operator says which rows it puts and removes, and the runtime stores that at each barrier.

import { type Batch, nullVector, type Vector } from '../compute/batch.js';
import { BIGINT } from '../types/data-type.js';
import type { Operator } from './stream.js';

/** An operator's view of one of its tables. */
export interface Holding {
  /** Takes back stored rows, before any input. */
  restore(rows: Batch): void;
  /** Everything that it holds, for a snapshot. */
  all(): Iterable<Batch>;
  readonly size: number;
  /** The time on the clock, in microseconds, when it has work to do even without input. */
  readonly wakeAt?: number;
}

export interface StateLog {
  put(rows: Batch): void;
  /** Any columns after the key are ignored. */
  remove(rows: Batch): void;
}

/** The state of one operator in one task. */
export interface TaskState {
  /** The watermark when the state was stored. */
  readonly watermark: number;
  /** Restores the operator's next table. It gives no log if nothing is stored. */
  open(holding: Holding): StateLog | undefined;
  /** Two BIGINT columns that tell rows from all others of this query, for a table that has no key of its own. */
  newIds(count: number): Vector[];
}

export const ID_COLUMNS = 2;

/** For a bounded query, which is never restored. */
export const NO_STATE: TaskState = {
  watermark: -Infinity,
  open: () => undefined,
  newIds: (count) => Array.from({ length: ID_COLUMNS }, () => nullVector(BIGINT, count)),
};

/** An operator that is compiled once, and given its state in each task. */
export type StatefulOperator = (state: TaskState) => Operator;
