// Writes one task's rows into a folder for each key. Rows wait in a store until the end, and are then written a folder
// at a time, so a task has two files open and one encoder, and makes one file in a folder, however the rows arrive.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { BatchWriter } from '../../src/compute/batch-writer.js';
import { type Batch, selectColumns } from '../../src/compute/batch.js';
import { sessionZone, type Settings } from '../../src/settings.js';
import { PartitionFolders } from './folders.js';
import type { PartitionLayout } from './layout.js';
import { RowStore } from './row-store.js';

export class PartitionWriter implements BatchWriter {
  private readonly folders: PartitionFolders;
  private readonly store: RowStore;
  private current: BatchWriter | undefined;
  private closed = false;

  /** Rows that wait on disk do so in `scratch`. */
  constructor(
    folder: string,
    private readonly layout: PartitionLayout,
    settings: Settings,
    private readonly openFileIn: (folder: string) => Promise<BatchWriter>,
    scratch: string = folder,
  ) {
    this.folders = new PartitionFolders(folder, layout.keys, sessionZone(settings));
    const types = layout.stored.fields.map(({ type }) => type);
    this.store = new RowStore(join(scratch, `.rows-${randomUUID()}`), types, settings);
  }

  write(batch: Batch): void {
    const groups = this.folders.place(batch);
    this.store.add(selectColumns(batch, this.layout.stored.positions), groups, this.folders.paths.length);
  }

  async finish(): Promise<void> {
    const rowsOf = this.store.drain();
    for (const [group, path] of this.folders.paths.entries()) {
      const file = (this.current = await this.openFileIn(path));
      if (this.isClosed()) return;
      for (const batch of rowsOf(group)) {
        file.write(batch);
        // Lets a cancellation in.
        await nextTurn();
        if (this.isClosed()) return;
      }
      await file.finish();
    }
    this.store.close();
  }

  close(): void {
    this.closed = true;
    this.current?.close();
    this.store.close();
  }

  private isClosed(): boolean {
    return this.closed;
  }
}
