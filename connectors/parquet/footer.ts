// Reads a file's footer into plain data.
import { errorAt, messageOf, SluiceError } from '../../src/errors.js';
import { type FileInfo, InputFile } from '../files/input-file.js';
import { type FileColumn, fileColumns } from './schema.js';
import { type ColumnMetaData, decode, MAGIC, type Statistics } from './thrift.js';

/** One column's pages in one row group. */
export interface ColumnChunk {
  readonly start: number;
  readonly length: number;
  readonly uncompressedLength: number;
  readonly codec: number;
  readonly statistics: Statistics | undefined;
}

export interface RowGroup {
  readonly rows: number;
  readonly chunks: readonly ColumnChunk[];
}

export interface ParquetFile extends FileInfo {
  readonly columns: readonly FileColumn[];
  readonly groups: readonly RowGroup[];
}

/** What is not already a clear error came from decoding bytes that are not what they should be. */
export function asCorruption(error: unknown, place: { file: string; column?: string }): SluiceError {
  if (error instanceof SluiceError)
    return error.place.file === undefined ? errorAt(error.code, place, error.message) : error;
  return errorAt('CORRUPT_FILE', place, `the Parquet file is damaged (${messageOf(error)}). Get it again.`);
}

export function readFooter(info: FileInfo): ParquetFile {
  try {
    const [metadata] = decode('FileMetaData', InputFile.use(info, footerBytes));
    const groups = metadata.row_groups.map(({ num_rows: rows, columns }) => ({
      rows: Number(rows),
      chunks: columns.map(({ meta_data: chunk }) => columnChunk(chunk)),
    }));
    return { ...info, columns: fileColumns(metadata.schema, info.path), groups };
  } catch (error) {
    throw asCorruption(error, { file: info.path });
  }
}

function footerBytes(input: InputFile): Buffer {
  const { path: file, size } = input.info;
  const [head, tail] = [input.read(0, 4).toString('latin1'), input.read(Math.max(0, size - 8), 8)];
  if (head === 'PARE') throw errorAt('UNSUPPORTED_FEATURE', { file }, 'the Parquet file is encrypted.');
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
  return input.read(size - 8 - length, length);
}

function columnChunk(chunk: ColumnMetaData): ColumnChunk {
  // Some writers put 0 for an offset that does not apply.
  const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset].map(Number).filter((offset) => offset > 0);
  const statistics = chunk.statistics ?? undefined;
  return {
    start: offsets.length > 0 ? Math.min(...offsets) : 0,
    length: Number(chunk.total_compressed_size),
    uncompressedLength: Number(chunk.total_uncompressed_size),
    codec: chunk.codec,
    statistics,
  };
}
