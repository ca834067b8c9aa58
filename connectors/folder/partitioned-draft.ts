// Hidden output with a file for each partition folder.
import { mkdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Batch } from '../../src/compute/batch.js';
import { errorAt } from '../../src/errors.js';
import type { Settings } from '../../src/settings.js';
import { withFile } from '../../src/storage/io-error.js';
import { syncFolder } from '../../src/storage/sealed-file.js';
import { partitionLayout } from '../partitions/layout.js';
import { PartitionWriter } from '../partitions/writer.js';
import { type Draft, FileDraft, type Finished, type FinishedFile } from './draft.js';
import type { Recipe } from './formats.js';

export class PartitionedDraft implements Draft {
  private readonly writer: PartitionWriter;
  private readonly files: FinishedFile[] = [];
  private epoch = 0;
  private closed = false;

  constructor(
    private readonly path: string,
    output: string,
    recipe: Recipe,
    settings: Settings,
  ) {
    const layout = partitionLayout(recipe.fields, recipe.partitionBy ?? []);
    const stored = { ...recipe, fields: layout.stored.fields };
    withFile(path, () => mkdirSync(path));
    this.writer = new PartitionWriter(
      output,
      layout,
      { ...settings, timeZone: recipe.timeZone },
      async (folder) => {
        const draft = await FileDraft.open(join(path, String(this.files.length)), stored, settings);
        return {
          write: (batch) => draft.write(batch),
          finish: () => {
            const { name, sha256 } = draft.finish(this.epoch).file;
            this.files.push({ name: [...relative(output, folder).split(sep), name].join('/'), sha256 });
          },
          close: () => draft.close(),
        };
      },
      path,
    );
  }

  write(batch: Batch): void {
    this.writer.write(batch);
  }

  async finish(epoch: number): Promise<Finished> {
    this.epoch = epoch;
    await this.writer.finish();
    // A writer that is closed stops early, and what it has made must not pass for all the rows.
    if (this.closed) throw errorAt('IO_FAILED', { file: this.path }, 'the query ended while this was written.');
    syncFolder(this.path);
    return { files: this.files };
  }

  close(): void {
    this.closed = true;
    this.writer.close();
  }
}
