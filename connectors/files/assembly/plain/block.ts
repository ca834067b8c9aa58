// Turns a block of fields into values, for the modules of CSV and JSON. This is AssemblyScript. plain-values.ts
// collects the blocks of a column.
import { BLOCK_ROWS, ENDS, STARTS, VALUES } from './fields';
import { NOT_PLAIN, readDecimal, readDouble, readInteger } from './numbers';
import { PENDING, readShortNumbers } from './short-numbers';
import { readDate, readTimestamp } from './times';

export * from './fields';

/** The rows whose text is not plain. Each reader gives their number. */
export const LEFT = memory.data(4 * BLOCK_ROWS, 16);

const INTEGER = 0;
const DOUBLE = 1;
const DECIMAL = 2;
const DATE = 3;
const TIMESTAMP = 4;

function read(kind: i32, start: usize, end: usize, precision: i32, scale: i32): i64 {
  if (kind == INTEGER) return inline.always(readInteger(start, end));
  if (kind == DECIMAL) return inline.always(readDecimal(start, end, precision, scale));
  if (kind == DATE) return inline.always(readDate(start, end));
  if (kind == TIMESTAMP) return inline.always(readTimestamp(start, end));
  return reinterpret<i64>(inline.always(readDouble(start, end)));
}

/** `kind` and `T` are constants wherever this is inlined, so each type has a loop of its own. */
function readAll<T>(kind: i32, count: i32, precision: i32, scale: i32): i32 {
  const areListed = kind == DOUBLE || (kind == INTEGER && sizeof<T>() >= 4);
  if (areListed) count = kind == DOUBLE ? readShortNumbers<f64>(count) : readShortNumbers<T>(count);
  let left = 0;
  for (let index = 0; index < count; index++) {
    const row = areListed ? load<i32>(4 * index, PENDING) : index;
    const start = load<i32>(4 * row, STARTS);
    let value: i64 = 0;
    if (start >= 0) value = inline.always(read(kind, start, load<usize>(4 * row, ENDS), precision, scale));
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
