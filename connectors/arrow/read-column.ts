// Decodes a run of rows of a stored column, and checks all that the engine takes on trust.
import { layoutOf, nestedVector, nullVector, type Vector, vector } from '../../src/compute/batch.js';
import { bitmapBytes, countBits, isValid, sliceBits } from '../../src/compute/bitmap.js';
import { ByteBuffer, firstInvalidText } from '../../src/compute/bytes.js';
import { memoized } from '../../src/compute/codegen/memoized.js';
import { compileUnary } from '../../src/compute/evaluate.js';
import { gather, identityRows, takeOrNull } from '../../src/compute/take.js';
import { BIGINT, type DataType, elementType, INT, STRING } from '../../src/types/data-type.js';
import { timeOfDay } from '../columnar/as-text.js';
import { numbersOf, positionsOf } from './read-numbers.js';
import type { BufferReader, StoredColumn } from './record-batch.js';

/** The values of each dictionary, by its id. */
export type Dictionaries = ReadonlyMap<number, Vector>;

interface Rows {
  readonly start: number;
  readonly count: number;
  /** Those of the struct around the column, whose nulls are the column's too. */
  readonly validity: Uint8Array | null;
}

const VIEW_BYTES = 16;
const INLINE_BYTES = 12;

const timesOf = memoized(
  (_, digits) => String(digits),
  (ticks: DataType, digits: number) => compileUnary(ticks, STRING, timeOfDay(digits)),
);

export function readColumn(stored: StoredColumn, asked: Rows, dictionaries: Dictionaries): Vector {
  const [{ type, storage }, { start, count }] = [stored.column, asked];
  if (start + count > stored.length) throw new RangeError('a column is too short');
  if (count === 0 || storage.kind === 'null' || storage.kind === 'refused') return nullVector(type, count);
  const [nulls, data] = stored.buffers;
  const own = stored.hasNulls ? readBits(nulls, asked) : null;
  const validity = own?.map((byte, at) => byte & (asked.validity?.[at] ?? 0xff)) ?? asked.validity;
  const rows = { start, count, validity };
  const elements = (width: number, extra: number = 0): Uint8Array => data(start * width, (count + extra) * width);
  switch (storage.kind) {
    case 'bits':
      return vector(type, count, readBits(data, rows), validity);
    case 'signed':
    case 'unsigned':
    case 'float':
      return vector(type, count, numbersOf(elements(storage.width), storage, type, validity), validity);
    case 'time': {
      const { width, digits } = storage;
      const ticks = width === 4 ? INT : BIGINT;
      return timesOf(
        ticks,
        digits,
      )(vector(ticks, count, numbersOf(elements(width), { kind: 'signed', width }, ticks, validity), validity));
    }
    case 'struct': {
      const children = stored.children.map((child) => readColumn(child, rows, dictionaries));
      return nestedVector(type, count, validity, null, children);
    }
    case 'offsets': {
      const bounds = positionsOf(elements(storage.width, 1), { kind: 'signed', width: storage.width });
      return readRuns(stored, rows, (row) => bounds[row], dictionaries);
    }
    case 'fixed':
      return readRuns(stored, rows, (row) => (start + row) * storage.width, dictionaries);
    case 'views':
      return checkedText(readViews(stored, rows, elements(VIEW_BYTES)));
    case 'dictionary': {
      const codes = positionsOf(elements(storage.codes.width), storage.codes);
      return lookUp(dictionaries.get(storage.id) ?? nullVector(type, 0), codes, validity);
    }
  }
}

function readBits(read: BufferReader, { start, count }: Rows): Uint8Array {
  const skipped = start % 8;
  const bytes = read((start - skipped) / 8, bitmapBytes(skipped + count));
  return skipped === 0 ? bytes : sliceBits(bytes, skipped, count);
}

/** Strings and lists: row `i` runs from `bound(i)` to `bound(i + 1)`. */
function readRuns(
  stored: StoredColumn,
  rows: Rows,
  bound: (row: number) => number,
  dictionaries: Dictionaries,
): Vector {
  const [{ type }, { count, validity }] = [stored.column, rows];
  const [first, offsets] = [bound(0), new Int32Array(count + 1)];
  let hidden = false;
  for (let row = 0; row < count; row++) {
    const end = bound(row + 1) - first;
    if (first < 0 || end < offsets[row]) throw new RangeError('its offsets are out of order');
    if (end >= 2 ** 31) throw new RangeError('its offsets give a few rows 2 GiB of values');
    offsets[row + 1] = end;
    hidden ||= end > offsets[row] && !isValid(validity, row);
  }
  let runs: Vector;
  if (layoutOf(type) === 'bytes') {
    runs = vector(type, count, stored.buffers[stored.column.buffers - 1](first, offsets[count]), validity, offsets);
  } else {
    const child = readColumn(stored.children[0], { start: first, count: offsets[count], validity: null }, dictionaries);
    runs = nestedVector(type, count, validity, offsets, [
      type.kind === 'map' ? { ...checkedEntries(child), type: elementType(type) } : child,
    ]);
  }
  // Gathering drops what lies under nulls, which can be anything.
  return checkedText(hidden ? gather(runs, identityRows(count), validity) : runs);
}

function checkedEntries(entries: Vector): Vector {
  const [{ validity, length }] = entries.children as Vector[];
  if (validity && countBits(validity, length) < length) throw new RangeError('a map has a null key');
  return entries;
}

function checkedText(column: Vector): Vector {
  if (column.type.kind === 'string' && firstInvalidText(column) >= 0) throw new RangeError('a string is not UTF-8');
  return column;
}

/** A view is a length and then a short value itself, or else four bytes of it, a buffer's number and a position. */
function readViews({ column, buffers }: StoredColumn, { count, validity }: Rows, views: Uint8Array): Vector {
  const words = new Int32Array(views.buffer);
  const spans = new Map<number, { low: number; high: number; bytes?: Uint8Array }>();
  for (let row = 0; row < count; row++) {
    const [length, buffer, at] = [isValid(validity, row) ? words[4 * row] : 0, words[4 * row + 2], words[4 * row + 3]];
    if (length < 0) throw new RangeError('a size is negative');
    if (length <= INLINE_BYTES) continue;
    if (buffer < 0 || column.buffers + buffer >= buffers.length) throw new RangeError('a view has no buffer');
    const span = spans.get(buffer) ?? { low: at, high: at };
    [span.low, span.high] = [Math.min(span.low, at), Math.max(span.high, at + length)];
    spans.set(buffer, span);
  }
  for (const [buffer, span] of spans) span.bytes = buffers[column.buffers + buffer](span.low, span.high - span.low);
  const [out, offsets] = [new ByteBuffer(INLINE_BYTES * count), new Int32Array(count + 1)];
  for (let row = 0; row < count; row++) {
    const length = isValid(validity, row) ? words[4 * row] : 0;
    const span = length > INLINE_BYTES ? spans.get(words[4 * row + 2]) : undefined;
    const at = span ? words[4 * row + 3] - span.low : VIEW_BYTES * row + 4;
    out.append(span?.bytes ?? views, at, at + length);
    offsets[row + 1] = out.end;
  }
  return vector(column.type, count, out.view(), validity, offsets);
}

function lookUp(values: Vector, codes: ArrayLike<number>, validity: Uint8Array | null): Vector {
  const rows = new Int32Array(codes.length).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    if (!isValid(validity, row)) continue;
    if (codes[row] < 0 || codes[row] >= values.length) throw new RangeError('a code is not in its dictionary');
    rows[row] = codes[row];
  }
  return takeOrNull(values, rows);
}
