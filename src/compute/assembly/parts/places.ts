// Each `add` puts a number for each row into its place, from bit `shift`, and gives how many bits that took. Equal
// numbers mean equal values.

const TOO_MANY = 64;
const MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
const NUMBER_SLOTS = 1024;
const SLOT_BYTES = 16;
const NUMBERS = memory.data(NUMBER_SLOTS * SLOT_BYTES, 16);

function orInto(places: usize, numbers: v128): void {
  v128.store(places, v128.or(v128.load(places), numbers));
}

function bitsOf(all: v128): i32 {
  const halves = i64x2.extract_lane(all, 0) | i64x2.extract_lane(all, 1);
  return 32 - clz(<i32>(halves | (halves >>> 32)));
}

export function addBits(bitmap: usize, count: i32, places: usize, shift: i32): i32 {
  const bit = i32x4.splat(1 << shift);
  for (const end = places + 4 * count; places < end; places += 32, bitmap++) {
    const byte = i32x4.splat(load<u8>(bitmap));
    orInto(places, v128.and(bit, i32x4.gt_s(v128.and(byte, i32x4(1, 2, 4, 8)), i32x4.splat(0))));
    orInto(places + 16, v128.and(bit, i32x4.gt_s(v128.and(byte, i32x4(16, 32, 64, 128)), i32x4.splat(0))));
  }
  return 1;
}

/** The bits in which each value differs from the first. */
export function addDifferences(values: usize, count: i32, places: usize, shift: i32): i32 {
  const first = v128.load32_splat(values);
  const end = values + 4 * count;
  let all = i32x4.splat(0);
  for (v128.store(end, first); values < end; values += 16, places += 16) {
    const differences = v128.xor(v128.load(values), first);
    all = v128.or(all, differences);
    orInto(places, i32x4.shl(differences, shift));
  }
  return bitsOf(all);
}

export function addLongDifferences(values: usize, count: i32, places: usize, shift: i32): i32 {
  const first = v128.load64_splat(values);
  const end = values + 8 * count;
  let all = i32x4.splat(0);
  v128.store(end, first);
  for (v128.store(end, first, 16); values < end; values += 32, places += 16) {
    const a = v128.xor(v128.load(values), first);
    const b = v128.xor(v128.load(values, 16), first);
    all = v128.or(all, v128.or(a, b));
    orInto(places, i32x4.shl(i32x4.shuffle(a, b, 0, 2, 4, 6), shift));
  }
  return (i32x4.extract_lane(all, 1) | i32x4.extract_lane(all, 3)) == 0 ? bitsOf(all) : TOO_MANY;
}

/** For a few values that lie far apart, as hours do. One that has lost its slot to another just gets a second number. */
export function addNumbers(values: usize, count: i32, places: usize, shift: i32, bytes: usize): i32 {
  memory.fill(NUMBERS, 0, NUMBER_SLOTS * SLOT_BYTES);
  const mask: u64 = bytes == 8 ? -1 : 0xffffffff;
  let numbers = 0;
  for (const end = places + 4 * count; places < end;) {
    let value: u64 = 0;
    let number = 0;
    for (const stop = min(end, places + 16); places < stop; places += 4, values += bytes) {
      value = load<u64>(values) & mask;
      const slot = NUMBERS + SLOT_BYTES * <i32>((value * MULTIPLIER) >>> 54);
      // A slot has the value, and its number plus one.
      if (load<u64>(slot) != value || load<i32>(slot, 8) == 0) {
        if (numbers == 4 * NUMBER_SLOTS) return TOO_MANY;
        store<u64>(slot, value);
        store<i32>(slot, ++numbers, 8);
      }
      number = (load<i32>(slot, 8) - 1) << shift;
      store<i32>(places, load<i32>(places) | number);
    }
    // In data that is in order of time, the last value mostly goes on.
    const last = i64x2.splat(bytes == 8 ? value : value | (value << 32));
    for (; places < end; places += 16, values += 4 * bytes) {
      const differences = v128.or(
        v128.xor(v128.load(values), last),
        v128.xor(v128.load(values + 4 * bytes - 16), last),
      );
      if (v128.any_true(differences)) break;
      orInto(places, i32x4.splat(number));
    }
  }
  return 32 - clz(numbers - 1);
}

/**
 * Turns each place into the position of its first row among `firsts`, and gives the number of those. `seen` has a
 * word for each place, and is all zeros between calls.
 */
export function findFirsts(places: usize, count: i32, seen: usize, firsts: usize, used: usize): i32 {
  let found = 0;
  for (let row = 0; row < count; row++, places += 4) {
    const place = seen + 4 * load<i32>(places);
    let number = load<i32>(place);
    if (number == 0) {
      store<i32>(firsts + 4 * found, row);
      store<usize>(used + 4 * found, place);
      store<i32>(place, (number = ++found));
    }
    store<i32>(places, number - 1);
  }
  for (let at = 0; at < found; at++) store<i32>(load<usize>(used + 4 * at), 0);
  return found;
}
