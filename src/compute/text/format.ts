// Values as text, as Spark's cast to STRING writes them.
import { type DataType, partType, scaleOf } from '../../types/data-type.js';
import { ByteBuffer, type Span } from '../bytes.js';
import { type Datum, type Scalar, toScalar } from '../datum.js';
import { absExact, type Exact } from '../exact.js';
import { civilFromDays, SECONDS_PER_DAY } from '../time/calendar.js';
import { formatInterval } from '../time/intervals.js';
import { ISO_OFFSET, writeOffset } from '../time/patterns/offsets.js';
import { fractionOf, secondsOf, toWallClock, type Zone } from '../time/zone.js';
import { writeDigits } from './digits.js';

export type Formatter = (value: Scalar, out: ByteBuffer) => void;

export function formatterFor(type: DataType, zone: Zone): Formatter {
  switch (type.kind) {
    case 'string':
    case 'binary':
      return (value, out) => out.append((value as Span).bytes, (value as Span).start, (value as Span).end);
    case 'boolean':
      return (value, out) => out.appendAscii(value ? 'true' : 'false');
    case 'float':
      return (value, out) => out.appendAscii(floatingText(shortestFloat(value as number)));
    case 'double':
      return (value, out) => writeDouble(value as number, out);
    case 'date':
      return (value, out) => writeDate(value as number, out);
    case 'timestamp':
      return (value, out) => writeWallClock(toWallClock(value as Exact, zone), ' ', 0, out);
    case 'timestamp_ntz':
      return (value, out) => writeWallClock(value as Exact, ' ', 0, out);
    case 'interval':
      return (value, out) => out.appendAscii(formatInterval(value as Exact, type));
    default: {
      const scale = scaleOf(type);
      return (value, out) => writeExact(value as Exact, scale, out);
    }
  }
}

/** Timestamps as Spark writes them in text files, but with their microseconds; `undefined` for other types. */
export function isoFormatterFor(type: DataType, zone: Zone): Formatter | undefined {
  if (type.kind === 'timestamp_ntz') return (value, out) => writeWallClock(value as Exact, 'T', 3, out);
  if (type.kind !== 'timestamp') return undefined;
  return (value, out) => {
    writeWallClock(toWallClock(value as Exact, zone), 'T', 3, out);
    writeOffset(zone.offsetAt(secondsOf(value as Exact)), ISO_OFFSET, out);
  };
}

/** One value as a JavaScript string, for messages, plans and tables. */
export function formatDatum(datum: Datum, type: DataType, zone: Zone): string {
  if (datum === null) return 'NULL';
  if (Array.isArray(datum)) return formatParts(datum, type, (part, inner) => formatDatum(part, inner, zone));
  const out = new ByteBuffer();
  formatterFor(type, zone)(toScalar(datum), out);
  return out.toString();
}

/** An array as `[a, b]`, a struct as `{a, b}`, and a map as `{k -> v}`. */
export function formatParts(
  parts: readonly Datum[],
  type: DataType,
  format: (part: Datum, type: DataType) => string,
): string {
  const texts = parts.map((part, index) => {
    if (type.kind !== 'map') return format(part, partType(type, index));
    const [key, value] = part as Datum[];
    return `${format(key, type.key)} -> ${format(value, type.value)}`;
  });
  return type.kind === 'array' ? `[${texts.join(', ')}]` : `{${texts.join(', ')}}`;
}

function writeExact(unscaled: Exact, scale: number, out: ByteBuffer): void {
  if (unscaled < 0) out.appendAscii('-');
  const size = absExact(unscaled);
  if (size < 2 ** 31) writeDigits(Number(size), scale + 1, out);
  else out.appendAscii(String(size).padStart(scale + 1, '0'));
  if (scale === 0) return;
  out.reserve(1);
  for (let at = out.end; at > out.end - scale; at--) out.bytes[at] = out.bytes[at - 1];
  out.bytes[out.end++ - scale] = 0x2e;
}

function writeDouble(value: number, out: ByteBuffer): void {
  // Most doubles in files are amounts, whose digits can be written without making a string.
  const hundredths = Math.round(value * 100);
  if (hundredths / 100 !== value || Math.abs(value) >= 1e7 || Object.is(value, -0))
    out.appendAscii(floatingText(value));
  else if (hundredths % 10 === 0) writeExact(hundredths / 10, 1, out);
  else writeExact(hundredths, 2, out);
}

/** Java's spelling: always a point, and an exponent outside [0.001, 10000000). */
function floatingText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const withPoint = (digits: string): string => (digits.includes('.') ? digits : `${digits}.0`);
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7) return withPoint(String(value));
  const [digits, exponent] = value.toExponential().split('e');
  return `${withPoint(digits)}E${Number(exponent)}`;
}

/** The double with the fewest digits that rounds to this float. */
function shortestFloat(value: number): number {
  for (let precision = 1; precision <= 9 && value !== 0; precision++) {
    const candidate = Number(value.toPrecision(precision));
    if (Math.fround(candidate) === value) return candidate;
  }
  return value;
}

function writeDate(days: number, out: ByteBuffer): void {
  const { year, month, day } = civilFromDays(days);
  if (year < 0 || year > 9999) out.appendAscii(year < 0 ? '-' : '+');
  writeDigits(Math.abs(year), 4, out);
  out.appendAscii('-');
  writeDigits(month, 2, out);
  out.appendAscii('-');
  writeDigits(day, 2, out);
}

/** Writes date, separator and time, with at least `minFraction` digits of a second and as many more as it has. */
function writeWallClock(micros: Exact, separator: string, minFraction: number, out: ByteBuffer): void {
  const seconds = secondsOf(micros);
  const days = Math.floor(seconds / SECONDS_PER_DAY);
  const time = (seconds - days * SECONDS_PER_DAY) | 0;
  writeDate(days, out);
  out.appendAscii(separator);
  writeDigits((time / 3600) | 0, 2, out);
  out.appendAscii(':');
  writeDigits(((time / 60) | 0) % 60, 2, out);
  out.appendAscii(':');
  writeDigits(time % 60, 2, out);
  let fraction = fractionOf(micros);
  let width = 6;
  for (; width > minFraction && fraction % 10 === 0; width--) fraction /= 10;
  if (width === 0) return;
  out.appendAscii('.');
  writeDigits(fraction, width, out);
}
