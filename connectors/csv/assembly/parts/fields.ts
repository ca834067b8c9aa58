// Finds the text of one field in a block of rows, as `emitFieldText` in decode-column.ts does.
import { BLOCK_ROWS, ENDS, STARTS } from '../../../files/assembly/plain/fields';
import { copyFields } from '../../../files/assembly/plain/strings';

/** Where each row of the block starts in the scanner's `ends`. */
export const ROWS = memory.data(4 * BLOCK_ROWS, 16);
/** The option `nullValue`. */
export const NULL_TEXT = memory.data(16, 16);

let quote: u8 = 0;
let escape: u8 = 0;
let nullLength = 0;
let trimsStart = false;
let trimsEnd = false;

export function setDialect(quoteMark: u8, escapeMark: u8, nullBytes: i32, leading: bool, trailing: bool): void {
  quote = quoteMark;
  escape = escapeMark;
  nullLength = nullBytes;
  trimsStart = leading;
  trimsEnd = trailing;
}

function isNull(start: i32, end: i32): bool {
  if (end - start != nullLength) return start == end;
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(start), v128.load(NULL_TEXT)))) >= nullLength;
}

/** Two fields at a time, for text with no quotes and no options. */
function loadBarePair(at: i32, text: i32, ends: usize): void {
  const first = v128.load64_zero(ends + 4 * load<i32>(at, ROWS));
  const bounds = i32x4.add(v128.load64_lane(ends + 4 * load<i32>(at + 4, ROWS), first, 1), i32x4.splat(text));
  const starts = i32x4.add(i32x4.shuffle(bounds, bounds, 0, 2, 0, 2), i32x4.splat(1));
  const stops = i32x4.shuffle(bounds, bounds, 1, 3, 1, 3);
  v128.store64_lane(at, v128.or(starts, i32x4.eq(starts, stops)), 0, STARTS);
  v128.store64_lane(at, stops, 0, ENDS);
}

/** `ends` is the address of the scanner's, plus four for each field before this one. */
export function loadFields(count: i32, text: i32, ends: usize, keepsEmpty: bool, hasQuotes: bool): void {
  const mark = quote;
  const isSimple = nullLength == 0 && !trimsStart && !trimsEnd;
  let at = 0;
  if (isSimple && !hasQuotes) for (; at + 4 < 4 * count; at += 8) inline.always(loadBarePair(at, text, ends));
  for (; at < 4 * count; at += 4) {
    const place = ends + 4 * load<i32>(at, ROWS);
    let start = text + load<i32>(place) + 1;
    let end = text + load<i32>(place, 4);
    let missing = start == end;
    if (!isSimple) {
      while (trimsStart && start < end && load<u8>(start) <= 0x20) start++;
      while (trimsEnd && start < end && load<u8>(end - 1) <= 0x20) end--;
      missing = inline.always(isNull(start, end));
    }
    if (load<u8>(start) == mark) {
      start++;
      do end--;
      while (load<u8>(end) != mark);
      if (!keepsEmpty) missing = inline.always(isNull(start, end));
    }
    store<i32>(at, select(-1, start, missing), STARTS);
    store<i32>(at, end, ENDS);
  }
}

function unescape(start: usize, end: usize, to: usize): usize {
  for (let at = start; at < end; at++) {
    const next = load<u8>(at, 1);
    if (load<u8>(at) == escape && at + 1 < end && (next == quote || next == escape)) at++;
    store<u8>(to++, load<u8>(at));
  }
  return to;
}

export function copyStrings(count: i32, out: usize, length: i32): i32 {
  return copyFields(count, out, length, quote, escape, unescape);
}
