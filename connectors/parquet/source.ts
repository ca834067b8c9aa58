import { FRESH_MEMORY } from '../../src/compute/batch-memory.js';
import type { Batch } from '../../src/compute/batch.js';
import { flag, parseOptions } from '../../src/options.js';
import type { ReadContext, ScanRequest, Source } from '../../src/plan/connector.js';
import { sessionZone } from '../../src/settings.js';
import type { Field } from '../../src/types/data-type.js';
import { checkReadable, findColumn, tableOf } from '../columnar/merge-schemas.js';
import { NANOSECONDS } from '../columnar/nanoseconds.js';
import { dealOut } from '../files/deal-out.js';
import { type FileInfo, InputFile } from '../files/input-file.js';
import { describeFiles, listFiles, totalSize } from '../files/list-files.js';
import { Converters } from './convert.js';
import { FieldReader } from './field-reader.js';
import {
  asCorruption,
  columnChunk,
  type ColumnChunk,
  isBlank,
  type ParquetFile,
  readFooter,
  type RowGroup,
} from './footer.js';
import { pruned } from './prune.js';
import { type FileColumn, leafColumns } from './schema.js';
import { mayMatch } from './statistics.js';

/** What a task reads of one file. Its columns are those of the scan, or absent where it lacks one. */
export interface FileShare {
  readonly file: FileInfo;
  readonly columns: readonly (FileColumn | undefined)[];
  readonly groups: GroupShare[];
}

interface GroupShare {
  readonly rows: number;
  /** For each column, the chunks of its plain values. */
  readonly chunks: readonly (readonly ColumnChunk[])[];
  /** Its share of the file's size, for reporting progress. */
  readonly bytes: number;
}

export const READ_OPTIONS = { mergeSchema: flag(true), nanoseconds: NANOSECONDS };

/** A row of one small column still takes about this much memory, however well it is compressed. */
const BYTES_PER_VALUE = 4;

/** Keeps batches small when a table is wide, or its lists or strings are long. */
const MAX_BATCH = { values: 1 << 19, bytes: 8 << 20 };

export const parquetSource: Source<readonly ParquetFile[], readonly FileShare[]> = {
  async open({ paths, options, fields: given }, context) {
    const { nanoseconds } = parseOptions('parquet', options, READ_OPTIONS);
    const listed = await listFiles(paths);
    const bytes = totalSize(listed);
    context.expect(bytes);
    const { fields, files } = tableOf(
      listed.map((file) => readFooter(file, nanoseconds)),
      given,
      isBlank,
    );
    if (files.length > 1 && files.some(({ arrowSchema }) => arrowSchema))
      (await import('./durations.js')).checkDurationUnits(files, fields);
    const groups = files.flatMap((file) => file.groups);
    const expansion = groups.reduce((total, group) => total + decodedSize(group), 0) / bytes;
    return {
      format: 'parquet',
      label: describeFiles(files),
      fields,
      bytes,
      expansion,
      rows: groups.reduce((total, { rows }) => total + rows, 0),
      maxParts: groups.length,
      handle: files,
    };
  },

  split(files, scan, count, settings) {
    const converters = new Converters(sessionZone(settings));
    const groups = files.flatMap((file) => {
      const share = shareOf(file, scan, converters);
      return share.groups.map((group) => ({ share, group }));
    });
    return dealOut(groups, count, ({ group }) => group.rows).map((run) => {
      const shares = new Map<FileShare, FileShare>();
      for (const { share, group } of run) {
        if (!shares.has(share)) shares.set(share, { ...share, groups: [] });
        shares.get(share)?.groups.push(group);
      }
      return [...shares.values()];
    });
  },

  *read(shares, scan, context) {
    const converters = new Converters(sessionZone(context.settings));
    for (const share of shares) yield* readShare(share, scan.fields, converters, context);
  },
};

function decodedSize({ rows, chunks, uncompressedLength }: RowGroup): number {
  return Math.max(uncompressedLength, rows * chunks.length * BYTES_PER_VALUE);
}

