import type { Batch } from '../../compute/batch.js';
import { sliceRows } from '../../compute/concat.js';
import type { Groups } from '../groups.js';
import { ShardedGroups } from '../sharded-groups.js';
import { HashSpools, MAX_LEVEL, regrouped } from './hash-spools.js';
import type { Allowance } from './memory.js';

/** The groups of a bounded input. When memory is full their states go to disk, to be merged part by part at the end. */
export class SpillingGroups {
  private readonly groups: ShardedGroups;
  private spools: HashSpools | undefined;

  constructor(
    private readonly newGroups: () => Groups,
    method: 'update' | 'merge',
    private readonly allowance: Allowance,
    private readonly batchRows: number,
    private readonly level: number = 0,
  ) {
    this.groups = new ShardedGroups(newGroups, method, batchRows);
  }

  add(rows: Batch): void {
    const { groups, allowance } = this;
    groups.add(rows);
    if (allowance.hold(groups.bytes)) return;
    groups.settle();
    // One group is one row of the result, which must fit in memory whatever is done.
    if (!allowance.hold(groups.bytes) && groups.size > 1 && this.level <= MAX_LEVEL) this.spill();
  }

  /** Every group once. Empty batches in between let it be cancelled. */
  *drain(): Generator<Batch> {
    const { spools, allowance, batchRows } = this;
    if (!spools) {
      yield* this.groups.drain();
      allowance.hold(0);
      return;
    }
    this.spill();
    for (const part of spools.parts.filter(({ rows }) => rows > 0)) {
      const merged = new SpillingGroups(this.newGroups, 'merge', allowance, batchRows, this.level + 1);
      for (const states of regrouped(part, batchRows, allowance)) {
        merged.add(states);
        yield sliceRows(states, 0, 0);
      }
      yield* merged.drain();
    }
    spools.close();
  }

  private spill(): void {
    const { groups } = this;
    this.spools ??= new HashSpools(this.allowance, this.level);
    for (const rows of groups.drain())
      this.spools.add(rows, { length: rows.length, columns: rows.columns.slice(0, groups.keyCount) });
    this.allowance.hold(0);
  }
}
