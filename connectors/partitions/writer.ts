// Writes one task's rows into a folder for each key. Rows wait in a store until the end, and are then written a folder
// at a time, so a task has two files open and one encoder, and makes one file in a folder, however the rows arrive.
import { randomUUID } from 'node:crypto';
import { mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { BatchWriter } from '../../src/compute/batch-writer.js';
import { type Batch, selectColumns } from '../../src/compute/batch.js';
import { type Datum, datumAt } from '../../src/compute/datum.js';
import { KeyShape, KeyTable } from '../../src/compute/keys/key-table.js';
import { identityRows } from '../../src/compute/take.js';
import { formatDatum } from '../../src/compute/text/format.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { type ErrorCode, quoted, SluiceError } from '../../src/errors.js';
import { sessionZone, type Settings } from '../../src/settings.js';
import { withFile } from '../../src/storage/io-error.js';
import type { Field } from '../../src/types/data-type.js';
import { formatFolderName } from './folder-name.js';
import type { PartitionLayout } from './layout.js';
import { namesCollide } from './merge.js';
import { RowStore } from './row-store.js';
import { parseValue } from './values.js';

const MAX_NAME_BYTES = 255;

export class PartitionWriter implements BatchWriter {
  private readonly keys: KeyTable;
  /** For each key, relative to `folder`. */
  private readonly paths: string[] = [];
  private readonly store: RowStore;
  private readonly zone: Zone;
  private current: BatchWriter | undefined;
  private closed = false;

  constructor(
    private readonly folder: string,
    private readonly layout: PartitionLayout,
    settings: Settings,
    private readonly openFileIn: (folder: string) => Promise<BatchWriter>,
  ) {
    this.zone = sessionZone(settings);
    this.keys = new KeyTable(new KeyShape(layout.keys.fields.map(({ type }) => type)));
    const types = layout.stored.fields.map(({ type }) => type);
    this.store = new RowStore(join(folder, `.rows-${randomUUID()}`), types, settings);
  }

  write(batch: Batch): void {
    const { keys, stored } = this.layout;
    const groups = this.keys.insert(selectColumns(batch, keys.positions)).slice();
    const known = this.paths.length;
    if (this.keys.size > known) {
      const fresh = this.keys.keys(identityRows(this.keys.size - known).map((row) => known + row));
      for (let row = 0; known + row < this.keys.size; row++)
        this.paths.push(join(...keys.fields.map((field, at) => folderName(field, datumAt(fresh[at], row), this.zone))));
    }
    this.store.add(selectColumns(batch, stored.positions), groups, this.keys.size);
  }

  async finish(): Promise<void> {
    const rowsOf = this.store.drain();
    for (const [group, path] of this.paths.entries()) {
      const file = (this.current = await this.openFileIn(this.makeFolder(path)));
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

  private makeFolder(path: string): string {
    const folder = join(this.folder, path);
    withFile(folder, () => mkdirSync(folder, { recursive: true }));
    // Where names have no case, `k=A` would silently join `k=a`.
    const actual = withFile(folder, () => realpathSync.native(folder));
    if (!actual.normalize().endsWith(path.normalize())) throw namesCollide(folder);
    return folder;
  }
}

/** Refuses a value that would not be read back as it is. */
function folderName({ name: column, type }: Field, value: Datum, zone: Zone): string {
  const text = value === null ? null : formatDatum(value, type, zone);
  const refuse = (code: ErrorCode, problem: string): never => {
    throw new SluiceError(code, `The partition column ${quoted(column)} holds ${problem}`, { place: { column } });
  };
  if (text === '')
    refuse(
      'INVALID_ARGUMENT',
      "an empty string, which Spark's folders cannot tell from null. Replace it, as with nullif.",
    );
  if (text !== null && type.kind === 'timestamp' && parseValue(text, type, zone) !== value)
    refuse('INVALID_ARGUMENT', `${text}, which occurs twice in the session's time zone. Write with the time zone UTC.`);
  const name = formatFolderName({ column, text });
  if (Buffer.byteLength(name) > MAX_NAME_BYTES)
    refuse(
      'LIMIT_EXCEEDED',
      `${quoted(text ?? 'null')}, and a folder's name can have ${MAX_NAME_BYTES} bytes. Shorten it.`,
    );
  return name;
}
