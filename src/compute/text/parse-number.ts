// Numbers from text, as Spark's casts read them. Each parser gives `undefined` for text that is no such number.
// The usual spelling is read straight from the bytes; anything else falls back to a regular expression.
import { decodeText } from '../bytes.js';
import { type Exact, exact, fitsDigits, rescale } from '../exact.js';

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
/** Any number of this many digits is a safe integer. */
const SAFE_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: SAFE_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));

/** The text without the spaces and control characters around it. */
export function trimmedText(bytes: Uint8Array, start: number, end: number): string {
  while (start < end && bytes[start] <= 0x20) start++;
  while (end > start && bytes[end - 1] <= 0x20) end--;
  return decodeText(bytes, start, end);
}

export function parseInteger(bytes: Uint8Array, start: number, end: number): Exact | undefined {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (first >= end || end - first > SAFE_DIGITS) return parseAnyInteger(bytes, start, end);
  let value = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return parseAnyInteger(bytes, start, end);
    value = value * 10 + digit;
  }
  return first === start ? value : 0 - value;
}

function parseAnyInteger(bytes: Uint8Array, start: number, end: number): Exact | undefined {
  const text = trimmedText(bytes, start, end);
  return /^[+-]?\d{1,400}$/.test(text) ? exact(BigInt(text)) : undefined;
}

/** As `parseInteger`, but a fraction is allowed, and dropped. */
export function parseWholePart(bytes: Uint8Array, start: number, end: number): Exact | undefined {
  const integer = parseInteger(bytes, start, end);
  if (integer !== undefined) return integer;
  const match = /^([+-]?)(\d{0,400})\.\d*$/.exec(trimmedText(bytes, start, end));
  return match ? exact(BigInt(`${match[1]}0${match[2]}`)) : undefined;
}

export function parseDouble(bytes: Uint8Array, start: number, end: number): number | undefined {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let digits = 0;
  let point = -1;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) digits = digits * 10 + digit;
    else if (digit === POINT - ZERO && point < 0) point = at;
    else return parseAnyDouble(bytes, start, end);
  }
  const digitCount = end - first - (point < 0 ? 0 : 1);
  if (digitCount <= 0 || digitCount > SAFE_DIGITS) return parseAnyDouble(bytes, start, end);
  // Both operands are exact, so the division rounds once, and correctly.
  const value = digits / POWERS_OF_TEN[point < 0 ? 0 : end - point - 1];
  return first === start ? value : -1 * value;
}

function parseAnyDouble(bytes: Uint8Array, start: number, end: number): number | undefined {
  const text = trimmedText(bytes, start, end);
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[df]?$/i.test(text)) return parseFloat(text);
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return /^nan$/i.test(text) || /^[+-]NaN$/.test(text) ? NaN : hexadecimalDouble(text);
}

/** Java's `0x1.8p1`: hexadecimal digits, and a power of two. */
function hexadecimalDouble(text: string): number | undefined {
  const match = /^([+-]?)0x(?=\.?[\da-f])([\da-f]{0,100})(?:\.([\da-f]{0,100}))?p([+-]?\d+)[df]?$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent] = match as (string | undefined)[];
  const significand = Number(`0x${whole}${fraction}`) / 16 ** fraction.length;
  return (sign === '-' ? -1 : 1) * (significand && significand * 2 ** Number(exponent));
}

export function parseFloat32(bytes: Uint8Array, start: number, end: number): number | undefined {
  const value = parseDouble(bytes, start, end);
  if (value === undefined) return undefined;
  const nearest = Math.fround(value);
  const across = 2 * value - nearest;
  if (nearest === value || !Number.isFinite(across) || Math.fround(across) !== across) return nearest;
  // The double lies halfway between two floats, so the digits that it has lost decide.
  const [written, halfway] = [trimmedText(bytes, start, end), value.toExponential(100)].map((text) =>
    decimalOfText(text, 300),
  );
  if (written === undefined || halfway === undefined || written === halfway) return nearest;
  return written > halfway ? Math.max(nearest, across) : Math.min(nearest, across);
}

function hasLetter(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] > ZERO + 9) return true;
  return false;
}

/** The unscaled value at `scale`, rounding a half away from zero. The caller checks the precision. */
export function parseDecimal(bytes: Uint8Array, start: number, end: number, scale: number): Exact | undefined {
  // A double holds 15 digits faithfully, so a short number with no digit to round away can go through one.
  const isShort = end - start <= SAFE_DIGITS && scale <= SAFE_DIGITS && !hasLetter(bytes, start, end);
  const approximate = isShort ? parseDouble(bytes, start, end) : undefined;
  if (approximate !== undefined) {
    const unscaled = Math.round(approximate * POWERS_OF_TEN[scale]) + 0;
    if (fitsDigits(unscaled, SAFE_DIGITS) && unscaled / POWERS_OF_TEN[scale] === approximate) return unscaled;
  }
  return decimalOfText(trimmedText(bytes, start, end), scale);
}

/** Decimals, alone among numbers, take the digits of any script. Unicode keeps each set together, from zero to nine. */
function asciiDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  let zero = code;
  while (/\p{Nd}/u.test(String.fromCharCode(zero - 1))) zero--;
  return String((code - zero) % 10);
}

export function decimalOfText(text: string, scale: number): Exact | undefined {
  const ascii = text.replace(/(?=\p{Nd})[\u0080-\uffff]/gu, asciiDigit);
  const match: (string | undefined)[] | null = /^([+-]?)(\d{0,400})(?:\.(\d{0,400}))?(?:e([+-]?\d{1,3}))?$/i.exec(
    ascii,
  );
  if (!match) return undefined;
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = match;
  if (whole === '' && fraction === '') return undefined;
  return rescale(exact(BigInt(sign + whole + fraction)), fraction.length - Number(exponent), scale);
}
