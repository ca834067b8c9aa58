/**
 * Rounds each time down to `origin` plus a whole number of units, in place, and sets its bit in `strays` unless it lies
 * from `from` up to `to`. That range must be within 2^52 after `origin`: distances are then exact as doubles, and are
 * made so by setting the exponent's bits.
 */
export function floorLongs(values: usize, count: i32, from: f64, to: f64, origin: f64, unit: f64, strays: usize): void {
  const scale = f64x2.splat(4503599627370496);
  const shift = i64x2.sub(scale, i64x2.splat(<i64>origin));
  const units = f64x2.splat(unit);
  const first = i64x2.splat(<i64>from);
  const last = i64x2.splat(<i64>to - 1);
  for (const end = strays + ((count + 7) >> 3); strays < end; strays++) {
    let byte = 0;
    for (let row = 0; row < 8; row += 2, values += 16) {
      const times = v128.load(values);
      const distance = f64x2.sub(i64x2.add(times, shift), scale);
      const floored = f64x2.mul(f64x2.floor(f64x2.div(distance, units)), units);
      v128.store(values, i64x2.sub(f64x2.add(floored, scale), shift));
      byte |= i64x2.bitmask(v128.or(i64x2.sub(times, first), i64x2.sub(last, times))) << row;
    }
    store<u8>(strays, byte);
  }
}