/** The parts of a file's column that a scan needs. */
function columnToRead(file: ParquetFile, { name, type }: Field): FileColumn | undefined {
  const whole = findColumn(file, name);
  const column = whole && pruned(whole, type);
  if (column) checkReadable(file, column);
  return column;
}

/** A row group that the statistics rule out stays in the list with no rows, so that its bytes are reported. */
function shareOf(file: ParquetFile, { fields, predicates }: ScanRequest, converters: Converters): FileShare {
  const columns = fields.map((field) => columnToRead(file, field));
  const leaves = columns.map((column) => (column ? leafColumns(column) : []));
  const readsNothing = columns.every((column) => !column);
  const totalRows = file.groups.reduce((total, { rows }) => total + rows, 0);
  const groups = file.groups.map((group) => {
    const { rows } = group;
    const chunks = leaves.map((parts) => parts.map((column) => columnChunk(file, group, column)));
    // With no column to read, only this shows that the number of rows is damaged.
    if (readsNothing && group.chunks.length > 0) columnChunk(file, group, file.columns[0]);
    const wanted = predicates.every((predicate) => {
      const [leaf, statistics] = [columns[predicate.column]?.leaf, chunks[predicate.column].at(0)?.statistics];
      return (
        !leaf ||
        !statistics ||
        mayMatch(predicate, statistics, rows, leaf, converters.get(leaf, fields[predicate.column].type))
      );
    });
    const sendable = chunks.map((parts) => parts.map((chunk) => ({ ...chunk, statistics: undefined })));
    return { rows: wanted ? rows : 0, chunks: sendable, bytes: (file.size * rows) / Math.max(totalRows, 1) };
  });
  return { file: { path: file.path, size: file.size, listedMtime: file.listedMtime }, columns, groups };
}

function rowsPerBatch(rows: number, chunks: GroupShare['chunks']): number {
  let [values, bytes] = [0, 0];
  for (const parts of chunks) {
    // A column that the file lacks still takes room, as nulls.
    if (parts.length === 0) values += rows;
    for (const chunk of parts) [values, bytes] = [values + chunk.values, bytes + chunk.uncompressedLength];
  }
  return Math.ceil(rows * Math.min(MAX_BATCH.values / values, MAX_BATCH.bytes / bytes));
}

function* readShare(
  share: FileShare,
  fields: readonly Field[],
  converters: Converters,
  context: ReadContext,
): Generator<Batch> {
  const { memory = FRESH_MEMORY } = context;
  const input = new InputFile(share.file);
  const place = { file: share.file.path, column: '' };
  try {
    const readers = fields.map(
      (field, index) => new FieldReader(input, field, share.columns[index], converters, memory),
    );
    const fromEach = <T>(action: (reader: FieldReader) => T): T[] =>
      readers.map((reader, index) => {
        place.column = fields[index].name;
        return action(reader);
      });
    for (const { rows, chunks, bytes } of share.groups) {
      if (rows === 0) {
        context.advance(bytes);
        continue;
      }
      for (const [index, reader] of readers.entries()) {
        place.column = fields[index].name;
        reader.start(chunks[index]);
      }
      const most = Math.min(context.settings.batchRows, rowsPerBatch(rows, chunks));
      for (let left = rows; left > 0;) {
        // Ending where a page does saves joining it to the next, unless that leaves the batch small.
        const pageEnds = fromEach((reader) => reader.rowsInPage()).filter((inPage) => 2 * inPage >= most);
        const length = pageEnds.reduce((least, inPage) => Math.min(least, inPage), Math.min(most, left));
        left -= length;
        memory.restart();
        context.advance((bytes * length) / rows);
        yield { length, columns: fromEach((reader) => reader.read(length, left === 0)), memory: context.memory };
      }
    }
  } catch (error) {
    throw asCorruption(error, place);
  } finally {
    input.close();
  }
}
