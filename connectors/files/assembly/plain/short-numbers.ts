// Numbers of up to eight bytes, two at a time and without a branch. Each has half a vector, with its last digit in the
// last lane. The eight bytes before the end of any field may be read.
import { BLOCK_ROWS, ENDS, STARTS, VALUES } from './fields';

/** The rows that are left for the readers of single numbers. */
export const PENDING = memory.data(4 * BLOCK_ROWS, 16);

// V8 would build a constant vector anew at each use, which takes three times as long as loading it.
const TENS = memory.data<u32>([0x0a010a01, 0x0a010a01, 0x0a010a01, 0x0a010a01], 16);
const HUNDREDS = memory.data<u32>([0x00010064, 0x00010064, 0x00010064, 0x00010064], 16);
const MYRIADS = memory.data<u32>([0x00012710, 0x00012710, 0x00012710, 0x00012710], 16);
const ONES = memory.data<u32>([0x00000001, 0x00000001, 0x00000001, 0x00000001], 16);
const LANES_TO_END = memory.data<u32>([0x04050607, 0x00010203, 0x04050607, 0x00010203], 16);
const MINUSES = memory.data<u32>([0x2d2d2d2d, 0x2d2d2d2d, 0x2d2d2d2d, 0x2d2d2d2d], 16);
const POINTS = memory.data<u32>([0x2e2e2e2e, 0x2e2e2e2e, 0x2e2e2e2e, 0x2e2e2e2e], 16);
const ZEROS = memory.data<u32>([0x30303030, 0x30303030, 0x30303030, 0x30303030], 16);
const NINES = memory.data<u32>([0x09090909, 0x09090909, 0x09090909, 0x09090909], 16);
const BUT_LAST = memory.data<u32>([0xffffffff, 0x00ffffff, 0xffffffff, 0x00ffffff], 16);

/** Joins each four digits into a number of 32 bits. */
function fours(digits: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, v128.load(TENS)), 8), v128.load(HUNDREDS));
}

/** The two numbers that each vector's digits make. */
function numbersOf(first: v128, second: v128): v128 {
  const narrow = i16x8.narrow_i32x4_s(inline.always(fours(first)), inline.always(fours(second)));
  return i32x4.dot_i16x8_s(narrow, v128.load(MYRIADS));
}

/** Gives a vector that is not zero unless it is sound. */
function storeDoubles(row: i32, digits: v128, points: v128, positive: v128): v128 {
  // Read as digits, a 1 in the place of the point is the divisor.
  const ones = i8x16.neg(points);
  const lower = i64x2.add(ones, i64x2.splat(-1));
  // The digits before the point move up into its place.
  const before = v128.and(digits, v128.andnot(lower, i64x2.eq(points, i64x2.splat(0))));
  const numbers = inline.always(numbersOf(v128.or(v128.xor(digits, before), i64x2.shl(before, 8)), ones));
  const divisors = i32x4.max_s(i32x4.shuffle(numbers, numbers, 2, 3, 2, 3), v128.load(ONES));
  // Both operands are exact, so the division rounds once, and correctly.
  const values = f64x2.div(f64x2.convert_low_i32x4_s(numbers), f64x2.convert_low_i32x4_s(divisors));
  v128.store(8 * row, v128.or(values, i64x2.shl(v128.not(positive), 63)), VALUES);
  return v128.and(lower, ones);
}

function storeIntegers<T>(row: i32, digits: v128, positive: v128): void {
  const numbers = i64x2.extend_low_i32x4_u(inline.always(numbersOf(digits, digits)));
  const values = i64x2.sub(positive, v128.xor(numbers, positive));
  if (sizeof<T>() == 8) v128.store(8 * row, values, VALUES);
  else v128.store64_lane(4 * row, i32x4.shuffle(values, values, 0, 2, 0, 2), 0, VALUES);
}

/** Stores the values of a row and the next, and tells whether both are right. A null is zero. */
function readPair<T>(row: i32): bool {
  const starts = v128.load64_splat(4 * row, STARTS);
  const nulls = i32x4.shr_s(starts, 31);
  const lengths = v128.andnot(i32x4.sub(v128.load64_splat(4 * row, ENDS), starts), nulls);
  let wrong = v128.andnot(i32x4.shr_u(i32x4.sub(lengths, v128.load(ONES)), 3), nulls);
  const low = v128.load64_zero(load<usize>(4 * row, ENDS) - 8);
  const text = v128.load64_lane(load<usize>(4 * row + 4, ENDS) - 8, low, 1);
  const inField = i8x16.gt_s(i8x16.swizzle(lengths, i32x4(0, 0, 0x04040404, 0x04040404)), v128.load(LANES_TO_END));
  // The last byte must be a digit.
  const inner = v128.and(inField, v128.load(BUT_LAST));
  const minus = v128.and(i8x16.eq(text, v128.load(MINUSES)), v128.andnot(inner, i64x2.shl(inField, 8)));
  const positive = i64x2.eq(minus, i64x2.splat(0));
  let digits = v128.and(i8x16.sub(text, v128.load(ZEROS)), v128.xor(inField, minus));
  if (isFloat<T>()) {
    const points = v128.and(i8x16.eq(text, v128.load(POINTS)), inner);
    digits = v128.andnot(digits, points);
    wrong = v128.or(wrong, inline.always(storeDoubles(row, digits, points, positive)));
  } else inline.always(storeIntegers<T>(row, digits, positive));
  return !v128.any_true(v128.or(wrong, i8x16.sub_sat_u(digits, v128.load(NINES))));
}

/** For i32, i64 and f64. Gives the number of rows in `PENDING`. */
export function readShortNumbers<T>(count: i32): i32 {
  let pending = 0;
  let row = 0;
  // A block that starts with a long number has more of them.
  if (load<i32>(STARTS) < 0 || load<i32>(ENDS) - load<i32>(STARTS) <= 8) {
    for (; row + 1 < count; row += 2) {
      if (inline.always(readPair<T>(row))) continue;
      store<i32>(4 * pending++, row, PENDING);
      store<i32>(4 * pending++, row + 1, PENDING);
    }
  }
  for (; row < count; row++) store<i32>(4 * pending++, row, PENDING);
  return pending;
}
