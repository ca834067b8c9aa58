// Parsers for numbers and times that are not spelt as casts read them.
import { ByteBuffer, Span } from '../../src/compute/bytes.js';
import { trimmedText } from '../../src/compute/text/parse-number.js';
import { type Parser, parserFor } from '../../src/compute/text/parse.js';
import { parsePattern, type Part } from '../../src/compute/time/patterns/pattern.js';
import { patternReader } from '../../src/compute/time/patterns/reader.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { type DataType, isNumeric } from '../../src/types/data-type.js';
import { COMMA } from './dialect.js';
import type { ReadOptions } from './read-options.js';
import { POINT, respellNumber } from './respell-number.js';
import { type DateOrder, respellTime } from './respell-time.js';

/** Numbers by their decimal mark, and dates by their order. `eitherMark` and `unordered` take only what is not in doubt. */
export type Spelling = 'point' | 'comma' | 'eitherMark' | DateOrder | 'unordered';

export type Formats = Pick<ReadOptions, 'decimalMark' | 'dateFormat' | 'timestampFormat'>;

export function isTime({ kind }: DataType): boolean {
  return kind === 'date' || kind === 'timestamp' || kind === 'timestamp_ntz';
}

/** Code for whether a value starts as `45304` does: a spreadsheet's count of days, which a cast would take for a year. */
export function isDayCountCode(start: string, end: string): string {
  return `(${end} - ${start} < 8 && ${end} - ${start} > 4 && (bytes[${start} + 4] - 0x30) >>> 0 <= 9)`;
}

export function hasPattern({ dateFormat, timestampFormat }: Formats): boolean {
  return dateFormat !== '' || timestampFormat !== '';
}

/** `undefined` if casts read the column as it is. Options outrank the spelling that was detected. */
export function spelledParser(
  type: DataType,
  detected: Spelling | undefined,
  formats: Formats,
  zone: Zone,
): Parser | undefined {
  if (detected === 'eitherMark' && formats.decimalMark === '') return eitherMarkParser(type, zone);
  const decimalMark = formats.decimalMark || (detected && (detected === 'comma' ? ',' : '.'));
  if (isNumeric(type)) return decimalMark && numberParser(type, decimalMark.charCodeAt(0), zone);
  if (!isTime(type)) return undefined;
  if (hasPattern(formats)) return patternParser(type, formats, zone);
  return detected && timeParser(type, detected, zone);
}

function numberParser(type: DataType, decimalMark: number, zone: Zone): Parser {
  const [parse, plain] = [parserFor(type, zone), new ByteBuffer()];
  return (bytes, start, end) =>
    respellNumber(bytes, start, end, decimalMark, plain) ? parse(plain.bytes, 0, plain.end) : undefined;
}

function eitherMarkParser(type: DataType, zone: Zone): Parser {
  const [withPoint, withComma] = [POINT, COMMA].map((mark) => numberParser(type, mark, zone));
  return (bytes, start, end) => {
    const [a, b] = [withPoint(bytes, start, end), withComma(bytes, start, end)];
    return a === undefined || b === undefined || Object.is(a, b) ? (a ?? b) : undefined;
  };
}

function timeParser(type: DataType, spelling: Spelling, zone: Zone, shortYears: boolean = false): Parser {
  const [parse, plain] = [parserFor(type, zone), new ByteBuffer()];
  return (bytes, start, end) => {
    const time = respellTime(trimmedText(bytes, start, end), spelling === 'dayFirst' ? spelling : 'monthFirst');
    // A cast would take 2024 for a date, which among dates spelt otherwise it is not.
    if (!time) return end - start >= 'yyyy-MM-dd'.length ? parse(bytes, start, end) : undefined;
    if ((time.shortYear && !shortYears) || (time.needsOrder && spelling === 'unordered')) return undefined;
    plain.clear().appendText(time.iso);
    return parse(plain.bytes, 0, plain.end);
  };
}

function lettersOf(parts: readonly Part[]): string {
  return parts
    .map((part) => (part.kind === 'optional' ? lettersOf(part.parts) : part.kind === 'field' ? part.letter : ''))
    .join('');
}

/** What fits no pattern may have a common spelling, with day and month in the pattern's order. */
function patternParser(type: DataType, { dateFormat, timestampFormat }: Formats, zone: Zone): Parser {
  const patterns = (type.kind === 'date' ? [dateFormat] : [timestampFormat, dateFormat]).filter(
    (pattern) => pattern !== '',
  );
  const readers = patterns.map(patternReader);
  const letters = lettersOf(parsePattern(patterns.at(0) ?? timestampFormat));
  const order = /d.*[ML].*y/.test(letters) ? 'dayFirst' : /[ML].*d.*y/.test(letters) ? 'monthFirst' : 'unordered';
  const shortYears = order !== 'unordered' && /(?<!y)yy(?!y)/.test(patterns.at(0) ?? timestampFormat);
  const common = /y.*d.*[ML]/.test(letters) ? undefined : timeParser(type, order, zone, shortYears);
  const text = new Span();
  return (bytes, start, end) => {
    [text.bytes, text.start, text.end] = [bytes, start, end];
    while (text.start < text.end && bytes[text.start] === 0x20) text.start++;
    while (text.start < text.end && bytes[text.end - 1] === 0x20) text.end--;
    for (const read of readers) {
      const reading = read(text);
      if (reading)
        return type.kind === 'date'
          ? reading.date(zone)
          : type.kind === 'timestamp'
            ? reading.instant(zone)
            : reading.wallClock();
    }
    return common?.(bytes, start, end);
  };
}
