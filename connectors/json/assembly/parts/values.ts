// Prepares a block of JSON values, which are known to be valid, for the readers of plain values.
import { ENDS, STARTS } from '../../../files/assembly/plain/fields';
import { copyFields } from '../../../files/assembly/plain/strings';

const QUOTE: u8 = 0x22;
const BACKSLASH: u8 = 0x5c;
/** An address that may be read, as may the bytes before it. */
const SOME_TEXT = 1024;

/** Turns the block's positions into addresses, and takes the quotes off strings. */
export function unquote(count: i32, shift: i32): void {
  for (let at = 0; at < 4 * count; at += 4) {
    const start = load<i32>(at, STARTS);
    const address = select(SOME_TEXT, start + shift, start < 0);
    const quotes = <i32>(load<u8>(address) == QUOTE);
    store<i32>(at, select(-1, address + quotes, start < 0), STARTS);
    store<i32>(at, select(SOME_TEXT, load<i32>(at, ENDS) + shift - quotes, start < 0), ENDS);
  }
}

function escaped(letter: u8): u8 {
  if (letter == 0x6e) return 0x0a;
  return letter == 0x74 ? 0x09 : letter == 0x72 ? 0x0d : letter == 0x62 ? 0x08 : letter == 0x66 ? 0x0c : letter;
}

/** The unit of `\uXXXX`, or else -1. */
function codeUnitAt(at: usize): i32 {
  if (load<u16>(at) != 0x755c) return -1;
  let unit = 0;
  for (let digit = at + 2; digit < at + 6; digit++)
    unit = 16 * unit + (load<u8>(digit) & 15) + 9 * (load<u8>(digit) >> 6);
  return unit;
}

function storeCharacter(point: i32, to: usize): usize {
  const more = <i32>(point >= 0x80) + <i32>(point >= 0x800) + <i32>(point >= 0x10000);
  store<u8>(to, more == 0 ? point : (0xff80 >> more) | (point >> (6 * more)));
  for (let index = 1; index <= more; index++) store<u8>(to + index, 0x80 | ((point >> (6 * (more - index))) & 0x3f));
  return to + more + 1;
}

/** Gives 0 for half a surrogate pair. */
function unescape(at: usize, end: usize, to: usize): usize {
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(to, bytes);
    const plain = min(ctz(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(BACKSLASH))) | 0x10000), <i32>(end - at));
    at += plain;
    to += plain;
    if (plain == 16 || at == end) continue;
    let point = codeUnitAt(at);
    if (point >> 11 == 0xd800 >> 11) {
      const low = codeUnitAt((at += 6));
      if (point >= 0xdc00 || low >> 10 != 0xdc00 >> 10) return 0;
      point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
    }
    to = storeCharacter(point < 0 ? escaped(load<u8>(at, 1)) : point, to);
    at += point < 0 ? 2 : 6;
  }
  return to;
}

export function copyStrings(count: i32, out: usize, length: i32): i32 {
  return copyFields(count, out, length, QUOTE, BACKSLASH, unescape);
}
