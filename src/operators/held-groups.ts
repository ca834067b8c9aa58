// Groups that last from one epoch to the next. It knows which have changed and which have closed, and logs both.

import { type Batch, pieces } from '../compute/batch.js';
import { grown } from '../compute/grow.js';
import { flagRows, rowsFlagged } from '../compute/join-rows.js';
import { identityRows } from '../compute/take.js';
import { Deadlines, type Split } from './deadlines.js';
import { Groups } from './groups.js';
import type { Holding, StateLog } from './state.js';

const PIECE_ROWS = 1 << 16;

export class HeldGroups implements Holding {
  private earliest: number[] = [];
  /** A flag for each group, where anything needs to know. */
  private changes: Uint8Array | undefined;
  /** The groups before this one are in the log. */
  private logged = 0;

  constructor(
    readonly groups: Groups,
    private readonly deadlines: Deadlines,
    private readonly log: StateLog | undefined,
    tracksChanges: boolean = false,
  ) {
    if (log ?? tracksChanges) this.changes = new Uint8Array(0);
  }

  get size(): number {
    return this.groups.size;
  }

  get bytes(): number {
    return this.groups.bytes;
  }

  /** Itself, and the keys of the changed groups, which must go with them if they leave memory in the middle of an epoch. */
  get tables(): Holding[] {
    const { groups } = this;
    const changed = (): Batch[] => Array.from(inPieces(this.changed()), (ids) => groups.keys(ids));
    return [this, { all: changed, restore: (keys) => this.flag(groups.find(keys)), size: 0, bytes: 0 }];
  }

  restore(rows: Batch): void {
    this.groups.add(rows, 'merge');
    this.earliest = this.deadlines.earliest(rows, this.earliest);
    this.logged = this.size;
  }

  all(): Iterable<Batch> {
    return this.groups.batches(PIECE_ROWS);
  }

  add(rows: Batch, method: 'update' | 'merge'): Int32Array {
    const ids = this.groups.idsByRow(this.groups.add(rows, method));
    this.earliest = this.deadlines.earliest(rows, this.earliest);
    this.flag(ids);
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
      const changed = split ? split.open.filter((id) => changes[id] === 1) : this.changed();
      for (const rows of groups.batches(PIECE_ROWS, changed)) log.put(rows);
      if (split) for (const ids of inPieces(split.closed.filter((id) => id < logged))) log.remove(groups.keys(ids));
    }
    changes?.fill(0);
    if (split) {
      this.earliest = this.deadlines.earliest(groups.rows(split.open));
      groups.keepOnly(split.open);
    }
    this.logged = groups.size;
  }

  private flag(ids: Int32Array): void {
    if (this.changes) flagRows((this.changes = grown(this.changes, this.size)), ids);
  }
}

function* inPieces(ids: Int32Array): Generator<Int32Array> {
  for (const [start, count] of pieces(ids.length, PIECE_ROWS)) yield ids.subarray(start, start + count);
}
