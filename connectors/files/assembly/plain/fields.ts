// A block of fields, and their values. It is small enough to stay in the processor's first cache.

export const BLOCK_ROWS = 512;

/** The addresses of each field's text. The start of a null is negative, and its end is any address in the text. */
export const STARTS = memory.data(4 * (BLOCK_ROWS + 8), 16);
export const ENDS = memory.data(4 * BLOCK_ROWS, 16);
/** Values, or where each string ends. */
export const VALUES = memory.data(16 * BLOCK_ROWS, 16);
export const VALIDITY = memory.data(BLOCK_ROWS / 8, 16);

/** Sets `VALIDITY`, and tells whether there is any null. */
export function findNulls(count: i32): bool {
  memory.fill(STARTS + 4 * count, 0, 32);
  let any = 0;
  for (let row = 0; row < count; row += 8) {
    const nulls = i32x4.bitmask(v128.load(4 * row, STARTS)) | (i32x4.bitmask(v128.load(4 * row + 16, STARTS)) << 4);
    store<u8>(row >> 3, ~nulls, VALIDITY);
    any |= nulls;
  }
  return any != 0;
}
