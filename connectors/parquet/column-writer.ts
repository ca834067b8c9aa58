// Encodes one column's pages: version 1, PLAIN, and optional, which every reader understands.
import { bytesOf, layoutOf, type Vector } from '../../src/compute/batch.js';
import { bitmapBytes, setRows } from '../../src/compute/bitmap.js';
import { boundsFinder } from '../../src/compute/bounds.js';
import { ByteBuffer, encodeText } from '../../src/compute/bytes.js';
import { concat } from '../../src/compute/concat.js';
import { type Datum, datumAt, vectorOf } from '../../src/compute/datum.js';
import { gather, takeOrNull } from '../../src/compute/take.js';
import { type DataType, type Field, isFloating } from '../../src/types/data-type.js';
import type { Codec } from '../codecs.js';
import type { OutputFile } from '../files/output-file.js';
import { encodeLevels } from './levels.js';
import {
  type ColumnMetaData,
  CONVERTED_TYPES,
  encode,
  Encoding,
  PageType,
  Physical,
  Repetition,
  type SchemaElement,
} from './thrift.js';

/** Longer bounds would only bloat the footer. */
const MAX_BOUND_BYTES = 256;

function storageOf(type: DataType): Omit<SchemaElement, 'name'> & { type: number } {
  const older = (name: (typeof CONVERTED_TYPES)[number]): number => CONVERTED_TYPES.indexOf(name);
  switch (type.kind) {
    case 'boolean':
      return { type: Physical.BOOLEAN };
    case 'tinyint':
    case 'smallint':
      return { type: Physical.INT32, converted_type: older(type.kind === 'tinyint' ? 'INT_8' : 'INT_16') };
    case 'int':
      return { type: Physical.INT32 };
    case 'bigint':
      return { type: Physical.INT64 };
    case 'float':
      return { type: Physical.FLOAT };
    case 'double':
      return { type: Physical.DOUBLE };
    case 'string':
      return { type: Physical.BYTE_ARRAY, converted_type: older('UTF8'), logicalType: { STRING: {} } };
    case 'binary':
      return { type: Physical.BYTE_ARRAY };
    case 'date':
      return { type: Physical.INT32, converted_type: older('DATE'), logicalType: { DATE: {} } };
    case 'timestamp':
    case 'timestamp_ntz': {
      const TIMESTAMP = { isAdjustedToUTC: type.kind === 'timestamp', unit: { MICROS: {} } };
      return { type: Physical.INT64, converted_type: older('TIMESTAMP_MICROS'), logicalType: { TIMESTAMP } };
    }
    case 'decimal': {
      const { precision, scale } = type;
      const physical =
        precision > 18
          ? { type: Physical.FIXED, type_length: 16 }
          : { type: precision > 9 ? Physical.INT64 : Physical.INT32 };
      return {
        ...physical,
        precision,
        scale,
        converted_type: older('DECIMAL'),
        logicalType: { DECIMAL: { precision, scale } },
      };
    }
    default:
      return { type: Physical.INT32, logicalType: { UNKNOWN: {} } };
  }
}

export class ColumnWriter {
  readonly element: SchemaElement & { type: number };

  private chunk: OpenChunk;

  constructor(
    private readonly field: Field,
    /** The names of the structs around it, from the outside in. */
    private readonly parents: readonly string[],
    private readonly codec: Codec,
    private readonly codecNumber: number,
  ) {
    this.element = { name: encodeText(field.name), repetition_type: Repetition.OPTIONAL, ...storageOf(field.type) };

    this.chunk = this.openChunk();
  }

  /** `outer` has the validity of each struct around the column. */
  addPage(column: Vector, outer: readonly (Uint8Array | null)[]): void {
    const { chunk } = this;
    const { length, validity } = column;
    const present = validity ? gather(column, setRows(validity, length), null) : column;
    const body = Buffer.concat([encodeLevels([...outer, validity], length), plainBytes(present, this.element.type)]);
    const stored = this.codec.compress(body);
    const header = encode('PageHeader', {
      type: PageType.DATA,
      uncompressed_page_size: body.length,
      compressed_page_size: stored.length,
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
    const extremes = extremesOf(concat(this.field.type, bounds));
    const [min, max] = [0, 1].map((row) => this.encodeBound(datumAt(extremes, row), row === 0));
    return {
      type: this.element.type,
      encodings: [Encoding.PLAIN, Encoding.RLE],
      path_in_schema: [...this.parents, this.field.name],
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
    const { type } = this.field;
    if (bound === null || Number.isNaN(bound)) return undefined;
    const value = vectorOf(type, [isFloating(type) && bound === 0 ? (isMin ? -0 : 0) : bound]);
    const bytes = value.offsets ? bytesOf(value.values) : plainBytes(value, this.element.type);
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
