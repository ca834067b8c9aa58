// Dates and timestamps from text, as Spark's casts read them: ISO 8601, of which the end may be left out.
import { viewOf } from '../bytes.js';
import { addExact, type Exact, fitsBits } from '../exact.js';
import { daysFromCivil, isRealDate, MICROS_PER_SECOND, SECONDS_PER_DAY } from '../time/calendar.js';
import { findZone, microsOf, UTC, type Zone } from '../time/zone.js';
import { trimmedText } from './parse-number.js';

const PLUS = 0x2b;
const DASH = 0x2d;
const POINT = 0x2e;
const COLON = 0x3a;
const SPACE = 0x20;
const LETTER_T = 0x54;
const LETTER_Z = 0x5a;
const OFFSET_LENGTH = '+HH:mm'.length;
const DATE_LENGTH = 'yyyy-MM-dd'.length;
const TIMESTAMP_LENGTH = 'yyyy-MM-dd HH:mm:ss'.length;

const ANY_DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const ANY_TIMESTAMP =
  /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*([^\d\s.].*)?)?)?)?)?)?$/;

/** What `plainSeconds` gives for any other text. */
export const NOT_PLAIN = -(2 ** 31);
/** Dates this many days from 1970 have microseconds that are safe integers. */
const MAX_PLAIN_DAYS = 100_000;

/** Negative, and so enough to spoil any number that it is part of, unless there are two digits. */
function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - 0x30;
  const ones = bytes[at + 1] - 0x30;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -100_000 : tens * 10 + ones;
}

/** Reads exactly `yyyy-MM-dd`, as days. */
function plainDate(bytes: Uint8Array, at: number): number {
  const year = twoDigits(bytes, at) * 100 + twoDigits(bytes, at + 2);
  const month = twoDigits(bytes, at + 5);
  const day = twoDigits(bytes, at + 8);
  const valid = bytes[at + 4] === DASH && bytes[at + 7] === DASH && year >= 0 && isRealDate(year, month, day);
  return valid ? daysFromCivil(year, month, day) : NOT_PLAIN;
}

/** The eleven bytes before the last time that was read, as three words, and then their day. Neighbouring rows share them. */
const lastDate = Int32Array.of(0, 0, 0, NOT_PLAIN);

function rememberDate(bytes: Uint8Array, view: DataView, at: number): void {
  const day = bytes[at + 10] === SPACE || bytes[at + 10] === LETTER_T ? plainDate(bytes, at) : NOT_PLAIN;
  for (let word = 0; word < 3; word++) lastDate[word] = view.getInt32(at + Math.min(4 * word, 7));
  lastDate[3] = Math.abs(day) < MAX_PLAIN_DAYS ? day : NOT_PLAIN;
}

/** Reads exactly `yyyy-MM-dd HH:mm:ss`, or that with a `T`, as seconds on the wall clock. It takes four bytes at a time. */
export function plainSeconds(bytes: Uint8Array, view: DataView, at: number, end: number): number {
  if (end - at !== TIMESTAMP_LENGTH) return NOT_PLAIN;
  if (
    ((view.getInt32(at) ^ lastDate[0]) |
      (view.getInt32(at + 4) ^ lastDate[1]) |
      (view.getInt32(at + 7) ^ lastDate[2])) !==
    0
  ) {
    rememberDate(bytes, view, at);
  }
  // `HH:m` and `m:ss`, less `00:0` and `0:00`. Adding six then carries out of any byte that was no digit.
  const front = view.getInt32(at + 11) ^ 0x30303a30;
  const back = view.getInt32(at + 15) ^ 0x303a3030;
  const wrong = ((front | (front + 0x06060006)) & 0xf0f0fff0) | ((back | (back + 0x06000606)) & 0xf0fff0f0);
  const second = secondOfDay(
    10 * (front >> 24) + ((front >> 16) & 15),
    10 * (front & 15) + (back >> 24),
    10 * ((back >> 8) & 15) + (back & 15),
  );
  return wrong === 0 && second >= 0 && lastDate[3] !== NOT_PLAIN ? lastDate[3] * SECONDS_PER_DAY + second : NOT_PLAIN;
}

