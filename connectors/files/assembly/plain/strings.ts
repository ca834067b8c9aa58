// Copies a block of fields as strings.
import { ENDS, STARTS, VALUES } from './fields';

/** Copies a field that has an escape to `to`, and gives the address after it, or 0 if it is bad. */
type Unescape = (start: usize, end: usize, to: usize) => usize;

/**
 * Appends the fields to the `length` bytes at `out`, in whole vectors, and so up to 32 bytes too many. It gives
 * the new length, or -1. Escapes count only in a field that follows a quote.
 */
export function copyFields(count: i32, out: usize, length: i32, quote: u8, escape: u8, unescape: Unescape): i32 {
  const escapes = i8x16.splat(escape);
  let to = out + length;
  for (let row = 0; row < count; row++) {
    const start = load<i32>(4 * row, STARTS);
    if (start >= 0) {
      const size = load<i32>(4 * row, ENDS) - start;
      let found = 0;
      // Thirty-two bytes at once, so that the loop's end can mostly be predicted.
      for (let done = 0; done < size; done += 32) {
        const low = v128.load(start + done);
        const high = v128.load(start + done, 16);
        v128.store(to + done, low);
        v128.store(to + done, high, 16);
        const marks = i8x16.bitmask(i8x16.eq(low, escapes)) | (i8x16.bitmask(i8x16.eq(high, escapes)) << 16);
        found |= (<i32>(marks != 0)) & (<i32>(ctz(marks) < size - done));
      }
      to = found != 0 && load<u8>(start - 1) == quote ? unescape(start, start + size, to) : to + size;
      if (to == 0) return -1;
    }
    store<i32>(4 * row, <i32>(to - out), VALUES);
  }
  return <i32>(to - out);
}
