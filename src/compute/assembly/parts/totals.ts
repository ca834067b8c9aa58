// Each adds the rows whose bit in `validity` is set to `totals`, a double for each position. With no bitmap, it is 0.

function isValid(validity: usize, row: i32): bool {
  return validity == 0 || ((load<u8>(validity + (row >> 3)) >> ((<u8>row) & 7)) & 1) != 0;
}

function add(totals: usize, positions: usize, row: i32, value: f64): void {
  const total = totals + 8 * load<i32>(positions + 4 * row);
  store<f64>(total, load<f64>(total) + value);
}

export function countRows(validity: usize, count: i32, positions: usize, totals: usize): void {
  if (validity == 0) for (let row = 0; row < count; row++) add(totals, positions, row, 1);
  else for (let row = 0; row < count; row++) if (isValid(validity, row)) add(totals, positions, row, 1);
}

/** Adding zero makes -0.0 into 0.0. */
export function sumDoubles(validity: usize, count: i32, positions: usize, totals: usize, values: usize): void {
  if (validity == 0) {
    for (let row = 0; row < count; row++) add(totals, positions, row, load<f64>(values + 8 * row) + 0.0);
    return;
  }
  for (let row = 0; row < count; row++)
    if (isValid(validity, row)) add(totals, positions, row, load<f64>(values + 8 * row) + 0.0);
}

/** The sum of a batch of these is exact as a double. */
const MOST: i64 = 1 << 35;

/** For integers of 4, 8 or 16 bytes. It gives up at one that is too large. */
export function sumIntegers(
  validity: usize,
  count: i32,
  positions: usize,
  totals: usize,
  values: usize,
  bytes: i32,
): bool {
  for (let row = 0; row < count; row++, values += bytes) {
    if (!isValid(validity, row)) continue;
    const value = bytes == 4 ? <i64>load<i32>(values) : load<i64>(values);
    if (<u64>(value + MOST) > <u64>(2 * MOST) || (bytes == 16 && load<i64>(values, 8) != value >> 63)) return false;
    add(totals, positions, row, <f64>value);
  }
  return true;
}
