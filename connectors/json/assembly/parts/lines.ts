// Finds the line breaks of JSON Lines, 64 bytes at a time.

function breaksIn(at: usize, feeds: v128, returns: v128): u32 {
  const bytes = v128.load(at);
  return i8x16.bitmask(v128.or(i8x16.eq(bytes, feeds), i8x16.eq(bytes, returns)));
}

function breaksIn32(at: usize, feeds: v128, returns: v128): u64 {
  return inline.always(breaksIn(at, feeds, returns)) | (inline.always(breaksIn(at + 16, feeds, returns)) << 16);
}

/** LF and CR. V8 would build constant vectors anew in each round of a loop. */
const BREAKS = memory.data<u8>([0x0a, 0x0d]);

/** Stores where each break is, and gives their number. */
function findBreaks(text: usize, length: i32, out: usize): i32 {
  const feeds = v128.load8_splat(BREAKS);
  const returns = v128.load8_splat(BREAKS, 1);
  let count = 0;
  for (let block = 0; block < length; block += 64) {
    let breaks = inline.always(breaksIn32(text + block, feeds, returns));
    breaks |= inline.always(breaksIn32(text + block + 32, feeds, returns)) << 32;
    // Whether a block has a break cannot be predicted, so one is stored in any case.
    store<i32>(out + 4 * count, block + <i32>ctz(breaks));
    count += <i32>(breaks != 0);
    while ((breaks &= breaks - 1) != 0) store<i32>(out + 4 * count++, block + <i32>ctz(breaks));
  }
  return count;
}

/**
 * Stores the bounds of each line that has a line break and is not blank, less the spaces at its start, and gives their
 * number. `starts` also gets where the text after the last break starts. 64 zero bytes follow the text, and
 * `ends` has room for a number for each byte, and one more.
 */
export function findLines(text: usize, length: i32, starts: usize, ends: usize): i32 {
  const breakCount = findBreaks(text, length, ends);
  let count = 0;
  let start = 0;
  for (let index = 0; index < breakCount; index++) {
    const end = load<i32>(ends + 4 * index);
    while (load<u8>(text + start) == 0x20 || load<u8>(text + start) == 0x09) start++;
    store<i32>(starts + 4 * count, start);
    store<i32>(ends + 4 * count, end);
    count += <i32>(start < end);
    start = end + 1;
  }
  store<i32>(starts + 4 * count, start);
  return count;
}
