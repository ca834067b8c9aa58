// The steps that read each kind of field from bytes.
import { decodeText, encodeText } from '../../bytes.js';
import type { Zone } from '../zone.js';
import { OFFSET_UNITS, type OffsetStyle } from './offsets.js';
import { NANOS, OFFSET, type Reading, YEAR } from './reading.js';

/** Reads from `at` into `reading`. It gives the place after what it has read, or `MISMATCH`. */
export type Scanner = (bytes: Uint8Array, at: number, end: number, reading: Reading) => number;

export const MISMATCH = -1;

const PLUS = 0x2b;
const MINUS = 0x2d;
const MAX_VALUE = 999_999_999;

/** How many digits a number has. `reserved` more are left for the fields that follow with nothing between, as in `yMMdd`. */
export interface Width {
  readonly least: number;
  readonly most: number;
  readonly reserved: number;
}

function endOfDigits(bytes: Uint8Array, start: number, end: number, { least, most, reserved }: Width): number {
  const limit = Math.min(end, start + most + reserved);
  let at = start;
  while (at < limit && (bytes[at] - 0x30) >>> 0 <= 9) at++;
  return at - start < least ? MISMATCH : Math.max(start + least, at - reserved);
}

function valueOf(bytes: Uint8Array, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = 10 * value + bytes[at] - 0x30;
  return value;
}

/** `convert` gives what to store for the number, or a value beyond nine digits to refuse it. */
export function numberScanner(
  field: number,
  width: Width,
  convert?: (value: number, digits: number) => number,
): Scanner {
  return (bytes, at, end, reading) => {
    const after = endOfDigits(bytes, at, end, width);
    if (after === MISMATCH) return MISMATCH;
    const written = valueOf(bytes, at, after);
    const value = convert ? convert(written, after - at) : written;
    return value <= MAX_VALUE && reading.set(field, value) ? after : MISMATCH;
  };
}

const NANOS_BY_DIGITS = Array.from({ length: 10 }, (_, digits) => 10 ** (9 - digits));

export function fractionScanner(width: Width): Scanner {
  return numberScanner(NANOS, width, (value, digits) => value * NANOS_BY_DIGITS[digits]);
}

/** From four letters on, a year has a plus exactly when it has more digits than that. */
export function yearScanner(width: Width): Scanner {
  return (bytes, at, end, reading) => {
    const sign = at < end ? bytes[at] : 0;
    const start = sign === PLUS || sign === MINUS ? at + 1 : at;
    const after = endOfDigits(bytes, start, end, width);
    if (after === MISMATCH) return MISMATCH;
    const size = valueOf(bytes, start, after);
    const wellSigned =
      sign === MINUS ? size > 0 : (sign === PLUS) === (width.least >= 4 && after - start > width.least);
    return wellSigned && size <= MAX_VALUE && reading.set(YEAR, sign === MINUS ? -size : size) ? after : MISMATCH;
  };
}

const lowerCase = (byte: number): number => ((byte - 0x41) >>> 0 < 26 ? byte | 0x20 : byte);

/** The case of ASCII letters does not matter. */
export function textScanner(text: string): Scanner {
  const wanted = encodeText(text).map(lowerCase);
  return (bytes, at, end) => {
    if (end - at < wanted.length) return MISMATCH;
    for (let i = 0; i < wanted.length; i++) if (lowerCase(bytes[at + i]) !== wanted[i]) return MISMATCH;
    return at + wanted.length;
  };
}

/** The first name stands for `first`, and the others count on from there. */
export function nameScanner(field: number, names: readonly string[], first: number): Scanner {
  const scanners = names.map(textScanner);
  return (bytes, at, end, reading) => {
    for (let index = 0; index < scanners.length; index++) {
      const after = scanners[index](bytes, at, end, reading);
      if (after !== MISMATCH) return reading.set(field, first + index) ? after : MISMATCH;
    }
    return MISMATCH;
  };
}

const TWO_DIGITS: Width = { least: 2, most: 2, reserved: 0 };

export function offsetScanner(style: OffsetStyle): Scanner {
  const [prefix, separator] = [style.prefix, style.separator].map(textScanner);
  const zero = style.zero === undefined ? () => MISMATCH : nameScanner(OFFSET, [style.zero], 0);
  const hours: Width = { ...TWO_DIGITS, least: style.hourDigits };
  return (bytes, start, end, reading) => {
    const signAt = prefix(bytes, start, end, reading);
    const sign = signAt === MISMATCH || signAt === end ? 0 : bytes[signAt];
    if (sign !== PLUS && sign !== MINUS) return zero(bytes, start, end, reading);
    let [at, size, parts] = [signAt + 1, 0, 0];
    for (; parts < style.most; parts++) {
      const from = parts === 0 ? at : separator(bytes, at, end, reading);
      const after = from === MISMATCH ? MISMATCH : endOfDigits(bytes, from, end, parts === 0 ? hours : TWO_DIGITS);
      if (after === MISMATCH || valueOf(bytes, from, after) > 59) break;
      size += OFFSET_UNITS[parts] * valueOf(bytes, from, after);
      at = after;
    }
    return parts >= style.least && reading.set(OFFSET, sign === MINUS ? -size : size) ? at : MISMATCH;
  };
}

const ZONE_NAME = /^(?:(?:UTC?|GMT)?[+-]\d\d:\d\d(?::\d\d)?|[A-Za-z]\w*(?:\/[\w+-]+)*)/;
const MAX_ZONE_NAME = 64;

export function zoneScanner(find: (name: string) => Zone | undefined): Scanner {
  return (bytes, at, end, reading) => {
    const name = ZONE_NAME.exec(decodeText(bytes, at, Math.min(end, at + MAX_ZONE_NAME)))?.[0];
    reading.zone = name === undefined ? undefined : find(name);
    return name !== undefined && reading.zone ? at + name.length : MISMATCH;
  };
}

export function sequence(scanners: readonly Scanner[]): Scanner {
  return (bytes, start, end, reading) => {
    let at = start;
    for (let index = 0; index < scanners.length && at !== MISMATCH; index++)
      at = scanners[index](bytes, at, end, reading);
    return at;
  };
}

/** Where the scanner does not match, it reads nothing and finds nothing. */
export function optional(scanner: Scanner): Scanner {
  return (bytes, at, end, reading) => {
    const { found, zone } = reading;
    const after = scanner(bytes, at, end, reading);
    if (after !== MISMATCH) return after;
    reading.found = found;
    reading.zone = zone;
    return at;
  };
}
