// Turns a block of fields into values, for the modules of CSV and JSON. This is AssemblyScript. A block is small enough
// to stay in the processor's first cache; plain-values.ts collects the blocks of a column.
import { NOT_PLAIN, readDecimal, readDouble, readInteger } from './numbers';
import { readDate, readTimestamp } from './times';

export const BLOCK_ROWS = 512;

/** The addresses of each field's text. The start of a null is negative. */
export const STARTS = memory.data(4 * BLOCK_ROWS, 16);
export const ENDS = memory.data(4 * BLOCK_ROWS, 16);
/** Values, or where each string ends. */
export const VALUES = memory.data(16 * BLOCK_ROWS, 16);
export const VALIDITY = memory.data(BLOCK_ROWS / 8, 16);
/** The rows whose text is not plain. Each reader gives their number. */
export const LEFT = memory.data(4 * BLOCK_ROWS, 16);

const INTEGER = 0;
const DOUBLE = 1;
const DECIMAL = 2;
const DATE = 3;
const TIMESTAMP = 4;

export function markAllValid(): void {
  for (let at = 0; at < BLOCK_ROWS / 8; at += 8) store<i64>(at, -1, VALIDITY);
}

export function markNull(row: i32): void {
  store<u8>(row >> 3, (<i32>load<u8>(row >> 3, VALIDITY)) & ~(1 << (row & 7)), VALIDITY);
}

export function hasNulls(): bool {
  let all: i64 = -1;
  for (let at = 0; at < BLOCK_ROWS / 8; at += 8) all &= load<i64>(at, VALIDITY);
  return all != -1;
}

function read(kind: i32, start: usize, end: usize, precision: i32, scale: i32): i64 {
  if (kind == INTEGER) return inline.always(readInteger(start, end));
  if (kind == DECIMAL) return inline.always(readDecimal(start, end, precision, scale));
  if (kind == DATE) return inline.always(readDate(start, end));
  if (kind == TIMESTAMP) return inline.always(readTimestamp(start, end));
  return reinterpret<i64>(inline.always(readDouble(start, end)));
}

/** `kind` and `T` are constants wherever this is inlined, so each type has a loop of its own. */
function readAll<T>(kind: i32, count: i32, precision: i32, scale: i32): i32 {
  markAllValid();
  let left = 0;
  for (let row = 0; row < count; row++) {
    const start = load<i32>(4 * row, STARTS);
    let value: i64 = 0;
    if (start < 0) markNull(row);
    else value = inline.always(read(kind, start, load<usize>(4 * row, ENDS), precision, scale));
    const fails =
      kind == DOUBLE ? value == reinterpret<i64>(NaN) : sizeof<T>() < 8 ? <i64>(<T>value) != value : value == NOT_PLAIN;
    if (fails) store<i32>(4 * left++, row, LEFT);
    if (kind == DECIMAL) store<i64>(16 * row + 8, value >> 63, VALUES);
    store<T>((kind == DECIMAL ? 16 : sizeof<T>()) * row, <T>value, VALUES);
  }
  return left;
}

export function readBytes(count: i32): i32 {
  return inline.always(readAll<i8>(INTEGER, count, 0, 0));
}

export function readShorts(count: i32): i32 {
  return inline.always(readAll<i16>(INTEGER, count, 0, 0));
}

export function readInts(count: i32): i32 {
  return inline.always(readAll<i32>(INTEGER, count, 0, 0));
}

export function readLongs(count: i32): i32 {
  return inline.always(readAll<i64>(INTEGER, count, 0, 0));
}

export function readDoubles(count: i32): i32 {
  return inline.always(readAll<i64>(DOUBLE, count, 0, 0));
}

export function readDecimals(count: i32, precision: i32, scale: i32): i32 {
  return inline.always(readAll<i64>(DECIMAL, count, precision, scale));
}

export function readDates(count: i32): i32 {
  return inline.always(readAll<i32>(DATE, count, 0, 0));
}

export function readTimestamps(count: i32): i32 {
  return inline.always(readAll<i64>(TIMESTAMP, count, 0, 0));
}
