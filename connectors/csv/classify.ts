// Classes a value by the narrowest type that holds it. `1,234` and `01/02/2024` can be read in two ways, so every value
// gets two classes: one with a decimal point and the month first, and one with a decimal comma and the day first.
// The union of a column's classes then shows which of the two readings hold for all of it.
import { ByteBuffer, decodeText } from '../../src/compute/bytes.js';
import { fitsBits, fitsDigits } from '../../src/compute/exact.js';
import { parseDouble, parseInteger } from '../../src/compute/text/parse-number.js';
import { parseDate, parseTimestamp } from '../../src/compute/text/parse-time.js';
import { UTC } from '../../src/compute/time/zone.js';
import * as types from '../../src/types/data-type.js';
import { COMMA } from './dialect.js';
import { isDigit, POINT, respellNumber } from './respell-number.js';
import { type DateOrder, respellTime } from './respell-time.js';
import { type Formats, hasPattern, spelledParser } from './spelling.js';

const [INT, BIGINT, HUGE, DOUBLE, BOOLEAN, DATE, TIMESTAMP, TEXT] = [1, 2, 4, 8, 16, 32, 64, 128];
/** The second reading's class is shifted by this many bits. */
const SECOND = 8;
const BOTH = 1 | (1 << SECOND);
export const ALL_TEXT = TEXT * BOTH;
/** A cast does not read the value. */
export const RESPELT = 1 << 16;
/** Both readings take the value, and give different results. */
export const AMBIGUOUS = 1 << 17;
/** An integer grouped by points or spaces, as addresses and telephone numbers are too. */
export const LIKE_A_CODE = 1 << 18;
export const SHORT_YEAR = 1 << 19;
/** An integer that a double may round. */
export const BEYOND_DOUBLE = 1 << 20;

const NARROWEST_FIRST: readonly (readonly [classes: number, type: types.DataType])[] = [
  [0, types.STRING],
  [INT, types.INT],
  [INT | BIGINT, types.BIGINT],
  [INT | BIGINT | HUGE, types.decimal(types.MAX_PRECISION, 0)],
  [INT | BIGINT | HUGE | DOUBLE, types.DOUBLE],
  [BOOLEAN, types.BOOLEAN],
  [DATE, types.DATE],
  [DATE | TIMESTAMP, types.TIMESTAMP],
];

/** The type under each reading, or `undefined` where that leaves text. */
export function typesOfClasses(classes: number): (types.DataType | undefined)[] {
  return [classes, classes >> SECOND].map((own) => NARROWEST_FIRST.find(([held]) => (own & 0xff & ~held) === 0)?.[1]);
}

const [PLUS, DASH, ZERO] = [0x2b, 0x2d, 0x30];

/** Stricter than the parsers, which also take `y` for true, `2020` for a date and `12d` for a double. */
function plainClass(bytes: Uint8Array, start: number, end: number): number {
  if (end - start >= 10 && bytes[start + 4] === DASH && bytes[start + 7] === DASH) {
    if (end - start === 10) return parseDate(bytes, start, end) === undefined ? TEXT : DATE;
    return parseTimestamp(bytes, start, end, null) === undefined ? TEXT : TIMESTAMP;
  }
  const first = bytes[start] === DASH || bytes[start] === PLUS ? start + 1 : start;
  let at = first;
  while (at < end && isDigit(bytes[at])) at++;
  // A leading zero marks an id or a code, which a number would change.
  if (at - first > 1 && bytes[first] === ZERO) return TEXT;
  if (at === end && at > first) return at - first <= 9 ? INT : longIntegerClass(bytes, start, end);
  if (isDigit(bytes[end - 1]) || bytes[end - 1] === POINT)
    return Number.isFinite(parseDouble(bytes, start, end)) ? DOUBLE : TEXT;
  const word = decodeText(bytes, start, Math.min(end, start + 10));
  return /^(true|false)$/i.test(word) ? BOOLEAN : /^(NaN|[+-]?Inf(inity)?)$/.test(word) ? DOUBLE : TEXT;
}

function longIntegerClass(bytes: Uint8Array, start: number, end: number): number {
  // Such as +14155550123, a telephone number.
  if (bytes[start] === PLUS) return TEXT;
  const value = parseInteger(bytes, start, end);
  if (value === undefined || !fitsDigits(value, types.MAX_PRECISION)) return TEXT;
  return fitsBits(value, 32) ? INT : fitsBits(value, 64) ? BIGINT : HUGE;
}

function isBeyondDouble(bytes: Uint8Array, start: number, end: number): boolean {
  return end - start > 17 || !Number.isSafeInteger(parseDouble(bytes, start, end));
}

