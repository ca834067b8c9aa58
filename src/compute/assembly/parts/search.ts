// Tests each string of a column for a part that is not empty, and writes a bit for each row. `starts` are its offsets.

export function isAt(at: usize, part: usize, length: i32): bool {
  for (; length > 16; length -= 16, at += 16, part += 16)
    if (v128.any_true(v128.xor(v128.load(at), v128.load(part)))) return false;
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(part)))) >= length;
}

/** For a part that must be at the start, or at the end, or both. */
export function matchEnds(
  text: usize,
  starts: usize,
  count: i32,
  part: usize,
  length: i32,
  atStart: bool,
  atEnd: bool,
  bits: usize,
): void {
  const mostSpare: u32 = atStart && atEnd ? 0 : i32.MAX_VALUE;
  for (let first = 0; first < count; first += 32, bits += 4) {
    let word = 0;
    for (let bit = 0, end = min(32, count - first); bit < end; bit++, starts += 4) {
      const start = load<i32>(starts);
      const spare = load<i32>(starts, 4) - start - length;
      const isSame = inline.always(isAt(text + start + (atStart ? 0 : spare), part, length));
      word |= ((<i32>isSame) & (<i32>(<u32>spare <= mostSpare))) << bit;
    }
    store<i32>(bits, word);
  }
}

/** Searches all the text as one, for places where the part's first and last bytes both fit. */
export function matchAnywhere(text: usize, starts: usize, count: i32, part: usize, length: i32, bits: usize): void {
  memory.fill(bits, 0, (count + 7) >> 3);
  const firsts = v128.load8_splat(part);
  const lasts = v128.load8_splat(part + length - 1);
  const stop = load<i32>(starts + 4 * count) - length;
  let row = 0;
  for (let at = load<i32>(starts); at <= stop; at += 16) {
    const here = text + at;
    const fits = v128.and(i8x16.eq(v128.load(here), firsts), i8x16.eq(v128.load(here + length - 1), lasts));
    for (let places = i8x16.bitmask(fits); places != 0; places &= places - 1) {
      const found = at + ctz(places);
      if (found > stop || !inline.always(isAt(text + found, part, length))) continue;
      while (load<i32>(starts + 4 * row, 4) <= found) row++;
      const end = load<i32>(starts + 4 * row, 4);
      if (found + length > end) continue;
      store<u8>(bits + (row >> 3), (<i32>load<u8>(bits + (row >> 3))) | (1 << (row & 7)));
      at = end - 16;
      break;
    }
  }
}
