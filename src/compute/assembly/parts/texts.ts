// Functions of each string of a column, whose offsets are `starts`. Those that give parts write them to `out`, with up
// to 16 bytes too many, and their offsets to `offsets`. Each has its twin in `../../text`.
import { isAt } from './search';

/** A bit for each of sixteen bytes that does not continue a character. */
function characterStarts(at: usize): i32 {
  const bytes = v128.load(at);
  return (~i8x16.bitmask(bytes) | i8x16.bitmask(i8x16.add(bytes, bytes))) & 0xffff;
}

/** A bit for each of the next sixteen bytes that lies before `end`. */
function before(at: usize, end: usize): i32 {
  return (1 << (<i32>min(end - at, 16))) - 1;
}

export function countCharacters(text: usize, starts: usize, count: i32, out: usize): void {
  for (const last = starts + 4 * count; starts < last; starts += 4, out += 4) {
    const end = text + load<u32>(starts, 4);
    let total = 0;
    for (let at = text + load<u32>(starts); at < end; at += 16)
      total += popcnt(inline.always(characterStarts(at)) & inline.always(before(at, end)));
    store<i32>(out, total);
  }
}

/** The address that is `count` characters after `at`, or else `end`. */
function forward(at: usize, end: usize, count: i32): usize {
  if (count <= 0) return at;
  for (at++; at < end; at += 16) {
    let bits = inline.always(characterStarts(at));
    if (popcnt(bits) >= count) {
      // Where each character so far is one byte, there is nothing to count.
      if (ctz(~bits) >= count) return min(at + count - 1, end);
      while (--count > 0) bits &= bits - 1;
      return min(at + ctz(bits), end);
    }
    count -= popcnt(bits);
  }
  return end;
}

function append(start: usize, end: usize, out: usize, size: u32): u32 {
  let done: usize = 0;
  do v128.store(out + size + done, v128.load(start + done));
  while ((done += 16) < end - start);
  return size + <u32>(end - start);
}

export function sliceTexts(
  text: usize,
  starts: usize,
  count: i32,
  skipped: i32,
  kept: i32,
  offsets: usize,
  out: usize,
): void {
  let size: u32 = 0;
  for (const last = starts + 4 * count; starts < last; starts += 4, offsets += 4) {
    const end = text + load<u32>(starts, 4);
    const start = inline.always(forward(text + load<u32>(starts), end, skipped));
    store<u32>(offsets, size);
    size = inline.always(append(start, inline.always(forward(start, end, kept)), out, size));
  }
  store<u32>(offsets, size);
}

/** Where the delimiter next starts, or else `end`. */
function fieldEnd(at: usize, end: usize, delimiter: usize, width: i32): usize {
  for (; at < end; at += 16) {
    let places = i8x16.bitmask(i8x16.eq(v128.load(at), v128.load8_splat(delimiter)));
    for (; places != 0; places &= places - 1) {
      const found = at + ctz(places);
      if (found + width > end) return end;
      if (width == 1 || inline.always(isAt(found, delimiter, width))) return found;
    }
  }
  return end;
}

/** Takes the field that follows `skipped` others. The delimiter is not empty. */
export function cutFields(
  text: usize,
  starts: usize,
  count: i32,
  delimiter: usize,
  width: i32,
  skipped: i32,
  offsets: usize,
  out: usize,
): void {
  let size: u32 = 0;
  for (const last = starts + 4 * count; starts < last; starts += 4, offsets += 4) {
    const end = text + load<u32>(starts, 4);
    let start = text + load<u32>(starts);
    for (let left = skipped; left > 0 && start < end; left--)
      start = min(inline.always(fieldEnd(start, end, delimiter, width)) + width, end);
    store<u32>(offsets, size);
    size = inline.always(append(start, inline.always(fieldEnd(start, end, delimiter, width)), out, size));
  }
  store<u32>(offsets, size);
}

/** Flips the case of the 26 letters from `a`. Lists in `rows` those that go beyond ASCII, and gives their number. */
export function flipCase(text: usize, starts: usize, count: i32, a: u8, rows: usize): i32 {
  let listed = 0;
  for (let row = 0; row < count; row++, starts += 4) {
    const end = text + load<u32>(starts, 4);
    let others = 0;
    for (let at = text + load<u32>(starts); at < end; at += 16)
      others |= i8x16.bitmask(v128.load(at)) & inline.always(before(at, end));
    store<i32>(rows + 4 * listed, row);
    listed += <i32>(others != 0);
  }
  for (const end = text + load<u32>(starts); text < end; text += 16) {
    const bytes = v128.load(text);
    const letters = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(a)), i8x16.splat(26));
    v128.store(text, v128.xor(bytes, v128.and(letters, i8x16.splat(0x20))));
  }
  return listed;
}
