// Commits epochs to a folder. Small ones are held in the log, and come out together as one file,
// or one for each partition folder.
import { rmSync } from 'node:fs';
import { type Batch, byteSize } from '../../src/compute/batch.js';
import type { EpochWriter, SinkContext } from '../../src/plan/stream-connector.js';
import { sessionZone, type Settings } from '../../src/settings.js';
import { withFile } from '../../src/storage/io-error.js';
import type { PartitionFolders } from '../partitions/folders.js';
import type { PartitionLayout } from '../partitions/layout.js';
import { checkSameLayout } from '../partitions/merge.js';
import { type Claim, claimFolder, removeLog } from './claim.js';
import { type Draft, FileDraft } from './draft.js';
import type { Recipe } from './formats.js';
import { SinkLog } from './sink-log.js';

/** An epoch of this size makes no tiny file, so it goes straight into one and is neither buffered nor written twice. */
const BIG_EPOCH_BYTES = 16 << 20;

export interface Destination {
  readonly folder: string;
  readonly recipe: Recipe;
  readonly keys: PartitionLayout['keys'];
  readonly rollMillis: number;
  readonly rollBytes: number;
  readonly checkRows: (batch: Batch) => void;
}

/** Starts the log's next output, with the rows that it holds. */
async function startDraft(log: SinkLog, recipe: Recipe, settings: Settings): Promise<Draft> {
  const draft = recipe.partitionBy
    ? new (await import('./partitioned-draft.js')).PartitionedDraft(log.draftPath, log.output, recipe, settings)
    : await FileDraft.open(log.draftPath, recipe, settings);
  try {
    for (const batch of log.heldRows()) draft.write(batch);
    return draft;
  } catch (error) {
    draft.close();
    throw error;
  }
}

async function publishHeld(log: SinkLog, settings: Settings): Promise<void> {
  const { held, lastEpoch } = log;
  if (!held || lastEpoch === undefined) return;
  const draft = await startDraft(log, held, settings);
  try {
    log.publish(lastEpoch, await draft.finish(lastEpoch));
  } finally {
    draft.close();
  }
}

export class RollingWriter implements EpochWriter {
  readonly lastEpoch: number | undefined;
  /** The rows of the open epoch are in the draft if there is one, and else in `waiting`. */
  private draft: Draft | undefined;
  private readonly waiting: Batch[] = [];
  /** Those met since the last files were published. */
  private folders: PartitionFolders | undefined;
  private epochBytes = 0;
  private heldBytes = 0;
  private publishedAt = -Infinity;
  /** Stays set if a commit fails, after which only the next run can tell whether it took effect. */
  private inDoubt = false;
  private closed = false;

  private constructor(
    private readonly destination: Destination,
    private readonly context: SinkContext,
    private readonly claim: Claim,
    private readonly log: SinkLog,
  ) {
    this.lastEpoch = log.lastEpoch;
  }

  /** Rows that earlier runs left held are published first, in the form that those runs chose. */
  static async open(destination: Destination, context: SinkContext): Promise<RollingWriter> {
    const claim = claimFolder(destination.folder, context);
    try {
      for (const orphan of claim.orphans) {
        const left = new SinkLog(orphan, destination.folder);
        await publishHeld(left, context.settings);
        await left.tidy();
        removeLog(orphan);
      }
      const log = new SinkLog(claim.log, destination.folder);
      await publishHeld(log, context.settings);
      checkSameLayout(destination.folder, destination.recipe.partitionBy ?? []);
      return new RollingWriter(destination, context, claim, log);
    } catch (error) {
      claim.release();
      throw error;
    }
  }

  async write(batch: Batch): Promise<void> {
    if (batch.length === 0) return;
    // Rows that no file can hold must be refused before they are committed, or they would block every later run.
    this.destination.checkRows(batch);
    if (this.destination.recipe.partitionBy) await this.checkFolders(batch);
    this.waiting.push(batch);
    this.epochBytes += byteSize(batch);
    if (this.draft || this.isDue()) await this.fillDraft();
  }

  async commit(epoch: number): Promise<void> {
    if (!this.draft && this.waiting.length === 0) return;
    if (this.isDue()) await this.fillDraft();
    this.inDoubt = true;
    if (this.draft) {
      this.log.publish(epoch, await this.draft.finish(epoch));
      this.draft = undefined;
      this.published();
    } else {
      this.log.hold(epoch, this.destination.recipe, this.waiting.splice(0));
      this.heldBytes += this.epochBytes;
    }
    [this.epochBytes, this.inDoubt] = [0, false];
  }

  async publish(last: boolean): Promise<void> {
    if (!this.log.held || this.inDoubt || !(last || this.isDue())) return;
    this.inDoubt = true;
    await publishHeld(this.log, this.context.settings);
    this.published();
    this.inDoubt = false;
  }

  async close(): Promise<void> {
    if (this.closed) return;
    this.closed = true;
    try {
      this.draft?.close();
      await this.log.tidy();
      if (this.inDoubt) return;
      const { draftPath, held } = this.log;
      withFile(draftPath, () => rmSync(draftPath, { recursive: true, force: true }));
      if (!this.context.durable && !held) removeLog(this.claim.log);
    } finally {
      this.claim.release();
    }
  }

  private published(): void {
    [this.heldBytes, this.publishedAt, this.folders] = [0, performance.now(), undefined];
  }

  private async checkFolders(batch: Batch): Promise<void> {
    const { folder, keys } = this.destination;
    const zone = sessionZone(this.context.settings);
    this.folders ??= new (await import('../partitions/folders.js')).PartitionFolders(folder, keys, zone);
    this.folders.place(batch);
  }

  private isDue(): boolean {
    const { rollBytes, rollMillis } = this.destination;
    const full = this.epochBytes >= BIG_EPOCH_BYTES || this.heldBytes + this.epochBytes >= rollBytes;
    return full || performance.now() - this.publishedAt >= rollMillis;
  }

  private async fillDraft(): Promise<void> {
    this.draft ??= await startDraft(this.log, this.destination.recipe, this.context.settings);
    for (const batch of this.waiting.splice(0)) this.draft.write(batch);
  }
}
