// Dates and timestamps as ISO 8601 spells them in full, eight bytes at a time.
import { NOT_PLAIN } from './numbers';

const DATE_LENGTH: usize = 10;
const TIMESTAMP_LENGTH: usize = 19;

/** Bytes less those of a template pass the test if adding `headroom` carries into no top bit. */
function fits(word: u64, headroom: u64): bool {
  return (((word + headroom) | word) & 0x8080808080808080) == 0;
}

/** Each byte gets the number that its digit makes with the next. */
function pairs(word: u64): u64 {
  return word * 10 + (word >> 8);
}

function daysInMonth(year: u32, month: u32): u32 {
  if (month != 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
}

/** Reads `yyyy-MM-dd`, as days. */
function daysAt(at: usize): i64 {
  // Less `0000-00-` and `00-00-00`.
  const front = load<u64>(at) ^ 0x2d30302d30303030;
  const back = load<u64>(at, 2) ^ 0x30302d30302d3030;
  if (!fits(front, 0x7f76767f76767676) || !fits(back, 0x76767f76767f7676)) return NOT_PLAIN;
  const year = 100 * <u32>(pairs(front) & 0xff) + <u32>(pairs(back) & 0xff);
  const month = (<u32>(pairs(back) >> 24)) & 0xff;
  const day = (<u32>(pairs(back) >> 48)) & 0xff;
  if (year == 0 || month - 1 >= 12 || day == 0 || (day > 28 && day > daysInMonth(year, month))) return NOT_PLAIN;
  // Years that start in March end with the leap day.
  const years = year - <u32>(month < 3);
  const months = (month + 9) % 12;
  return <i64>(365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day) - 719469;
}

export function readDate(start: usize, end: usize): i64 {
  return end - start == DATE_LENGTH ? daysAt(start) : NOT_PLAIN;
}

/** The last date that was read with a time, and what stood between them. Neighbouring rows share them. */
let lastFront: u64 = 0;
let lastBack: u32 = 0;
let lastDay: i64 = NOT_PLAIN;

function rememberDate(at: usize): void {
  lastFront = load<u64>(at);
  lastBack = load<u32>(at, 7);
  lastDay = lastBack >> 24 == 0x20 || lastBack >> 24 == 0x54 ? daysAt(at) : NOT_PLAIN;
}

/** Reads a fraction of a second, or `Z`, or both, as microseconds. Negative for anything else. */
function microsAt(at: usize, end: usize): i32 {
  if (load<u8>(end - 1) == 0x5a) end--;
  if (at < end && load<u8>(at++) != 0x2e) return -1;
  let micros: u32 = 0;
  for (let unit: u32 = 100_000; at < end; at++, unit /= 10) {
    const digit = <u32>load<u8>(at) - 0x30;
    if (digit > 9) return -1;
    micros += unit * digit;
  }
  return micros;
}

/** Microseconds, in UTC or on the wall clock. */
export function readTimestamp(start: usize, end: usize): i64 {
  if (end - start < TIMESTAMP_LENGTH) return NOT_PLAIN;
  if (load<u64>(start) != lastFront || load<u32>(start, 7) != lastBack) rememberDate(start);
  // Less `00:00:00`.
  const word = load<u64>(start, 11) ^ 0x30303a30303a3030;
  const time = inline.always(pairs(word));
  const hour = time & 0xff;
  const micros = end - start == TIMESTAMP_LENGTH ? 0 : microsAt(start + TIMESTAMP_LENGTH, end);
  if (!inline.always(fits(word, 0x767a7f767a7f7676)) || hour > 23 || micros < 0 || lastDay == NOT_PLAIN)
    return NOT_PLAIN;
  const second = 3600 * hour + 60 * ((time >> 24) & 0xff) + ((time >> 48) & 0xff);
  return (lastDay * 86400 + <i64>second) * 1_000_000 + micros;
}
