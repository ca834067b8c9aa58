// Numbers in their plain spelling. The lengths of numbers cannot be predicted, so up to eight bytes are read as one
// word, without a branch. Eight bytes may be read from the start of any field.

/** What a reader gives for text that it leaves to the general parser. */
export const NOT_PLAIN: i64 = i64.MIN_VALUE;

const MINUS: u8 = 0x2d;
const POINT: u64 = 0x2e ^ 0x30;
/** So many digits always fit 63 bits. */
const MAX_DIGITS = 18;
/** Integers and powers of ten up to this many digits are exact as doubles. */
const SAFE_DIGITS = 15;

const POWERS = memory.data(8 * (MAX_DIGITS + 1), 8);
const REAL_POWERS = memory.data(8 * (MAX_DIGITS + 1), 8);
for (let exponent = 0, power: i64 = 1; exponent <= MAX_DIGITS; exponent++, power *= 10) {
  store<i64>(POWERS + 8 * exponent, power);
  store<f64>(REAL_POWERS + 8 * exponent, <f64>power);
}

function powerOfTen(exponent: i32): i64 {
  return load<i64>(8 * exponent, POWERS);
}

/** From one to eight bytes, each less `0`, with zeros in front. */
function wordAt(at: usize, length: i32): u64 {
  return (load<u64>(at) ^ 0x3030303030303030) << (64 - 8 * length);
}

/** The top bit of each byte that is no digit. */
function otherBytes(word: u64): u64 {
  return ((word + 0x7676767676767676) | word) & 0x8080808080808080;
}

/** Joins eight digits into pairs, the pairs into fours, and those into one number. */
function valueOf(word: u64): i64 {
  word = ((word * 2561) >> 8) & 0x00ff00ff00ff00ff;
  word = ((word * 6553601) >> 16) & 0x0000ffff0000ffff;
  return <i64>((word * 42949672960001) >> 32);
}

/** Negative unless there are only digits, and at most `MAX_DIGITS`. No digits at all are zero. */
function manyDigits(at: usize, length: i32): i64 {
  if (length > MAX_DIGITS) return -1;
  let value: i64 = 0;
  for (; length > 0; at += 8, length -= 8) {
    const taken = min(length, 8);
    const word = inline.always(wordAt(at, taken));
    if (inline.always(otherBytes(word)) != 0) return -1;
    value = value * inline.always(powerOfTen(taken)) + inline.always(valueOf(word));
  }
  return value;
}

export function readInteger(start: usize, end: usize): i64 {
  const sign = <i32>(load<u8>(start) == MINUS);
  const length = <i32>(end - start) - sign;
  const word = inline.always(wordAt(start + sign, length));
  let value = inline.always(valueOf(word));
  if (<u32>(length - 1) >= 8 || inline.always(otherBytes(word)) != 0) {
    value = length > 0 ? manyDigits(start + sign, length) : -1;
    if (value < 0) return NOT_PLAIN;
  }
  return select(-value, value, sign);
}

/** Digits with a point or none, as one integer in the high bits, and in the low byte how many follow the point. */
function longFraction(at: usize, length: i32): i64 {
  const point = min(ctz(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(0x2e)))), length);
  const after = max(length - point - 1, 0);
  if (<u32>(point + after - 1) >= <u32>SAFE_DIGITS) return -1;
  const whole = manyDigits(at, point);
  const fraction = manyDigits(at + point + 1, after);
  return (whole | fraction) < 0 ? -1 : ((whole * powerOfTen(after) + fraction) << 8) | after;
}

/** The same, for any length. Negative for other text. */
function fraction(at: usize, length: i32): i64 {
  const word = inline.always(wordAt(at, length));
  // The lowest bit of the point's byte. If there are several such bytes, or it is no point, the test below fails.
  const mark = inline.always(otherBytes(word)) >> 7;
  const digits = word ^ (mark * POINT);
  const hasPoint = mark != 0;
  const wrong = (digits & (mark * 0xff)) | (mark & (mark - 1));
  if (wrong != 0 || <u32>(length - 1 - <i32>hasPoint) >= <u32>(8 - <i32>hasPoint)) return longFraction(at, length);
  // The digits before the point move up into its place.
  const before = digits & (mark - <u64>hasPoint);
  return (inline.always(valueOf(digits + before * 0xff)) << 8) | ((clz(mark) >> 3) & 7);
}

/** NaN for text that is not plain. */
export function readDouble(start: usize, end: usize): f64 {
  const sign = <i32>(load<u8>(start) == MINUS);
  const found = inline.always(fraction(start + sign, <i32>(end - start) - sign));
  if (found < 0) return NaN;
  // Both operands are exact, so the division rounds once, and correctly.
  const value = <f64>(found >> 8) / load<f64>(8 * ((<i32>found) & 0xff), REAL_POWERS);
  return reinterpret<f64>(reinterpret<u64>(value) | ((<u64>sign) << 63));
}

/** The unscaled value, if it fits and has no digit to round away. */
export function readDecimal(start: usize, end: usize, precision: i32, scale: i32): i64 {
  const sign = <i32>(load<u8>(start) == MINUS);
  const found = inline.always(fraction(start + sign, <i32>(end - start) - sign));
  const zeros = scale - ((<i32>found) & 0xff);
  const room = min(precision, MAX_DIGITS) - zeros;
  if (found < 0 || (zeros | room) < 0 || found >> 8 >= inline.always(powerOfTen(room))) return NOT_PLAIN;
  const value = (found >> 8) * inline.always(powerOfTen(zeros));
  return select(-value, value, sign);
}
