import { type Batch, rowsPerBatch } from '../../compute/batch.js';
import { sliceRows } from '../../compute/concat.js';
import { Groups } from '../groups.js';
import { HashSpools, MAX_LEVEL, regrouped } from './hash-spools.js';
import type { Allowance } from './memory.js';

/** The groups of a bounded input. When memory is full their states go to disk, to be merged part by part at the end. */
export class SpillingGroups {
  private groups: Groups;
  private spools: HashSpools | undefined;

  constructor(
    private readonly newGroups: () => Groups,
    private readonly allowance: Allowance,
    private readonly batchRows: number,
    private readonly level: number = 0,
  ) {
    this.groups = newGroups();
  }

  add(rows: Batch, method: 'update' | 'merge'): void {
    this.groups.add(rows, method);
    // One group is one row of the result, which must fit in memory whatever is done.
    if (!this.allowance.hold(this.groups.bytes) && this.groups.size > 1 && this.level <= MAX_LEVEL) this.spill();
  }

  /** Every group once. Empty batches in between let it be cancelled. */
  *drain(): Generator<Batch> {
    const { spools, allowance, batchRows } = this;
    if (!spools) {
      yield* this.batches();
      this.reset();
      return;
    }
    this.spill();
    for (const part of spools.parts.filter(({ rows }) => rows > 0)) {
      const merged = new SpillingGroups(this.newGroups, allowance, batchRows, this.level + 1);
      for (const states of regrouped(part, batchRows, allowance)) {
        merged.add(states, 'merge');
        yield sliceRows(states, 0, 0);
      }
      yield* merged.drain();
    }
    spools.close();
  }

  private spill(): void {
    const { groups } = this;
    this.spools ??= new HashSpools(this.allowance, this.level);
    for (const rows of this.batches())
      this.spools.add(rows, { length: rows.length, columns: rows.columns.slice(0, groups.keyCount) });
    this.reset();
  }

  private batches(): Generator<Batch> {
    const { groups } = this;
    return groups.batches(rowsPerBatch(this.batchRows, groups.bytes / Math.max(groups.size, 1)));
  }

  private reset(): void {
    this.groups = this.newGroups();
    this.allowance.hold(0);
  }
}
