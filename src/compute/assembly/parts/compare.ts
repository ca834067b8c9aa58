// Each comparison writes a bit for each row: whether `a` equals `b` or, if not `equals`, is less than it. A side's step
// is 16, or 0 for a constant that fills 16 bytes.

export function compareInts(
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  equals: bool,
  count: i32,
  bits: usize,
): void {
  for (const end = bits + ((count + 7) >> 3); bits < end; bits++) {
    let byte = 0;
    for (let row = 0; row < 8; row += 4, a += aStep, b += bStep) {
      const x = v128.load(a);
      const y = v128.load(b);
      byte |= i32x4.bitmask(equals ? i32x4.eq(x, y) : i32x4.lt_s(x, y)) << row;
    }
    store<u8>(bits, byte);
  }
}

export function compareLongs(
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  equals: bool,
  count: i32,
  bits: usize,
): void {
  for (const end = bits + ((count + 7) >> 3); bits < end; bits++) {
    let byte = 0;
    for (let row = 0; row < 8; row += 2, a += aStep, b += bStep) {
      const x = v128.load(a);
      const y = v128.load(b);
      byte |= i64x2.bitmask(equals ? i64x2.eq(x, y) : i64x2.lt_s(x, y)) << row;
    }
    store<u8>(bits, byte);
  }
}

/** NaN equals itself, and exceeds every number. */
export function compareDoubles(
  a: usize,
  aStep: usize,
  b: usize,
  bStep: usize,
  equals: bool,
  count: i32,
  bits: usize,
): void {
  for (const end = bits + ((count + 7) >> 3); bits < end; bits++) {
    let byte = 0;
    for (let row = 0; row < 8; row += 2, a += aStep, b += bStep) {
      const x = v128.load(a);
      const y = v128.load(b);
      const asNumbers = equals ? f64x2.eq(x, y) : f64x2.lt(x, y);
      const byNan = v128.and(f64x2.ne(y, y), equals ? f64x2.ne(x, x) : f64x2.eq(x, x));
      byte |= i64x2.bitmask(v128.or(asNumbers, byNan)) << row;
    }
    store<u8>(bits, byte);
  }
}

/** Lists the rows whose bit is set in both bitmaps, and gives their number. */
export function rowsOfBits(bits: usize, validity: usize, count: i32, rows: usize): i32 {
  let at = rows;
  for (let first = 0; first < count; first += 64, bits += 8, validity += 8) {
    let word = load<u64>(bits) & load<u64>(validity);
    if (count - first < 64) word &= ((<u64>1) << (count - first)) - 1;
    if (word == <u64>-1) {
      let four = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
      for (const end = at + 256; at < end; at += 16, four = i32x4.add(four, i32x4.splat(4))) v128.store(at, four);
    } else {
      for (; word != 0; word &= word - 1, at += 4) store<i32>(at, first + <i32>ctz(word));
    }
  }
  return <i32>((at - rows) >> 2);
}
