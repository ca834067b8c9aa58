// Gives each column of a record batch its buffers. A buffer is read only when, and as far as, it is asked for.
import { viewOf } from '../../src/compute/bytes.js';
import { type Decompressor, decompressorOf } from '../codecs.js';
import type { InputFile } from '../files/input-file.js';
import type { Message } from './file-index.js';
import type { FlatTable } from './flat-table.js';
import type { ArrowColumn } from './schema.js';

/** Gives a copy, so that it is aligned and can be handed to another thread. */
export type BufferReader = (start: number, length: number) => Uint8Array;

export interface StoredColumn {
  readonly column: ArrowColumn;
  readonly length: number;
  readonly hasNulls: boolean;
  readonly buffers: readonly BufferReader[];
  readonly children: readonly StoredColumn[];
}

const CODECS = ['lz4', 'zstd'] as const;
/** ZSTD, at its best, holds 128 KiB in 4 bytes. */
const MAX_RATIO = 1 << 15;
const MAX_LENGTH = 2 ** 31 - 1;

export function openRecordBatch(
  input: InputFile,
  { bodyStart, end }: Message,
  header: FlatTable,
  columns: readonly ArrowColumn[],
): { length: number; columns: StoredColumn[] } {
  const compression = header.table(3)?.integer(0, 1);
  if (compression !== undefined && compression >= CODECS.length) throw new RangeError('its compression is unknown');
  const codec = compression === undefined ? undefined : decompressorOf(CODECS[compression]);
  const [lengths, nulls, viewBuffers] = [header.sizes(1, 2, 0), header.sizes(1, 2, 1), header.sizes(4, 1, 0)];
  const sizes = header.sizes(2, 2, 1);
  const buffers = header.sizes(2, 2, 0).map((offset, index) => {
    if (bodyStart + offset + sizes[index] > end) throw new RangeError('a buffer runs past the end of its batch');
    const stored = fileReader(input, bodyStart + offset, sizes[index]);
    return codec && sizes[index] > 0 ? inflating(stored, sizes[index], codec) : stored;
  });
  let [nextNode, nextBuffer, nextView] = [0, 0, 0];
  const place = (column: ArrowColumn): StoredColumn => {
    const [node, first] = [nextNode++, nextBuffer];
    nextBuffer += column.buffers + (column.storage.kind === 'views' ? viewBuffers[nextView++] : 0);
    const own = buffers.slice(first, nextBuffer);
    const children = column.children.map(place);
    return { column, length: lengths[node], hasNulls: nulls[node] > 0, buffers: own, children };
  };
  const [length, placed] = [header.integer(0, 8), columns.map(place)];
  if (nextNode !== lengths.length || nextBuffer !== buffers.length)
    throw new RangeError('a batch does not have the columns of the schema');
  if (length > MAX_LENGTH || placed.some((column) => column.length !== length))
    throw new RangeError('the columns of a batch differ in length');
  return { length, columns: placed };
}

function checkRange(start: number, length: number, size: number): void {
  if (!(start >= 0 && length >= 0 && start + length <= size)) throw new RangeError('a buffer is too short');
}

function fileReader(input: InputFile, position: number, size: number): BufferReader {
  return (start, length) => {
    checkRange(start, length, size);
    const bytes = new Uint8Array(length);
    input.readInto(bytes, position + start);
    return bytes;
  };
}

/** A compressed buffer starts with its full length, or with -1 if compressing it was not worth while. */
function inflating(stored: BufferReader, size: number, codec: Decompressor): BufferReader {
  const open = (): BufferReader => {
    const full = Number(viewOf(stored(0, 8)).getBigInt64(0, true));
    if (full === -1) return (start, length) => stored(start + 8, length);
    if (full < 0 || full > MAX_RATIO * size) throw new RangeError('a compressed buffer has an impossible length');
    if (full > MAX_LENGTH) throw new RangeError('a compressed buffer holds more than 2 GiB');
    const bytes = full === 0 ? new Uint8Array(0) : codec.decompress(stored(8, size - 8), full);
    if (bytes.length !== full) throw new RangeError('a compressed buffer has the wrong length');
    return (start, length) => {
      checkRange(start, length, full);
      return new Uint8Array(bytes.subarray(start, start + length));
    };
  };
  let read: BufferReader | undefined;
  return (start, length) => (read ??= open())(start, length);
}
