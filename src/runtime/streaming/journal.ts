// Writes a running query's checkpoint: under a lock, with a snapshot now and then, and pruning what that outdates.

import { type Changes, Checkpoint, type EpochPlan, type EpochResult } from '../../storage/checkpoint.js';
import { Lock } from '../../storage/lock.js';
import type { Recovery } from './recovery.js';

/** What a file costs beside its bytes, and how much may pile up in any case before a snapshot is worth its own cost. */
const FILE_BYTES = 16 << 10;
const SLACK_BYTES = 256 << 10;
const MAX_CHAIN = 500;

export class Journal {
  private snapshot = { epoch: -1, bytes: 0 };
  /** Files before this epoch are no longer needed. The chain before the newest is kept, in case that one is damaged. */
  private keepFrom = 0;
  private chainBytes = Infinity;

  private constructor(
    readonly checkpoint: Checkpoint,
    private readonly lock: Lock,
  ) {}

  static async open(folder: string): Promise<Journal> {
    return new Journal(new Checkpoint(folder), await Lock.acquire(folder));
  }

  /** Clears away what a crash left of the epochs after `chain`. The next epoch takes a snapshot. */
  resume({ chain, redo }: Recovery): void {
    const last = chain.at(-1)?.plan;
    // A plan that survives only in a state file must not go with it.
    for (const { plan } of redo) this.checkpoint.writePlan('offsets', plan);
    if (last && !this.checkpoint.commit(last.epoch)) this.checkpoint.writePlan('commits', last);
    this.checkpoint.remove((epoch) => epoch > (last?.epoch ?? -1), ['state']);
    this.snapshot = { epoch: chain.at(0)?.plan.epoch ?? -1, bytes: 0 };
  }

  logPlan(plan: EpochPlan): void {
    this.lock.check();
    this.checkpoint.writePlan('offsets', plan);
  }

  wantsSnapshot(epoch: number): boolean {
    return this.chainBytes > 2 * this.snapshot.bytes + SLACK_BYTES || epoch - this.snapshot.epoch >= MAX_CHAIN;
  }

  logState(result: Omit<EpochResult, 'snapshot'>, changes: Changes, isSnapshot: boolean): void {
    const { epoch } = result.plan;
    this.lock.check();
    const bytes = this.checkpoint.writeState(
      { ...result, snapshot: isSnapshot ? epoch : this.snapshot.epoch },
      changes,
    );
    this.chainBytes = isSnapshot ? 0 : this.chainBytes + bytes + FILE_BYTES;
    if (isSnapshot) [this.keepFrom, this.snapshot] = [this.snapshot.epoch, { epoch, bytes }];
  }

  logCommit(plan: EpochPlan): void {
    this.checkpoint.writePlan('commits', plan);
    if (plan.epoch === this.snapshot.epoch) this.checkpoint.remove((epoch) => epoch < this.keepFrom);
  }

  close(): void {
    this.lock.release();
  }
}
