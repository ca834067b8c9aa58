// Exact arithmetic on integers and decimals, as 64-bit numbers. The caller makes sure that no result needs more.
// A side's step is 8, or 0 for a constant.

/** Reads integers of 4, 8 or 16 bytes. Gives a bound on their magnitudes, which is infinite if one needs over 64 bits. */
export function loadIntegers(values: usize, count: i32, bytes: usize, longs: usize): f64 {
  let magnitudes: i64 = 0;
  let excess: i64 = 0;
  for (const end = longs + 8 * count; longs < end; longs += 8, values += bytes) {
    const value = bytes == 4 ? <i64>load<i32>(values) : load<i64>(values);
    if (bytes == 16) excess |= load<i64>(values, 8) ^ (value >> 63);
    magnitudes |= value ^ (value >> 63);
    store<i64>(longs, value);
  }
  return excess == 0 ? <f64>magnitudes + 1 : Infinity;
}

/** Writes them with 16 bytes each. */
export function storeDecimals(longs: usize, count: i32, out: usize): void {
  for (const end = longs + 8 * count; longs < end; longs += 8, out += 16) {
    const value = load<i64>(longs);
    store<i64>(out, value);
    store<i64>(out, value >> 63, 8);
  }
}

export function scaleLongs(longs: usize, count: i32, factor: f64): void {
  const whole = <i64>factor;
  for (const end = longs + 8 * count; longs < end; longs += 8) store<i64>(longs, load<i64>(longs) * whole);
}

export function addLongs(a: usize, aStep: usize, b: usize, bStep: usize, count: i32, out: usize): void {
  for (const end = out + 8 * count; out < end; out += 8, a += aStep, b += bStep)
    store<i64>(out, load<i64>(a) + load<i64>(b));
}

export function multiplyLongs(a: usize, aStep: usize, b: usize, bStep: usize, count: i32, out: usize): void {
  for (const end = out + 8 * count; out < end; out += 8, a += aStep, b += bStep)
    store<i64>(out, load<i64>(a) * load<i64>(b));
}
