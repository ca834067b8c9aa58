// The Huffman codes of DEFLATE (RFC 1951), as tables that the next bits of input index.
//
// An entry has, from its lowest byte up: the bits that it takes in all, those of them that are its code, with its
// flags, and in two bytes the least value that it stands for.

export const LITERAL: u32 = 0x8000;
/** The code is longer than the table's index. The value is where a second table starts, for the bits that remain. */
export const LONG: u32 = 0x4000;
export const END_OF_BLOCK: u32 = 0x2000;
export const INVALID: u32 = 0x1000;

export const MAX_CODE_BITS: u32 = 15;
export const SYMBOL_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 9;
export const HEADER_BITS: u32 = 7;
export const SYMBOL_COUNT: u32 = 288;
export const DISTANCE_COUNT: u32 = 32;
export const HEADER_COUNT: u32 = 19;

// Two codes at least share each second table.
export const SYMBOLS = memory.data(4 * ((1 << SYMBOL_BITS) + (SYMBOL_COUNT << (14 - SYMBOL_BITS))), 16);
export const DISTANCES = memory.data(4 * ((1 << DISTANCE_BITS) + (DISTANCE_COUNT << (14 - DISTANCE_BITS))), 16);
export const HEADER = memory.data(4 << HEADER_BITS, 16);

/** The entry of each symbol, but for its code. */
const SYMBOL_MEANINGS = memory.data(4 * SYMBOL_COUNT, 4);
const DISTANCE_MEANINGS = memory.data(4 * DISTANCE_COUNT, 4);
/** For each length of code: first how many there are, and then the next one to give out. */
const NEXT_CODES = memory.data(4 * (MAX_CODE_BITS + 1), 4);

/** Ranges of values from `least` up, whose extra bits go up by one after each `group`, but for the first group. */
function describeRanges(meanings: usize, count: u32, least: u32, group: u32): void {
  for (let index: u32 = 0; index < count; index++) {
    const extra = max(index / group, 1) - 1;
    store<u32>(meanings + 4 * index, (least << 16) | extra);
    least += 1 << extra;
  }
}

for (let byte: u32 = 0; byte < 256; byte++) store<u32>(4 * byte, (byte << 16) | LITERAL, SYMBOL_MEANINGS);
store<u32>(4 * 256, END_OF_BLOCK, SYMBOL_MEANINGS);
describeRanges(SYMBOL_MEANINGS + 4 * 257, 28, 3, 4);
store<u32>(4 * 285, 258 << 16, SYMBOL_MEANINGS);
describeRanges(DISTANCE_MEANINGS, 30, 1, 2);
for (let unused = 0; unused < 2; unused++) {
  store<u32>(4 * (286 + unused), INVALID, SYMBOL_MEANINGS);
  store<u32>(4 * (30 + unused), INVALID, DISTANCE_MEANINGS);
}

function reversed(code: u32, length: u32): u32 {
  code = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555);
  code = ((code & 0x3333) << 2) | ((code >> 2) & 0x3333);
  code = ((code & 0x0f0f) << 4) | ((code >> 4) & 0x0f0f);
  return (((code & 0xff) << 8) | (code >> 8)) >> (16 - length);
}

/** Sets `NEXT_CODES`, and gives the share of all codes that are in use, as a fraction of 2 ** 15. */
function firstCodes(lengths: usize, count: u32): u32 {
  memory.fill(NEXT_CODES, 0, 4 * (MAX_CODE_BITS + 1));
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    const at = 4 * <u32>load<u8>(lengths + symbol);
    store<u32>(at, load<u32>(at, NEXT_CODES) + 1, NEXT_CODES);
  }
  let code: u32 = 0;
  for (let length: u32 = 1; length <= MAX_CODE_BITS; length++) {
    const codes = load<u32>(4 * length, NEXT_CODES);
    store<u32>(4 * length, 2 * code, NEXT_CODES);
    code = 2 * code + codes;
  }
  return code;
}

/** False unless the lengths make a complete code. Only a code of one bit, or none at all, may leave gaps. */
function build(table: usize, indexBits: u32, lengths: usize, count: u32, meanings: usize): bool {
  const used = firstCodes(lengths, count);
  const isSingle = used == 1 << (MAX_CODE_BITS - 1) && load<u32>(4 * 2, NEXT_CODES) == 2;
  if (used != 1 << MAX_CODE_BITS && used != 0 && !isSingle) return false;
  for (let at: u32 = 0; at < 4 << indexBits; at += 16) v128.store(table + at, i32x4.splat(INVALID | 1));
  let size: u32 = 1 << indexBits;
  for (let symbol: u32 = 0; symbol < count; symbol++) {
    let length = <u32>load<u8>(lengths + symbol);
    if (length == 0) continue;
    const next = load<u32>(4 * length, NEXT_CODES);
    store<u32>(4 * length, next + 1, NEXT_CODES);
    let code = reversed(next, length);
    let target = table;
    let bits = indexBits;
    if (length > indexBits) {
      const link = table + 4 * (code & ((1 << indexBits) - 1));
      bits = MAX_CODE_BITS - indexBits;
      if ((load<u32>(link) & LONG) == 0) {
        store<u32>(link, (size << 16) | LONG);
        size += 1 << bits;
      }
      target += 4 * (load<u32>(link) >> 16);
      code >>= indexBits;
      length -= indexBits;
    }
    const entry = load<u32>(meanings + 4 * symbol) + length * 0x101;
    for (; code < 1 << bits; code += 1 << length) store<u32>(target + 4 * code, entry);
  }
  return true;
}

/** For the code in which a block's header gives the lengths of the other two. */
export function buildHeaderTable(lengths: usize): bool {
  return (
    firstCodes(lengths, HEADER_COUNT) == 1 << MAX_CODE_BITS &&
    build(HEADER, HEADER_BITS, lengths, HEADER_COUNT, SYMBOL_MEANINGS)
  );
}

export function buildTables(lengths: usize, symbols: u32, distances: u32): bool {
  return (
    load<u8>(lengths, 256) != 0 &&
    build(SYMBOLS, SYMBOL_BITS, lengths, symbols, SYMBOL_MEANINGS) &&
    build(DISTANCES, DISTANCE_BITS, lengths + symbols, distances, DISTANCE_MEANINGS)
  );
}
