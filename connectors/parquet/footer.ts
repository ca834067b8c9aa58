// Reads a file's footer into plain data.
import { decodeText } from '../../src/compute/bytes.js';
import { errorAt, messageOf, SluiceError } from '../../src/errors.js';
import type { Nanoseconds } from '../columnar/nanoseconds.js';
import { type FileInfo, InputFile } from '../files/input-file.js';
import { CompactReader } from './compact-protocol.js';
import { checkLimit } from './limits.js';
import { type FileColumn, fileColumns } from './schema.js';
import { sparkSchemaIn } from './spark-schema.js';
import { decode, type KeyValue, MAGIC, type SchemaElement, type Statistics } from './thrift.js';

/** One column's pages in one row group. */
export interface ColumnChunk {
  readonly start: number;
  readonly length: number;
  readonly uncompressedLength: number;
  /** How many levels it has: one for each value, null or empty list. */
  readonly values: number;
  readonly codec: number;
  readonly statistics: Statistics | undefined;
}

export interface RowGroup {
  readonly rows: number;
  readonly uncompressedLength: number;
  /** Where each chunk is described in the footer. Most are never asked for, and so never decoded. */
  readonly chunks: readonly number[];
}

export interface ParquetFile extends FileInfo {
  readonly columns: readonly FileColumn[];
  readonly groups: readonly RowGroup[];
  readonly footer: Uint8Array;
  /** What Arrow's writers add: an IPC message in Base64. */
  readonly arrowSchema: Uint8Array | undefined;
}

const MISSING = 'part of its metadata is missing';

/** What is not already a clear error came from decoding bytes that are not what they should be. */
export function asCorruption(error: unknown, place: { file: string; column?: string }): SluiceError {
  if (error instanceof SluiceError)
    return error.place.file === undefined ? errorAt(error.code, place, error.message) : error;
  // Thrift's structures leave null in a required field that is absent.
  const cause = error instanceof TypeError ? MISSING : messageOf(error);
  return errorAt('CORRUPT_FILE', place, `the Parquet file is damaged (${cause}). Get it again.`);
}

/** Ids from parquet.thrift. */
const FIELD = { schema: 2, rowGroups: 4, keyValues: 5, columns: 1, totalByteSize: 2, numRows: 3 } as const;

export function readFooter(info: FileInfo, nanoseconds: Nanoseconds): ParquetFile {
  try {
    const footer = InputFile.use(info, footerBytes);
    const reader = new CompactReader(footer);
    let [schema, groups]: [SchemaElement[], RowGroup[] | undefined] = [[], undefined];
    let entries: KeyValue<Uint8Array>[] = [];
    reader.readFields({
      [FIELD.keyValues]: () => (entries = reader.readList(() => decode('KeyValue', reader))),
      [FIELD.schema]: () => (schema = reader.readList(() => decode('SchemaElement', reader))),
      [FIELD.rowGroups]: () => (groups = reader.readList(() => readRowGroup(reader))),
    });
    const columns = fileColumns(schema, nanoseconds, entries.map(sparkSchemaIn).find(Boolean));
    const arrowSchema = entries.find(({ key }) => decodeText(key) === 'ARROW:schema')?.value ?? undefined;
    return { ...info, columns, groups: required<RowGroup[]>(groups), footer, arrowSchema };
  } catch (error) {
    throw asCorruption(error, { file: info.path });
  }
}

function footerBytes(input: InputFile): Buffer {
  const { path: file, size } = input.info;
  const [head, tail] = [input.read(0, 4).toString('latin1'), input.read(Math.max(0, size - 8), 8)];
  if (head === 'PARE')
    throw errorAt('UNSUPPORTED_FEATURE', { file }, 'the Parquet file is encrypted. Decrypt it first.');
  if (!MAGIC.startsWith(head))
    throw errorAt('CORRUPT_FILE', { file }, 'this is not a Parquet file. Check the path and the format.');
  if (size < 12 || tail.toString('latin1', 4) !== MAGIC) {
    throw errorAt(
      'TRUNCATED_FILE',
      { file },
      'the Parquet file is cut off, or is still being written. Download or copy it again.',
    );
  }
  const length = tail.readUInt32LE(0);
  if (length > size - 12) throw new Error('its footer is longer than the file');
  checkLimit('bytes in the footer', length);
  return input.read(size - 8 - length, length);
}

function readRowGroup(reader: CompactReader): RowGroup {
  const group: { -readonly [Key in keyof RowGroup]?: RowGroup[Key] } = {};
  reader.readFields({
    [FIELD.columns]: () => (group.chunks = reader.readList(() => reader.skipStruct())),
    [FIELD.totalByteSize]: () => (group.uncompressedLength = reader.readI64()),
    [FIELD.numRows]: () => (group.rows = reader.readI64()),
  });
  return {
    rows: sizeOf(group.rows),
    uncompressedLength: sizeOf(group.uncompressedLength),
    chunks: required(group.chunks),
  };
}

export function columnChunk(file: ParquetFile, group: RowGroup, column: FileColumn): ColumnChunk {
  try {
    const chunk = decode(
      'ColumnChunk',
      new CompactReader(file.footer, required(group.chunks.at(column.chunk))),
    ).meta_data;
    const values = sizeOf(chunk.num_values);
    if (values < group.rows) throw new Error('a column has too few rows');
    // Some writers put 0 for an offset that does not apply.
    const offsets = [chunk.dictionary_page_offset ?? 0, chunk.data_page_offset].filter((offset) => offset > 0);
    return {
      start: offsets.length > 0 ? Math.min(...offsets) : 0,
      length: sizeOf(chunk.total_compressed_size),
      uncompressedLength: sizeOf(chunk.total_uncompressed_size),
      values,
      codec: chunk.codec,
      statistics: chunk.statistics ?? undefined,
    };
  } catch (error) {
    throw asCorruption(error, { file: file.path, column: column.name });
  }
}

export function isBlank(file: ParquetFile, column: FileColumn): boolean {
  return file.groups.every(
    (group) =>
      group.rows === 0 || (column.leaf && columnChunk(file, group, column).statistics?.null_count === group.rows),
  );
}

function required<T>(value: T | null | undefined): T {
  if (value === null || value === undefined) throw new Error(MISSING);
  return value;
}

function sizeOf(stored: number | undefined): number {
  if (!Number.isSafeInteger(required(stored)) || required(stored) < 0) throw new Error('a size is out of range');
  return required(stored);
}
