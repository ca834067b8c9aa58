// Encodes one column's pages: version 1, PLAIN, which every reader understands.
import { bytesOf, layoutOf, type Vector } from '../../src/compute/batch.js';
import { bitmapBytes } from '../../src/compute/bitmap.js';
import { boundsFinder } from '../../src/compute/bounds.js';
import { ByteBuffer } from '../../src/compute/bytes.js';
import { concat } from '../../src/compute/concat.js';
import { type Datum, datumAt, vectorOf } from '../../src/compute/datum.js';
import { takeOrNull } from '../../src/compute/take.js';
import { isFloating } from '../../src/types/data-type.js';
import type { Codec } from '../codecs.js';
import type { OutputFile } from '../files/output-file.js';
import { checkLimit } from './limits.js';
import { checksumOf } from './pages.js';
import type { Shred } from './shred.js';
import { type ColumnMetaData, encode, Encoding, PageType, Physical } from './thrift.js';
import type { WrittenLeaf } from './written-schema.js';

/** Longer bounds would only bloat the footer. */
const MAX_BOUND_BYTES = 256;

export class ColumnWriter {
  private chunk: OpenChunk = this.openChunk();

  constructor(
    private readonly leaf: WrittenLeaf,
    private readonly codec: Codec,
    private readonly codecNumber: number,
  ) {}

  addPage({ length, levels, values: present }: Shred): void {
    const { chunk } = this;
    const sizedLevels = levels.flatMap((runs) => [bytesOf(Int32Array.of(runs.length)), runs]);
    const body = Buffer.concat([...sizedLevels, plainBytes(present, this.leaf.physical)]);
    checkLimit('bytes in a page', body.length);
    checkLimit('values in a page', length);
    const stored = this.codec.compress(body);
    const header = encode('PageHeader', {
      type: PageType.DATA,
      uncompressed_page_size: body.length,
      compressed_page_size: stored.length,
      crc: checksumOf(stored),
      data_page_header: {
        num_values: length,
        encoding: Encoding.PLAIN,
        definition_level_encoding: Encoding.RLE,
        repetition_level_encoding: Encoding.RLE,
      },
    });
    chunk.pages.push(header, stored);
    chunk.rows += length;
    chunk.nulls += length - present.length;
    chunk.uncompressed += header.length + body.length;
    if (present.length > 0) chunk.bounds.push(extremesOf(present));
  }

  /** Writes the pages so far as one chunk. */
  flush(file: OutputFile): ColumnMetaData {
    const { pages, rows, nulls, uncompressed, bounds } = this.chunk;
    this.chunk = this.openChunk();
    const start = file.position;
    for (const page of pages) file.write(page);
    const extremes = extremesOf(concat(this.leaf.type, bounds));
    const [min, max] = [0, 1].map((row) => this.encodeBound(datumAt(extremes, row), row === 0));
    return {
      type: this.leaf.physical,
      encodings: [Encoding.PLAIN, Encoding.RLE],
      path_in_schema: [...this.leaf.path],
      codec: this.codecNumber,
      num_values: rows,
      total_uncompressed_size: uncompressed,
      total_compressed_size: file.position - start,
      data_page_offset: start,
      statistics: { null_count: nulls, ...(min && max && { min_value: min, max_value: max }) },
    };
  }

  private openChunk(): OpenChunk {
    return { pages: [], rows: 0, nulls: 0, uncompressed: 0, bounds: [] };
  }

  /** The format wants no NaN among the bounds, and zeros widened to both signs. */
  private encodeBound(bound: Datum, isMin: boolean): Uint8Array | undefined {
    const { type } = this.leaf;
    if (bound === null || Number.isNaN(bound)) return undefined;
    const value = vectorOf(type, [isFloating(type) && bound === 0 ? (isMin ? -0 : 0) : bound]);
    const bytes = value.offsets ? bytesOf(value.values) : plainBytes(value, this.leaf.physical);
    return bytes.length <= MAX_BOUND_BYTES ? Buffer.from(bytes) : undefined;
  }
}

interface OpenChunk {
  readonly pages: Uint8Array[];
  /** The least and the greatest value of each page. */
  readonly bounds: Vector[];
  rows: number;
  nulls: number;
  uncompressed: number;
}

function extremesOf(column: Vector): Vector {
  return takeOrNull(column, boundsFinder(column.type)(column));
}

/** For a vector with no nulls. */
function plainBytes({ type, length, values, offsets }: Vector, physical: number): Uint8Array {
  if (offsets) {
    const out = new ByteBuffer(offsets[length] + 4 * length);
    for (let row = 0; row < length; row++) {
      out.appendInt32(offsets[row + 1] - offsets[row]);
      out.append(values as Uint8Array, offsets[row], offsets[row + 1]);
    }
    return out.view();
  }
  const layout = layoutOf(type);
  if (layout === 'bit') return bytesOf(values).subarray(0, bitmapBytes(length));
  if (layout === 'int8' || layout === 'int16') return bytesOf(new Int32Array(values));
  if (layout !== 'int128') return bytesOf(values);
  if (physical === Physical.FIXED) return bytesOf(values).map((_, at, bytes) => bytes[at ^ 15]);
  const width = physical === Physical.INT64 ? 2 : 1;
  return bytesOf(new Int32Array(width * length).map((_, at) => values[4 * Math.floor(at / width) + (at % width)]));
}
