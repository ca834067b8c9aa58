// Decodes the runs that hold dictionary indices and levels, and looks indices up. This is AssemblyScript, which the build
// compiles to WebAssembly. The caller lays out the memory, with 64 spare bytes after each input and output, since the
// loops work in whole vectors.

const PACKED: i32 = -1;
/** With the seven bits that may come before it in its first byte, a value this wide fits a lane. */
const WIDEST_IN_LANE = 25;

/** For four bits of validity, the lanes that move the next values to the rows that have one, and zero the others. */
const SPREADS = memory.data(256, 16);
for (let bits = 0; bits < 16; bits++) {
  for (let row = 0; row < 4; row++) {
    const before = popcnt(bits & ((1 << row) - 1));
    store<u32>(SPREADS + 16 * bits + 4 * row, (bits >> row) & 1 ? 0x03020100 + 0x04040404 * before : 0x80808080);
  }
}

/** The bytes that each lane needs, for values that start at these bits. */
function bytesAt(bits: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(bits, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** Lanes cannot be shifted by different amounts, so these factors move each value to start at bit 7. */
function factorsAt(bits: v128): v128 {
  const powers = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  return i8x16.swizzle(powers, v128.or(v128.and(bits, i32x4.splat(7)), i32x4.splat(0x08080800)));
}

/**
 * Decodes `count` integers of Parquet's hybrid encoding to `out`. Gives the greatest, or -1 if the input ends early.
 *
 * `cursor` holds three words: the place in the input in bits, the values left in the current run, and the value that
 * this run repeats or else `PACKED`. It moves only on success.
 */
export function unpack(input: usize, length: i32, cursor: usize, width: i32, out: usize, count: i32): i32 {
  const mask = ((<u64>1) << width) - 1;
  const wholeWidth = (width + 7) & ~7;
  const laneMask = i32x4.splat(<i32>mask);
  const lowBits = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  const highBits = i32x4.add(lowBits, i32x4.splat((4 * width) & 7));
  const lowBytes = bytesAt(lowBits);
  const highBytes = bytesAt(highBits);
  const lowFactors = factorsAt(lowBits);
  const highFactors = factorsAt(highBits);
  let bit = load<i32>(cursor);
  let left = load<i32>(cursor, 4);
  let repeated = load<i32>(cursor, 8);
  let greatest = i32x4.splat(0);
  while (count > 0) {
    if (left == 0) {
      let header: u32 = 0;
      for (let shift = 0, more = true; more; shift += 7, bit += 8) {
        if (bit >= 8 * length) return -1;
        const byte = <u32>load<u8>(input + (bit >> 3));
        header |= (byte & 0x7f) << shift;
        more = byte >= 0x80;
      }
      if (header & 1) {
        left = 8 * <i32>min<u32>(header >> 1, 0x7ffffff);
        repeated = PACKED;
      } else {
        left = header >> 1;
        repeated = <i32>min<u64>(load<u64>(input + (bit >> 3)) & (((<u64>1) << wholeWidth) - 1), i32.MAX_VALUE);
        bit += wholeWidth;
      }
    }
    const taken = min(left, count);
    const end = out + 4 * taken;
    if (<i64>bit + (repeated == PACKED ? <i64>taken * width : 0) > 8 * length) return -1;
    if (repeated != PACKED) {
      const values = i32x4.splat(repeated);
      if (taken > 0) greatest = i32x4.max_u(greatest, values);
      for (; out < end; out += 16) v128.store(out, values);
      out = end;
    }
    while (out < end) {
      // Eight values at a time, wherever they start on a byte.
      if ((bit & 7) == 0 && width <= WIDEST_IN_LANE) {
        for (; out + 32 <= end; out += 32, bit += 8 * width) {
          const from = input + (bit >> 3);
          let low = i32x4.mul(i8x16.swizzle(v128.load(from), lowBytes), lowFactors);
          let high = i32x4.mul(i8x16.swizzle(v128.load(from + (width >> 1)), highBytes), highFactors);
          low = v128.and(i32x4.shr_u(low, 7), laneMask);
          high = v128.and(i32x4.shr_u(high, 7), laneMask);
          v128.store(out, low);
          v128.store(out, high, 16);
          greatest = i32x4.max_u(greatest, i32x4.max_u(low, high));
        }
        if (out == end) break;
      }
      const value = <u32>((load<u64>(input + (bit >> 3)) >> (bit & 7)) & mask);
      store<u32>(out, value);
      greatest = i32x4.max_u(greatest, i32x4.splat(value));
      out += 4;
      bit += width;
    }
    left -= taken;
    count -= taken;
  }
  store<i32>(cursor, bit);
  store<i32>(cursor, left, 4);
  store<i32>(cursor, repeated, 8);
  greatest = i32x4.max_u(greatest, v128.shuffle<i32>(greatest, greatest, 2, 3, 0, 1));
  return min<u32>(max<u32>(i32x4.extract_lane(greatest, 0), i32x4.extract_lane(greatest, 1)), i32.MAX_VALUE);
}

/** Turns `count` integers that are 0 or 1 into a bitmap, in place. Gives the number of ones. */
export function packBits(integers: usize, count: i32): i32 {
  memory.fill(integers + 4 * count, 0, 64);
  let ones = 0;
  for (let row = 0; row < count; row += 16) {
    const from = integers + 4 * row;
    const low = i16x8.narrow_i32x4_s(v128.load(from), v128.load(from, 16));
    const high = i16x8.narrow_i32x4_s(v128.load(from, 32), v128.load(from, 48));
    const bits = i8x16.bitmask(i8x16.neg(i8x16.narrow_i16x8_s(low, high)));
    store<u16>(integers + (row >> 3), bits);
    ones += popcnt(bits);
  }
  return ones;
}

/** Moves integers to the rows that have values, among `length`. The other rows get 0. */
export function spread(dense: usize, validity: usize, out: usize, length: i32): void {
  for (const end = out + 4 * length; out < end; out += 32, validity++) {
    const bits = <u32>load<u8>(validity);
    v128.store(out, i8x16.swizzle(v128.load(dense), v128.load((bits & 15) << 4, SPREADS)));
    v128.store(out, i8x16.swizzle(v128.load(dense + 4 * popcnt(bits & 15)), v128.load(bits & 0xf0, SPREADS)), 16);
    dense += 4 * popcnt(bits);
  }
}

/** The integers `0, 1, ... count - 1`. */
export function countUp(out: usize, count: i32): void {
  let next = i32x4(0, 1, 2, 3);
  for (const end = out + 4 * count; out < end; out += 16, next = i32x4.add(next, i32x4.splat(4))) v128.store(out, next);
}

function lookUpAs<Value>(dictionary: usize, indices: usize, out: usize, count: i32): void {
  const size = sizeof<Value>();
  for (const end = indices + 4 * count; indices < end; indices += 16, out += 4 * size) {
    store<Value>(out, load<Value>(dictionary + size * load<u32>(indices)));
    store<Value>(out, load<Value>(dictionary + size * load<u32>(indices, 4)), sizeof<Value>());
    store<Value>(out, load<Value>(dictionary + size * load<u32>(indices, 8)), 2 * sizeof<Value>());
    store<Value>(out, load<Value>(dictionary + size * load<u32>(indices, 12)), 3 * sizeof<Value>());
  }
}

/** Gives the dictionary's value for each index. Values have 1, 2, 4, 8 or 16 bytes. */
export function lookUp(dictionary: usize, size: i32, indices: usize, out: usize, count: i32): void {
  v128.store(indices + 4 * count, i32x4.splat(0));
  if (size == 1) lookUpAs<u8>(dictionary, indices, out, count);
  else if (size == 2) lookUpAs<u16>(dictionary, indices, out, count);
  else if (size == 4) lookUpAs<u32>(dictionary, indices, out, count);
  else if (size == 8) lookUpAs<u64>(dictionary, indices, out, count);
  else lookUpAs<v128>(dictionary, indices, out, count);
}
