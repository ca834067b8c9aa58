/** Writes the least and the greatest of some 64-bit integers to `bounds`, as doubles. */
export function longBounds(values: usize, count: i32, bounds: usize): void {
  let least = load<i64>(values);
  let most = least;
  for (const end = values + 8 * count; values < end; values += 8) {
    least = min(least, load<i64>(values));
    most = max(most, load<i64>(values));
  }
  store<f64>(bounds, <f64>least);
  store<f64>(bounds, <f64>most, 8);
}

/**
 * Rounds each down to `origin` plus a whole number of units, in place. None may lie before `origin`, nor 2^52 or more
 * after it: their distances are then exact as doubles, and are made so by setting the exponent's bits.
 */
export function floorLongs(values: usize, count: i32, origin: f64, unit: f64): void {
  const scale = f64x2.splat(4503599627370496);
  const shift = i64x2.sub(scale, i64x2.splat(<i64>origin));
  const units = f64x2.splat(unit);
  for (const end = values + 8 * count; values < end; values += 16) {
    const distance = f64x2.sub(i64x2.add(v128.load(values), shift), scale);
    const floored = f64x2.mul(f64x2.floor(f64x2.div(distance, units)), units);
    v128.store(values, i64x2.sub(f64x2.add(floored, scale), shift));
  }
}