/**
 * Reads what `plainSeconds` does when a fraction follows, or `Z` or an offset such as `+05:30`, or both. It gives
 * microseconds as `parseTimestamp` does, or NaN for any other text.
 */
export function isoMicros(bytes: Uint8Array, view: DataView, start: number, end: number, zone: Zone | null): number {
  let at = start + TIMESTAMP_LENGTH;
  const seconds = at < end ? plainSeconds(bytes, view, start, at) : NOT_PLAIN;
  if (seconds === NOT_PLAIN) return NaN;
  let fraction = 0;
  if (bytes[at] === POINT) {
    for (let unit = 100_000; ++at < end && (bytes[at] - 0x30) >>> 0 <= 9; unit = (unit / 10) | 0)
      fraction += unit * (bytes[at] - 0x30);
  }
  if (at === end) return (zone ?? UTC).instantOf(seconds) * MICROS_PER_SECOND + fraction;
  const offset = end - at === 1 && bytes[at] === LETTER_Z ? 0 : plainOffset(bytes, at, end);
  return offset === NOT_PLAIN ? NaN : (zone ? seconds - offset : seconds) * MICROS_PER_SECOND + fraction;
}

/** Reads exactly `+HH:mm` or `-HH:mm`, as seconds. */
function plainOffset(bytes: Uint8Array, at: number, end: number): number {
  if (end - at !== OFFSET_LENGTH || (bytes[at] !== PLUS && bytes[at] !== DASH) || bytes[at + 3] !== COLON)
    return NOT_PLAIN;
  const hours = twoDigits(bytes, at + 1);
  const minutes = twoDigits(bytes, at + 4);
  if (hours < 0 || hours > 17 || minutes < 0 || minutes > 59) return NOT_PLAIN;
  return bytes[at] === PLUS ? 3600 * hours + 60 * minutes : 0 - 3600 * hours - 60 * minutes;
}

function secondOfDay(hour: number, minute: number, second: number): number {
  return hour > 23 || minute > 59 || second > 59 ? -1 : hour * 3600 + minute * 60 + second;
}

function dayOf([, year, month = '1', day = '1']: readonly (string | undefined)[]): number | undefined {
  const date = [Number(year), Number(month), Number(day)] as const;
  return isRealDate(...date) ? daysFromCivil(...date) : undefined;
}

/** Days since 1970. A time after the date is ignored. */
export function parseDate(bytes: Uint8Array, start: number, end: number): number | undefined {
  const after = start + DATE_LENGTH;
  const endsThere = after === end || (after < end && (bytes[after] === SPACE || bytes[after] === LETTER_T));
  const plain = endsThere ? plainDate(bytes, start) : NOT_PLAIN;
  if (plain !== NOT_PLAIN) return plain;
  const match = ANY_DATE.exec(trimmedText(bytes, start, end));
  const days = match ? dayOf(match) : undefined;
  return days !== undefined && fitsBits(days, 32) ? days : undefined;
}

/**
 * Microseconds since 1970. Text with no zone of its own is read in `zone`. With `zone` null the result is the
 * wall-clock time as written.
 */
export function parseTimestamp(bytes: Uint8Array, start: number, end: number, zone: Zone | null): Exact | undefined {
  const plain = end - start === TIMESTAMP_LENGTH ? plainSeconds(bytes, viewOf(bytes), start, end) : NOT_PLAIN;
  if (plain !== NOT_PLAIN) return (zone ?? UTC).instantOf(plain) * MICROS_PER_SECOND;
  const match: (string | undefined)[] | null = ANY_TIMESTAMP.exec(trimmedText(bytes, start, end));
  if (!match) return undefined;
  const [hour = '0', minute = '0', second = '0', fraction = '', zoneId] = match.slice(4);
  const day = dayOf(match);
  const time = secondOfDay(Number(hour), Number(minute), Number(second));
  const written = zoneId === undefined ? (zone ?? UTC) : findZone(zoneId);
  if (day === undefined || time < 0 || !written) return undefined;
  const seconds = (zone ? written : UTC).instantOf(day * SECONDS_PER_DAY + time);
  const micros = addExact(microsOf(seconds), Number(fraction.slice(0, 6).padEnd(6, '0')));
  return fitsBits(micros, 64) ? micros : undefined;
}
