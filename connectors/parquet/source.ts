import { type Batch, pieces, type Vector } from '../../src/compute/batch.js';
import { SluiceError } from '../../src/errors.js';
import { flag, parseOptions } from '../../src/options.js';
import type { ReadContext, ScanRequest, Source } from '../../src/plan/connector.js';
import { sessionZone } from '../../src/settings.js';
import { type Field, sqlName } from '../../src/types/data-type.js';
import { dealOut } from '../files/deal-out.js';
import { type FileInfo, InputFile } from '../files/input-file.js';
import { describeFiles, listFiles, totalSize } from '../files/list-files.js';
import { Converters } from './convert.js';
import { FieldReader, leafColumns } from './field-reader.js';
import { asCorruption, columnChunk, type ColumnChunk, type ParquetFile, readFooter, type RowGroup } from './footer.js';
import { checkGivenSchema, findColumn, mergeSchemas } from './merge-schemas.js';
import { type FileColumn, hasRepetition } from './schema.js';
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

export const READ_OPTIONS = { mergeSchema: flag(true) };

/** A row of one small column still takes about this much memory, however well it is compressed. */
const BYTES_PER_VALUE = 4;

/** Keeps the batches of a wide table to a few megabytes. */
const MAX_BATCH_VALUES = 1 << 19;

export const parquetSource: Source<readonly ParquetFile[], readonly FileShare[]> = {
  async open({ paths, options, fields: given }, context) {
    parseOptions('parquet', options, READ_OPTIONS);
    const listed = await listFiles(paths);
    const bytes = totalSize(listed);
    context.expect(bytes);
    const files = listed.map(readFooter);
    if (given) checkGivenSchema(given, files);
    const groups = files.flatMap((file) => file.groups);
    const expansion = groups.reduce((total, group) => total + decodedSize(group), 0) / bytes;
    const fields = given ?? mergeSchemas(files);
    return {
      format: 'parquet',
      label: describeFiles(files),
      fields,
      bytes,
      expansion,
      maxParts: groups.length,
      handle: files,
    };
  },

  split(files, scan, count, settings) {
    const nested = scan.fields.find(({ type }) => hasRepetition(type));
    if (nested) {
      const problem = `The column ${nested.name} is ${sqlName(nested.type)}, and arrays and maps cannot be read. Drop it first.`;
      throw new SluiceError('UNSUPPORTED_FEATURE', problem, { place: { column: nested.name } });
    }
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

  async *read(shares, scan, context) {
    const converters = new Converters(sessionZone(context.settings));
    for (const share of shares) yield* readShare(share, scan.fields, converters, context);
  },
};

function decodedSize({ rows, chunks, uncompressedLength }: RowGroup): number {
  return Math.max(uncompressedLength, rows * chunks.length * BYTES_PER_VALUE);
}

/** A row group that the statistics rule out stays in the list with no rows, so that its bytes are reported. */
function shareOf(file: ParquetFile, { fields, predicates }: ScanRequest, converters: Converters): FileShare {
  const columns = fields.map(({ name }) => findColumn(file, name));
  const leaves = columns.map((column) => (column ? leafColumns(column) : []));
  const totalRows = file.groups.reduce((total, { rows }) => total + rows, 0);
  const groups = file.groups.map((group) => {
    const { rows } = group;
    const chunks = leaves.map((parts) => parts.map((column) => columnChunk(file, group, column)));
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

async function* readShare(
  share: FileShare,
  fields: readonly Field[],
  converters: Converters,
  context: ReadContext,
): AsyncGenerator<Batch> {
  const input = new InputFile(share.file);
  const place = { file: share.file.path, column: '' };
  try {
    const readers = fields.map((field, index) => new FieldReader(input, field, share.columns[index], converters));
    const readColumn = (reader: FieldReader, index: number, length: number): Vector => {
      place.column = fields[index].name;
      return reader.read(length);
    };
    for (const { rows, chunks, bytes } of share.groups) {
      if (rows === 0) {
        context.advance(bytes);
        continue;
      }
      for (const [index, reader] of readers.entries()) {
        place.column = fields[index].name;
        await reader.start(chunks[index]);
      }
      for (const [, length] of pieces(
        rows,
        Math.min(context.settings.batchRows, Math.ceil(MAX_BATCH_VALUES / fields.length)),
      )) {
        context.advance((bytes * length) / rows);
        yield { length, columns: readers.map((reader, index) => readColumn(reader, index, length)) };
      }
    }
  } catch (error) {
    throw asCorruption(error, place);
  } finally {
    input.close();
  }
}
