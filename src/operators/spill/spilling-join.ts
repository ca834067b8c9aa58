// A hash join whose build side may not fit in memory. Then both sides are split by key on disk, and joined part by
// part. A part that no split makes smaller, as when one key has most rows, is joined a memoryful at a time.

import type { Batch } from '../../compute/batch.js';
import { nullRows } from '../../compute/join-rows.js';
import type { Joiner } from '../join-table.js';
import { ShardedJoin } from '../sharded-join.js';
import { HashSpools, MAX_LEVEL, regrouped } from './hash-spools.js';
import type { Allowance, Spool } from './memory.js';

export class SpillingJoin {
  private held: ShardedJoin;
  private heldCost = 0;
  private spools: Record<'build' | 'probe', HashSpools> | undefined;

  constructor(
    private readonly joiner: Joiner,
    private readonly allowance: Allowance,
    private readonly level: number = 0,
  ) {
    this.held = new ShardedJoin(joiner);
  }

  /** The whole build side comes before any probing. */
  build(batch: Batch): void {
    const { allowance, level, joiner } = this;
    if (this.spools) return this.spools.build.add(batch, joiner.buildKeys(batch));
    this.held.build(batch);
    if (allowance.hold((this.heldCost += joiner.costOf(batch)))) return;
    this.spools = { build: new HashSpools(allowance, level), probe: new HashSpools(allowance, level) };
    allowance.hold(0);
    for (const rows of this.held.release()) this.build(rows);
  }

  *probe(batch: Batch): Generator<Batch> {
    const { joiner, spools, held, heldCost, allowance } = this;
    if (spools) {
      spools.probe.add(batch, joiner.probeKeys(batch));
    } else {
      yield* held.probe(batch);
      // The cost of the table has that much to spare.
      const extra = Math.max(held.waitingBytes - heldCost / 8, 0);
      if (!allowance.hold(heldCost + extra) && extra > 0) yield* held.flush();
    }
    yield nullRows([], 0);
  }

  /** The result for the probe rows that wait. Empty batches in between let it be cancelled. */
  *flush(): Generator<Batch> {
    const { spools, joiner } = this;
    yield* this.held.flush();
    if (!spools) return;
    const total = spools.build.parts.reduce((sum, { rows }) => sum + rows, 0);
    for (const [index, build] of spools.build.parts.entries()) {
      const probe = spools.probe.parts[index];
      if (probe.rows === 0 && !(joiner.shape.build.keepsUnmatched && build.rows > 0)) continue;
      yield* this.level < MAX_LEVEL && build.rows < 0.9 * total
        ? this.joinAgain(build, probe)
        : this.joinInTurns(build, probe);
    }
    spools.probe.close();
  }

  /** The rest of the result. */
  *finish(): Generator<Batch> {
    const { spools, joiner } = this;
    yield* spools ? this.flush() : this.held.finish();
    spools?.build.close();
    [this.held, this.spools] = [new ShardedJoin(joiner), undefined];
    this.allowance.hold(0);
  }

  private batchesOf(part: Spool): Generator<Batch> {
    return regrouped(part, this.joiner.shape.batchRows, this.allowance);
  }

  private *joinAgain(build: Spool, probe: Spool): Generator<Batch> {
    const join = new SpillingJoin(this.joiner, this.allowance, this.level + 1);
    for (const batch of this.batchesOf(build)) {
      join.build(batch);
      yield nullRows([], 0);
    }
    for (const batch of this.batchesOf(probe)) yield* join.probe(batch);
    yield* join.finish();
  }

  /** The probe side is read once for each memoryful, and a flag for each of its rows is kept throughout. */
  private *joinInTurns(build: Spool, probe: Spool): Generator<Batch> {
    const { joiner } = this;
    const matched = new Uint8Array(probe.rows);
    const flagged = function* (batches: Iterable<Batch>): Generator<[Batch, Uint8Array]> {
      let start = 0;
      for (const batch of batches) yield [batch, matched.subarray(start, (start += batch.length))];
    };
    for (const batches of this.memoryfuls(build)) {
      const table = joiner.tableOf(batches);
      for (const [batch, flags] of flagged(this.batchesOf(probe))) {
        yield* table.probe(batch, flags);
        yield nullRows([], 0);
      }
      yield* table.rest();
    }
    for (const [batch, flags] of flagged(this.batchesOf(probe))) yield* joiner.settle(batch, flags);
  }

  private *memoryfuls(build: Spool): Generator<Batch[]> {
    let [batches, cost] = [new Array<Batch>(), 0];
    for (const batch of this.batchesOf(build)) {
      batches.push(batch);
      if (this.allowance.hold((cost += this.joiner.costOf(batch)))) continue;
      yield batches;
      [batches, cost] = [[], 0];
    }
    if (batches.length > 0) yield batches;
  }
}
