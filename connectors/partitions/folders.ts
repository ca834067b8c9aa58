// Finds the partition folder of each row, and makes it.
import { mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { type Batch, selectColumns } from '../../src/compute/batch.js';
import { type Datum, datumAt } from '../../src/compute/datum.js';
import { KeyShape, KeyTable } from '../../src/compute/keys/key-table.js';
import { identityRows } from '../../src/compute/take.js';
import { formatDatum } from '../../src/compute/text/format.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { type ErrorCode, quoted, SluiceError } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';
import type { Field } from '../../src/types/data-type.js';
import { formatFolderName } from './folder-name.js';
import type { PartitionLayout } from './layout.js';
import { namesCollide } from './merge.js';
import { parseValue } from './values.js';

const MAX_NAME_BYTES = 255;

export class PartitionFolders {
  /** In the order in which they were met. */
  readonly paths: string[] = [];
  private readonly table: KeyTable;

  constructor(
    private readonly root: string,
    private readonly keys: PartitionLayout['keys'],
    private readonly zone: Zone,
  ) {
    this.table = new KeyTable(new KeyShape(keys.fields.map(({ type }) => type)));
  }

  /** For each row, an index into `paths`. A folder exists from when its first row is met. */
  place(batch: Batch): Int32Array {
    const { table, keys, paths, zone } = this;
    const [known, groups] = [paths.length, table.insert(selectColumns(batch, keys.positions)).slice()];
    if (table.size === known) return groups;
    const fresh = table.keys(identityRows(table.size - known).map((row) => known + row));
    for (let row = 0; known + row < table.size; row++)
      paths.push(this.make(join(...keys.fields.map((field, at) => folderName(field, datumAt(fresh[at], row), zone)))));
    return groups;
  }

  private make(path: string): string {
    const folder = join(this.root, path);
    withFile(folder, () => mkdirSync(folder, { recursive: true }));
    // Where names have no case, `k=A` would silently join `k=a`. A link may lead to any name.
    const actual = withFile(folder, () => realpathSync.native(folder)).normalize();
    const own = path.normalize();
    if (!actual.endsWith(own) && actual.toUpperCase().endsWith(own.toUpperCase())) throw namesCollide(folder);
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
