// Copies a block of fields as strings.
import { markAllValid, ENDS, markNull, STARTS, VALUES } from './block';

/** Copies a field that has an escape to `to`, and gives the address after it, or 0 if it is bad. */
type Unescape = (start: usize, end: usize, to: usize) => usize;

/**
 * Appends the fields to the `length` bytes at `out`, sixteen bytes at a time, and so up to sixteen too many. It gives
 * the new length, or -1. Escapes count only in a field that follows a quote.
 */
export function copyFields(count: i32, out: usize, length: i32, quote: u8, escape: u8, unescape: Unescape): i32 {
  markAllValid();
  const escapes = i8x16.splat(escape);
  let to = out + length;
  for (let row = 0; row < count; row++) {
    const start = load<i32>(4 * row, STARTS);
    if (start < 0) markNull(row);
    else {
      const size = load<i32>(4 * row, ENDS) - start;
      let done = 0;
      let found = 0;
      do {
        const bytes = v128.load(start + done);
        v128.store(to + done, bytes);
        found |= i8x16.bitmask(i8x16.eq(bytes, escapes)) & ((1 << min(size - done, 16)) - 1);
        done += 16;
      } while (done < size);
      to = found != 0 && load<u8>(start - 1) == quote ? unescape(start, start + size, to) : to + size;
      if (to == 0) return -1;
    }
    store<i32>(4 * row, <i32>(to - out), VALUES);
  }
  return <i32>(to - out);
}
