// CRC-32C. This is AssemblyScript, which the build compiles to WebAssembly. That has no CRC instruction, so most of
// the input is folded away with SIMD exclusive-ors, and only its last 3 KB go through tables.
//
// x^209 + x^144 + x^54 + x^39 + x^14 + 1 is a multiple of the CRC's polynomial, and so is its 128th power, whose terms
// lie whole 16-byte words apart. A word can therefore be dropped if it is added to the words 65, 155, 170, 195 and 209
// places after it.

const POLYNOMIAL: u32 = 0x82f63b78;
const REACH: usize = 209 * 16;
const TABLES: usize = 1024;
const TAIL: usize = TABLES + 8 * 1024;
/** The `REACH` bytes before it stay zero. */
const INPUT: usize = 32 * 1024;

/** Fills the tables, and gives the address for the input. */
export function prepare(): usize {
  for (let entry: u32 = 0; entry < 8 * 256; entry++) {
    let crc = entry & 0xff;
    for (let bit: u32 = 0; bit < 8 * (1 + (entry >> 8)); bit++) crc = (crc >> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    store<u32>(TABLES + 4 * entry, crc);
  }
  return INPUT;
}

function lookUp(table: u32, byte: u32): u32 {
  return load<u32>(TABLES + 1024 * table + 4 * (byte & 0xff));
}

function update(crc: u32, at: usize, end: usize): u32 {
  for (; at + 8 <= end; at += 8) {
    const low = load<u32>(at) ^ crc;
    const high = load<u32>(at, 4);
    crc = lookUp(3, high) ^ lookUp(2, high >> 8) ^ lookUp(1, high >> 16) ^ lookUp(0, high >> 24);
    crc ^= lookUp(7, low) ^ lookUp(6, low >> 8) ^ lookUp(5, low >> 16) ^ lookUp(4, low >> 24);
  }
  for (; at < end; at++) crc = (crc >> 8) ^ lookUp(0, crc ^ load<u8>(at));
  return crc;
}

/** Adds to each word those that reach it, and stores the sums from `out` on. */
function fold(at: usize, end: usize, out: usize, clear: bool): void {
  for (; at < end; at += 16, out += 16) {
    const back = at - REACH;
    const far = v128.xor(v128.xor(v128.load(back), v128.load(back, 14 * 16)), v128.load(back, 39 * 16));
    const near = v128.xor(v128.xor(v128.load(back, 54 * 16), v128.load(back, 144 * 16)), v128.load(at));
    v128.store(out, v128.xor(far, near));
    if (clear) v128.store(at, i32x4.splat(0));
  }
}

/** It overwrites the input. */
export function checksum(length: usize): u32 {
  if (length < REACH + 16) return ~update(~0, INPUT, INPUT + length);
  const wordsEnd = INPUT + (length & ~15);
  store<u32>(INPUT, ~load<u32>(INPUT));
  fold(INPUT, wordsEnd - REACH, INPUT, false);
  // The last words are kept, so they must not be added to one another.
  fold(wordsEnd - REACH, wordsEnd, TAIL, true);
  return ~update(update(0, TAIL, TAIL + REACH), wordsEnd, INPUT + length);
}
