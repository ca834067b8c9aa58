// Dates and timestamps from text, as Spark's casts read them: ISO 8601, of which the end may be left out.
import { addExact, type Exact, fitsBits } from '../exact.js';
import { daysFromCivil, isRealDate, SECONDS_PER_DAY } from '../time/calendar.js';
import { findZone, microsOf, UTC, type Zone } from '../time/zone.js';
import { trimmedText } from './parse-number.js';

const DASH = 0x2d;
const COLON = 0x3a;
const SPACE = 0x20;
const LETTER_T = 0x54;
const DATE_LENGTH = 'yyyy-MM-dd'.length;
const TIMESTAMP_LENGTH = 'yyyy-MM-dd HH:mm:ss'.length;

const ANY_DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const ANY_TIMESTAMP =
  /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*([^\d\s.].*)?)?)?)?)?)?$/;

/** Negative enough to spoil any number that it is part of. */
const NOT_DIGITS = -100_000;

function twoDigits(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - 0x30;
  const ones = bytes[at + 1] - 0x30;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? NOT_DIGITS : tens * 10 + ones;
}

/** Reads exactly `yyyy-MM-dd`. */
function plainDate(bytes: Uint8Array, at: number): number | undefined {
  const year = twoDigits(bytes, at) * 100 + twoDigits(bytes, at + 2);
  const month = twoDigits(bytes, at + 5);
  const day = twoDigits(bytes, at + 8);
  const valid = bytes[at + 4] === DASH && bytes[at + 7] === DASH && year >= 0 && isRealDate(year, month, day);
  return valid ? daysFromCivil(year, month, day) : undefined;
}

/** Reads exactly ` HH:mm:ss` or `THH:mm:ss`, as seconds; negative if it is not that. */
function plainTime(bytes: Uint8Array, at: number): number {
  if ((bytes[at] !== SPACE && bytes[at] !== LETTER_T) || bytes[at + 3] !== COLON || bytes[at + 6] !== COLON) return -1;
  return secondOfDay(twoDigits(bytes, at + 1), twoDigits(bytes, at + 4), twoDigits(bytes, at + 7));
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
  const plain = end - start === DATE_LENGTH ? plainDate(bytes, start) : undefined;
  if (plain !== undefined) return plain;
  const match = ANY_DATE.exec(trimmedText(bytes, start, end));
  const days = match ? dayOf(match) : undefined;
  return days !== undefined && fitsBits(days, 32) ? days : undefined;
}

/**
 * Microseconds since 1970. Text with no zone of its own is read in `zone`. With `zone` null the result is the
 * wall-clock time as written.
 */
export function parseTimestamp(bytes: Uint8Array, start: number, end: number, zone: Zone | null): Exact | undefined {
  if (end - start === TIMESTAMP_LENGTH) {
    const day = plainDate(bytes, start);
    const second = plainTime(bytes, start + DATE_LENGTH);
    if (day !== undefined && second >= 0) return microsOf((zone ?? UTC).instantOf(day * SECONDS_PER_DAY + second));
  }
  return parseAnyTimestamp(trimmedText(bytes, start, end), zone);
}

function parseAnyTimestamp(text: string, zone: Zone | null): Exact | undefined {
  const match: (string | undefined)[] | null = ANY_TIMESTAMP.exec(text);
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
