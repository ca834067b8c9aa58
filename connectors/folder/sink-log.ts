// What one query has committed to a folder: numbered records, each of which holds rows or publishes files.
// docs/files.md describes the stored form.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Batch } from '../../src/compute/batch.js';
import { errorAt, type SluiceError } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';
import { readSealed, type Sealed, syncFolder, writeSealed } from '../../src/storage/sealed-file.js';
import { type Finished, type FinishedFile, sha256Of } from './draft.js';
import type { Recipe } from './formats.js';

const KIND = 'folder-sink';
const FILE_NAME = /^(\d{12})\.(log|new|draft)$/;

type Stage = 'log' | 'new' | 'draft';

/** Files have all the rows of the records before them, which are then of no more use. */
type Entry = { readonly epoch: number } & ({ readonly held: Recipe } | Finished);

type DraftedFile = FinishedFile & { readonly draft: string };

function pathOf(folder: string, number: number, stage: Stage): string {
  return join(folder, `${String(number).padStart(12, '0')}.${stage}`);
}

function contents(folder: string): { readonly number: number; readonly stage: Stage }[] {
  return withFile(folder, () => readdirSync(folder)).flatMap((name) => {
    const match = FILE_NAME.exec(name);
    return match ? [{ number: Number(match[1]), stage: match[2] as Stage }] : [];
  });
}

/** A record is committed once it is whole. It is renamed after that, which tells later damage from a torn write. */
function newestRecord(folder: string): { readonly number: number; readonly stage: Stage } | undefined {
  return contents(folder)
    .filter(
      ({ number, stage }) => stage === 'log' || (stage === 'new' && readSealed(pathOf(folder, number, stage), KIND)),
    )
    .sort((a, b) => a.number - b.number)
    .at(-1);
}

/** Looks at another query's log, and changes nothing. */
export function logState(folder: string): 'empty' | 'holding' | 'published' {
  const newest = newestRecord(folder);
  if (!newest) return 'empty';
  const entry = readSealed<Entry>(pathOf(folder, newest.number, newest.stage), KIND)?.content;
  return entry && !('held' in entry) && !existsSync(pathOf(folder, newest.number, 'draft')) ? 'published' : 'holding';
}

export class SinkLog {
  lastEpoch: number | undefined;
  /** How the held rows are to be written, if there are any. */
  held: Recipe | undefined;
  private newest = 0;
  /** The newest record that publishes a file, or 0. */
  private base = 0;
  private pruning: Promise<void> = Promise.resolve();

  /** Completes or undoes whatever a crash interrupted. */
  constructor(
    private readonly folder: string,
    readonly output: string,
  ) {
    this.newest = newestRecord(folder)?.number ?? 0;
    for (const { number, stage } of contents(folder)) {
      if (number > this.newest) this.remove(number, stage);
      else if (stage === 'new') this.confirm(number);
    }
    for (this.base = this.newest; this.base > 0; this.base--) {
      const entry = this.read(this.base).content;
      this.lastEpoch ??= entry.epoch;
      if ('held' in entry) {
        this.held = entry.held;
        continue;
      }
      if (existsSync(pathOf(folder, this.base, 'draft'))) {
        const left = this.draftsOf(entry).filter(({ draft }) => existsSync(draft));
        for (const { draft, sha256 } of left) if (sha256Of(draft) !== sha256) throw this.damaged(draft);
        this.reveal(left);
      }
      break;
    }
    this.prune();
  }

  /** Where to write what the next record publishes. */
  get draftPath(): string {
    return pathOf(this.folder, this.newest + 1, 'draft');
  }

  *heldRows(): Generator<Batch> {
    for (let number = this.base + 1; number <= this.newest; number++) yield* this.read(number).batches;
  }

  hold(epoch: number, recipe: Recipe, batches: readonly Batch[]): void {
    this.append({ epoch, held: recipe }, batches);
    this.held = recipe;
  }

  /** The draft must have all the held rows. */
  publish(epoch: number, finished: Finished): void {
    // A record without its draft means that the file was published, so the draft's name must reach the disk first.
    syncFolder(this.folder);
    this.append({ epoch, ...finished }, []);
    const [first, end] = [Math.max(this.base, 1), this.newest];
    [this.base, this.held] = [end, undefined];
    this.reveal(this.draftsOf(finished));
    // A fast trigger leaves thousands of records, and deleting them here would hold up the next epoch for seconds.
    this.pruning = this.pruning.then(async () => {
      // One that cannot be deleted now does no harm, and `tidy` reports it.
      for (let number = first; number < end; number++)
        await unlink(pathOf(this.folder, number, 'log')).catch(() => undefined);
    });
  }

  /** Settles once no record is left that is of no more use. */
  async tidy(): Promise<void> {
    await this.pruning;
    this.prune();
  }

  private append(entry: Entry, batches: readonly Batch[]): void {
    writeSealed(pathOf(this.folder, this.newest + 1, 'new'), KIND, entry, batches);
    this.confirm(++this.newest);
    this.lastEpoch = entry.epoch;
  }

  /** This needs no sync, since the record counts under either name. */
  private confirm(number: number): void {
    withFile(this.folder, () => renameSync(pathOf(this.folder, number, 'new'), pathOf(this.folder, number, 'log')));
  }

  private draftsOf(finished: Finished): DraftedFile[] {
    const draft = pathOf(this.folder, this.base, 'draft');
    if ('file' in finished) return [{ ...finished.file, draft }];
    return finished.files.map((file, index) => ({ ...file, draft: join(draft, String(index)) }));
  }

  private reveal(files: readonly DraftedFile[]): void {
    const changed = new Set([this.output]);
    for (const { draft, name } of files) {
      const target = join(this.output, name);
      // An empty partition folder may have been tidied away since its rows came.
      withFile(target, () => mkdirSync(dirname(target), { recursive: true }));
      withFile(target, () => renameSync(draft, target));
      for (let above = dirname(name); above !== '.'; above = dirname(above)) changed.add(join(this.output, above));
    }
    changed.forEach(syncFolder);
    this.remove(this.base, 'draft');
  }

  private prune(): void {
    for (const { number, stage } of contents(this.folder)) if (number < this.base) this.remove(number, stage);
  }

  private remove(number: number, stage: Stage): void {
    withFile(this.folder, () => rmSync(pathOf(this.folder, number, stage), { recursive: true, force: true }));
  }

  private read(number: number): Sealed<Entry> {
    const path = pathOf(this.folder, number, 'log');
    const record = readSealed<Entry>(path, KIND);
    if (record) return record;
    throw this.damaged(path);
  }

  private damaged(file: string): SluiceError {
    const remedy = 'Restore it from a backup, or write to a new folder with a new checkpoint.';
    return errorAt('CORRUPT_CHECKPOINT', { file }, `this file of committed output is damaged or missing. ${remedy}`);
  }
}
