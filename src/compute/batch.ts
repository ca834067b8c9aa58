// Record batches in Arrow's memory layout. They are plain objects, since the classes of `apache-arrow` do not survive
// `postMessage`; the API wraps the same buffers in those classes without a copy.
import { SluiceError } from '../errors.js';
import { type DataType, elementType, isCollection, isMonths } from '../types/data-type.js';
import { zeroed } from './arena.js';
import type { BatchMemory } from './batch-memory.js';
import { bitmapBytes } from './bitmap.js';
import { codingOf } from './coded.js';

export type Values = Uint8Array | Int8Array | Int16Array | Int32Array | Float32Array | Float64Array;

/** One column of a batch. It is never changed once built, so batches may share it. */
export interface Vector {
  readonly type: DataType;
  readonly length: number;
  /** A bit per row, set where there is a value; `null` when every row has one. */
  readonly validity: Uint8Array | null;
  /** What lies under a null is arbitrary. 64-bit and 128-bit integers are held as 32-bit words, low word first. */
  readonly values: Values;
  /** For strings and binary: where each row starts in `values`, and where the last one ends. For arrays: the same, in the child. */
  readonly offsets: Int32Array | null;
  /** An array's elements, a map's entries, or a struct's fields. A field is null wherever its struct is. */
  readonly children: readonly Vector[] | undefined;
}

export interface Batch {
  readonly length: number;
  readonly columns: readonly Vector[];
  /** Of a batch that is only borrowed. Columns made from it may go there too, and last as long as it does. */
  readonly memory?: BatchMemory;
}

export type Layout =
  'bit' | 'int8' | 'int16' | 'int32' | 'int64' | 'int128' | 'float32' | 'float64' | 'bytes' | 'list' | 'struct';

export function layoutOf(type: DataType): Layout {
  switch (type.kind) {
    case 'void':
    case 'boolean':
      return 'bit';
    case 'tinyint':
      return 'int8';
    case 'smallint':
      return 'int16';
    case 'int':
    case 'date':
      return 'int32';
    case 'bigint':
    case 'timestamp':
    case 'timestamp_ntz':
      return 'int64';
    case 'decimal':
      return 'int128';
    case 'float':
      return 'float32';
    case 'double':
      return 'float64';
    case 'string':
    case 'binary':
      return 'bytes';
    case 'interval':
      return isMonths(type) ? 'int32' : 'int64';
    case 'array':
    case 'map':
      return 'list';
    case 'struct':
      return 'struct';
  }
}

/** How many elements of `values` make one row, in a layout of fixed width. */
export function strideOf(layout: Layout): number {
  return layout === 'int128' ? 4 : layout === 'int64' ? 2 : 1;
}

/** Zeroed room for `length` rows, or for `length` bytes of strings. */
export function allocate(layout: Layout, length: number): Values {
  switch (layout) {
    case 'bit':
      return zeroed(Uint8Array, bitmapBytes(length));
    case 'int8':
      return zeroed(Int8Array, length);
    case 'int16':
      return zeroed(Int16Array, length);
    case 'int32':
    case 'int64':
    case 'int128':
      return zeroed(Int32Array, length * strideOf(layout));
    case 'float32':
      return zeroed(Float32Array, length);
    case 'float64':
      return zeroed(Float64Array, length);
    case 'bytes':
      return zeroed(Uint8Array, checkedByteLength(length));
    case 'list':
    case 'struct':
      return new Uint8Array(0);
  }
}

export function checkedByteLength(length: number): number {
  if (length < 2 ** 31) return length;
  throw new SluiceError(
    'LIMIT_EXCEEDED',
    'One column holds 2 GiB of text in one partition. Raise spark.sql.shuffle.partitions, or select fewer rows.',
  );
}

/** Every vector is made here, so that loops see one object shape. */
export function vector(
  type: DataType,
  length: number,
  values: Values,
  validity: Uint8Array | null = null,
  offsets: Int32Array | null = null,
  children?: readonly Vector[],
): Vector {
  return { type, length, validity, values, offsets, children };
}

/** An array, which has offsets and one child, or a struct. */
export function nestedVector(
  type: DataType,
  length: number,
  validity: Uint8Array | null,
  offsets: Int32Array | null,
  children: readonly Vector[],
): Vector {
  return vector(type, length, new Uint8Array(0), validity, offsets, children);
}

/** The same buffers under a type of the same layout. */
export function retyped(source: Vector, type: DataType): Vector {
  return source.type.kind === type.kind
    ? source
    : vector(type, source.length, source.values, source.validity, source.offsets);
}

export function nullVector(type: DataType, length: number): Vector {
  const layout = layoutOf(type);
  const validity = new Uint8Array(bitmapBytes(length));
  if (type.kind === 'struct')
    return nestedVector(
      type,
      length,
      validity,
      null,
      type.fields.map((field) => nullVector(field.type, length)),
    );
  if (isCollection(type))
    return nestedVector(type, length, validity, new Int32Array(length + 1), [nullVector(elementType(type), 0)]);
  if (layout === 'bytes') return vector(type, length, new Uint8Array(0), validity, new Int32Array(length + 1));
  return vector(type, length, allocate(layout, length), validity);
}

export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

export function buffersOf({ columns }: Pick<Batch, 'columns'>): ArrayBufferView[] {
  return columns.flatMap(({ validity, values, offsets, children = [] }) => [
    ...[validity, values, offsets].filter((buffer) => buffer !== null),
    ...buffersOf({ columns: children }),
  ]);
}

/** Coded strings count as if they were spelt out, which they may yet be. */
export function byteSize({ columns }: Pick<Batch, 'columns'>): number {
  return columns.reduce((total, column) => {
    const dictionary = codingOf(column)?.dictionary;
    if (dictionary) return total + Math.ceil(column.length * (4 + dictionary.values.length / dictionary.length));
    const { validity, values, offsets, children = [] } = column;
    return (
      total + (validity?.length ?? 0) + values.byteLength + (offsets?.byteLength ?? 0) + byteSize({ columns: children })
    );
  }, 0);
}

/** About what the objects of a vector take, which is most of a batch that has few rows. */
const VECTOR_BYTES = 512;

/** The memory that keeping it costs, beside its `byteSize`. */
export function overheadOf({ columns }: Batch): number {
  return VECTOR_BYTES * columns.length;
}

/** The steps that follow copy a batch several times, so one of long rows must have fewer. */
const MAX_BATCH_BYTES = 8 << 20;

/** How many rows of this size to put in a batch. */
export function rowsPerBatch(batchRows: number, rowBytes: number): number {
  return rowBytes > 0 ? Math.min(batchRows, Math.ceil(MAX_BATCH_BYTES / rowBytes)) : batchRows;
}

export function selectColumns(batch: Batch, indices: readonly number[]): Batch {
  return { length: batch.length, columns: indices.map((index) => batch.columns[index]), memory: batch.memory };
}

/** Cuts `length` rows into `[start, count]` pieces of at most `size`. */
export function* pieces(length: number, size: number): Generator<[start: number, count: number]> {
  for (let start = 0; start < length; start += size) yield [start, Math.min(size, length - start)];
}
