// Finds the line breaks of JSON Lines, 64 bytes at a time.

function breaksIn(at: usize): u64 {
  const bytes = v128.load(at);
  return <u64>i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(0x0a)), i8x16.eq(bytes, i8x16.splat(0x0d))));
}

/**
 * Stores the bounds of each line that has a line break and is not blank, less the spaces at its start, and gives their
 * number. `starts` also gets where the text after the last break starts. 64 zero bytes follow the text.
 */
export function findLines(text: usize, length: i32, starts: usize, ends: usize): i32 {
  let count = 0;
  let start = 0;
  for (let block = 0; block < length; block += 64) {
    let breaks: u64 = inline.always(breaksIn(text + block)) | (inline.always(breaksIn(text + block + 16)) << 16);
    breaks |= (inline.always(breaksIn(text + block + 32)) << 32) | (inline.always(breaksIn(text + block + 48)) << 48);
    for (; breaks != 0; breaks &= breaks - 1) {
      const end = block + <i32>ctz(breaks);
      while (load<u8>(text + start) == 0x20 || load<u8>(text + start) == 0x09) start++;
      store<i32>(starts + 4 * count, start);
      store<i32>(ends + 4 * count, end);
      count += <i32>(start < end);
      start = end + 1;
    }
  }
  store<i32>(starts + 4 * count, start);
  return count;
}
