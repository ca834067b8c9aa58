// The CRC-32 of gzip, by the folding that kafka/assembly/crc32c.ts explains, but in a window, since the input must
// stay as it is. Here the multiple of the polynomial is x^300 + x^155 + x^117 + x^89 + 1.

const POLYNOMIAL: u32 = 0xedb88320;
const REACH: usize = 300 * 16;
const WINDOW_BYTES: usize = 3 * REACH;
const TABLES = memory.data(4 * 1024, 4);
/** Folded words, after the `REACH` bytes that came before them. */
const WINDOW = memory.data(<i32>(REACH + WINDOW_BYTES), 16);
const TAIL = memory.data(<i32>REACH, 16);

for (let entry: u32 = 0; entry < 4 * 256; entry++) {
  let crc = entry & 0xff;
  for (let bit: u32 = 0; bit < 8 * (1 + (entry >> 8)); bit++) crc = (crc >> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
  store<u32>(4 * entry, crc, TABLES);
}

function lookUp(table: u32, byte: u32): u32 {
  return load<u32>(1024 * table + 4 * (byte & 0xff), TABLES);
}

function byTables(crc: u32, at: usize, end: usize): u32 {
  for (; at + 4 <= end; at += 4) {
    const word = load<u32>(at) ^ crc;
    crc = lookUp(3, word) ^ lookUp(2, word >> 8) ^ lookUp(1, word >> 16) ^ lookUp(0, word >> 24);
  }
  for (; at < end; at++) crc = (crc >> 8) ^ lookUp(0, crc ^ load<u8>(at));
  return crc;
}

/** A word of input, plus the words that reach its place in the window. */
function folded(input: usize, back: usize): v128 {
  const far = v128.xor(v128.xor(v128.load(back), v128.load(back, 89 * 16)), v128.load(input));
  return v128.xor(far, v128.xor(v128.load(back, 117 * 16), v128.load(back, 155 * 16)));
}

/** Goes on from the checksum of the bytes before, which for none is 0. */
export function crc32(before: u32, at: usize, end: usize): u32 {
  if (end - at < REACH + 16) return ~byTables(~before, at, end);
  const tail = end - ((end - at) & 15) - REACH;
  memory.fill(WINDOW, 0, REACH);
  // This place reaches only the first word.
  store<u32>(WINDOW, ~before);
  while (at < tail) {
    const length = min(tail - at, WINDOW_BYTES);
    for (let back = WINDOW; back < WINDOW + length; back += 16, at += 16)
      v128.store(back, inline.always(folded(at, back)), 300 * 16);
    memory.copy(WINDOW, WINDOW + length, REACH);
  }
  // The last words are kept, so they must not be added to one another.
  memory.fill(WINDOW + REACH, 0, REACH);
  for (let done: usize = 0; done < REACH; done += 16) v128.store(TAIL + done, folded(tail + done, WINDOW + done));
  return ~byTables(byTables(0, TAIL, TAIL + REACH), tail + REACH, end);
}
