// Groups that last from one epoch to the next. It knows which have changed and which have closed, and logs both.

import type { Batch } from '../compute/batch.js';
import { grown } from '../compute/grow.js';
import { flagRows, rowsFlagged } from '../compute/join-rows.js';
import { identityRows } from '../compute/take.js';
import { Deadlines, type Split } from './deadlines.js';
import { Groups } from './groups.js';
import type { Holding, StateLog, TaskState } from './state.js';

const SNAPSHOT_BATCH_ROWS = 1 << 16;

export class HeldGroups implements Holding {
  private earliest: number[] = [];
  /** A flag for each group, where anything needs to know. */
  private changes: Uint8Array | undefined;
  /** The groups before this one are in the log. */
  private logged: number;
  private readonly log: StateLog | undefined;

  constructor(
    readonly groups: Groups,
    private readonly deadlines: Deadlines,
    state: TaskState,
    tracksChanges: boolean = false,
  ) {
    this.log = state.open(this);
    this.logged = groups.size;
    if (this.log ?? tracksChanges) this.changes = new Uint8Array(0);
  }

  get size(): number {
    return this.groups.size;
  }

  restore(rows: Batch): void {
    this.add(rows, 'merge');
  }

  all(): Iterable<Batch> {
    return this.groups.batches(SNAPSHOT_BATCH_ROWS);
  }

  add(rows: Batch, method: 'update' | 'merge'): Int32Array {
    const ids = this.groups.add(rows, method);
    this.earliest = this.deadlines.earliest(rows, this.earliest);
    if (this.changes) flagRows((this.changes = grown(this.changes, this.size)), ids);
    return ids;
  }

  /** The groups that have taken in rows since `settle`. */
  changed(): Int32Array {
    return rowsFlagged(this.changes?.subarray(0, this.size) ?? new Uint8Array(0), 1);
  }

  /** `undefined` if the watermark closes no group. */
  split(watermark: number): Split | undefined {
    if (!this.deadlines.closesAny(this.earliest, watermark)) return undefined;
    const ids = identityRows(this.size);
    if (watermark === Infinity) return { open: new Int32Array(0), closed: ids };
    return this.deadlines.split(this.groups.rows(ids), watermark);
  }

  /** Logs the changes, and forgets the closed groups. */
  settle(split: Split | undefined): void {
    const { groups, log, changes, logged } = this;
    if (log && changes) {
      log.put(groups.rows(split ? split.open.filter((id) => changes[id] === 1) : this.changed()));
      if (split) log.remove(groups.keys(split.closed.filter((id) => id < logged)));
    }
    changes?.fill(0);
    if (split) {
      this.earliest = this.deadlines.earliest(groups.rows(split.open));
      groups.keepOnly(split.open);
    }
    this.logged = groups.size;
  }
}
