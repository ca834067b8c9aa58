// The loops over PLAIN values that JavaScript is slow at: copying short strings, and arithmetic on 64 bits.

const JULIAN_DAY_OF_1970: i64 = 2_440_588;
const MICROS_PER_DAY: i64 = 86_400_000_000;
/** So many days from 1970 still fit 64 bits as microseconds, with any number of nanoseconds added. */
const MOST_DAYS: i64 = 100_000_000;

/**
 * Separates `count` strings from the lengths in front of each. Gives up if the input ends early.
 * `values` may overlap the input if it starts 16 bytes before it, and 16 bytes past the input must be readable.
 */
export function splitStrings(input: usize, length: usize, count: i32, offsets: usize, values: usize): bool {
  const end = input + length;
  let at = input;
  let total: usize = 0;
  store<u32>(offsets, 0);
  for (const last = offsets + 4 * count; offsets < last; offsets += 4) {
    const size: usize = load<u32>(at);
    at += 4;
    if (at > end || size > end - at) return false;
    let done: usize = 0;
    do v128.store(values + total + done, v128.load(at + done));
    while ((done += 16) < size);
    at += size;
    total += size;
    store<u32>(offsets, total, 4);
  }
  return true;
}

// These turn timestamps into microseconds, in place. They give up at one that would overflow or lose digits.

export function fromMillis(at: usize, count: i32): bool {
  for (const end = at + 8 * count; at < end; at += 8) {
    const millis = load<i64>(at);
    if (millis > i64.MAX_VALUE / 1000 || millis < i64.MIN_VALUE / 1000) return false;
    store<i64>(at, 1000 * millis);
  }
  return true;
}

export function fromNanos(at: usize, count: i32, truncates: bool): bool {
  for (const end = at + 8 * count; at < end; at += 8) {
    const nanos = load<i64>(at);
    const micros = nanos / 1000;
    if (1000 * micros != nanos && !truncates) return false;
    store<i64>(at, micros - <i64>(1000 * micros > nanos));
  }
  return true;
}

export function fromInt96(at: usize, count: i32, truncates: bool): bool {
  for (let out = at, end = at + 12 * count; at < end; at += 12, out += 8) {
    const nanos = load<i64>(at);
    const days = <i64>load<i32>(at, 8) - JULIAN_DAY_OF_1970;
    const micros = nanos / 1000;
    if (<u64>nanos > <u64>(1000 * MICROS_PER_DAY) || abs(days) > MOST_DAYS) return false;
    if (1000 * micros != nanos && !truncates) return false;
    store<i64>(out, days * MICROS_PER_DAY + micros);
  }
  return true;
}