const plain = new ByteBuffer();
/** Longer text is no number or time. */
const MAX_LENGTH = 80;

function numberClass(bytes: Uint8Array, start: number, end: number, decimalMark: number): number {
  const found = respellNumber(bytes, start, end, decimalMark, plain) ? plainClass(plain.bytes, 0, plain.end) : TEXT;
  return found <= DOUBLE ? found : TEXT;
}

function respeltNumberClasses(bytes: Uint8Array, start: number, end: number): number {
  const [point, comma] = [numberClass(bytes, start, end, POINT), numberClass(bytes, start, end, COMMA)];
  const classes = point | (comma << SECOND);
  if (classes === ALL_TEXT) return classes;
  const isCode = comma < DOUBLE && /[. ]/.test(decodeText(bytes, start, end));
  return (
    classes |
    RESPELT |
    (isCode ? LIKE_A_CODE : 0) |
    (point !== comma && point !== TEXT && comma !== TEXT ? AMBIGUOUS : 0)
  );
}

function respeltTimeClasses(text: string): number {
  const read = (order: DateOrder): [classes: number, iso?: string] => {
    const time = respellTime(text, order);
    if (!time) return [TEXT];
    plain.clear().appendText(time.iso);
    return [plainClass(plain.bytes, 0, plain.end) | (time.shortYear ? SHORT_YEAR : 0), time.iso];
  };
  const [[first, firstIso], [second, secondIso]] = [read('monthFirst'), read('dayFirst')];
  if (first & second & TEXT) return ALL_TEXT;
  const differ = firstIso !== secondIso && ((first | second) & TEXT) === 0;
  return first | ((second & 0xff) << SECOND) | RESPELT | (differ ? AMBIGUOUS : 0);
}

/** A double that casts read. With a decimal comma it is an integer if it is like `1.234`, and text if it has a point. */
function doubleClasses(bytes: Uint8Array, start: number, end: number): number {
  let point = end - 1;
  while (point >= start && bytes[point] !== POINT) point--;
  if (point < start) return DOUBLE * BOTH;
  const isGrouped = end - point === 4 && numberClass(bytes, start, end, COMMA) === INT;
  return isGrouped ? DOUBLE | (INT << SECOND) | AMBIGUOUS : DOUBLE | (TEXT << SECOND);
}

export type ValueClassifier = (bytes: Uint8Array, start: number, end: number) => number;

/** What an option settles has the same class under both readings. Spaces alone have no class. */
export function valueClassifier(formats: Formats): ValueClassifier {
  const [asDate, asTimestamp] = [types.DATE, types.TIMESTAMP].map((type) =>
    spelledParser(type, undefined, formats, UTC),
  );
  const decimalMark = formats.decimalMark === '' ? 0 : formats.decimalMark.charCodeAt(0);
  const byPattern = hasPattern(formats);
  const timeClasses: ValueClassifier = (bytes, start, end) => {
    if (!asDate || !asTimestamp) return respeltTimeClasses(decodeText(bytes, start, end));
    // The parser of dates ignores a time of day.
    if (!bytes.subarray(start, end).includes(0x3a) && asDate(bytes, start, end) !== undefined) return DATE * BOTH;
    return asTimestamp(bytes, start, end) === undefined ? ALL_TEXT : TIMESTAMP * BOTH;
  };
  return (bytes, start, end) => {
    while (start < end && bytes[start] <= 0x20) start++;
    while (start < end && bytes[end - 1] <= 0x20) end--;
    if (start === end) return 0;
    const found = plainClass(bytes, start, end);
    if (found < DOUBLE)
      return (found * BOTH) | (end - start > 15 && isBeyondDouble(bytes, start, end) ? BEYOND_DOUBLE : 0);
    if (found === BOOLEAN) return found * BOTH;
    if (found === DATE || found === TIMESTAMP) return byPattern ? timeClasses(bytes, start, end) : found * BOTH;
    if (found === DOUBLE && decimalMark === 0) return doubleClasses(bytes, start, end);
    if (end - start > MAX_LENGTH) return ALL_TEXT;
    const number =
      decimalMark === 0 ? respeltNumberClasses(bytes, start, end) : numberClass(bytes, start, end, decimalMark) * BOTH;
    return number === ALL_TEXT ? timeClasses(bytes, start, end) : number;
  };
}

/** The classes, under the first reading, that an inferred type holds. */
export function classOfType(type: types.DataType): number {
  return NARROWEST_FIRST.find(([held, own]) => held !== 0 && own.kind === type.kind)?.[0] ?? TEXT;
}
