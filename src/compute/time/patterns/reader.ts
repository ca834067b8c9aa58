// Reads timestamps by a pattern, which is compiled once into a scanner for each of its parts.
import type { Span } from '../../bytes.js';
import { abbreviated, MONTH_NAMES } from '../names.js';
import { findZone } from '../zone.js';
import { fixedLayout, readFixed } from './fixed-layout.js';
import { offsetStyle } from './offsets.js';
import { badPattern, eraNames, type FieldPart, HALVES_OF_DAY, parsePattern, type Part } from './pattern.js';
import {
  DAY,
  DAY_OF_YEAR,
  ERA,
  HALF_OF_DAY,
  HOUR,
  HOUR_OF_HALF,
  MINUTE,
  MONTH,
  Reading,
  SECOND,
  YEAR,
} from './reading.js';
import {
  fractionScanner,
  nameScanner,
  numberScanner,
  offsetScanner,
  optional,
  type Scanner,
  sequence,
  textScanner,
  type Width,
  yearScanner,
  zoneScanner,
} from './scanners.js';
import { zoneCalled } from './zone-names.js';

const NUMBERS = { d: DAY, D: DAY_OF_YEAR, H: HOUR, K: HOUR_OF_HALF, m: MINUTE, s: SECOND };
const ANY_LENGTH = 19;

/** The least and the most digits of a field. */
function digitsOf({ letter, count }: FieldPart): [least: number, most: number] {
  if (letter === 'S') return [1, count];
  if (letter === 'y') return [count, count === 2 ? 2 : ANY_LENGTH];
  return [count, count === 1 ? ANY_LENGTH : letter === 'D' ? 3 : count];
}

/** The digits of the numbers of fixed width with which these parts start. */
function fixedDigits(parts: readonly Part[]): number {
  const part = parts.at(0);
  if (part?.kind !== 'field' || !/[yMLdDHkhKmsS]/.test(part.letter)) return 0;
  const [least, most] = digitsOf(part);
  const isName = /[ML]/.test(part.letter) && part.count > 2;
  return least === most && !isName ? least + fixedDigits(parts.slice(1)) : 0;
}

/** For hours that are counted from 1, so that the last is the 0 of others. */
function clockHour(last: number): (hour: number) => number {
  return (hour) => (hour < 1 || hour > last ? Infinity : hour % last);
}

function fieldScanner(part: FieldPart, following: readonly Part[], pattern: string): Scanner {
  const { letter, count } = part;
  const [least, most] = digitsOf(part);
  const width: Width = { least, most, reserved: least === most ? 0 : fixedDigits(following) };
  const onlyWritten = (): never => {
    const problem = `has ${letter.repeat(count)}, which can be written but not read.`;
    throw badPattern(pattern, `${problem} Cut that part from the text first, for example with substring.`);
  };
  switch (letter) {
    case 'G':
      return nameScanner(ERA, eraNames(count), 0);
    case 'y':
      return count === 2 ? numberScanner(YEAR, width, (year) => 2000 + year) : yearScanner(width);
    case 'M':
    case 'L':
      if (count < 3) return numberScanner(MONTH, width);
      return nameScanner(MONTH, count === 3 ? abbreviated(MONTH_NAMES) : MONTH_NAMES, 1);
    case 'a':
      return nameScanner(HALF_OF_DAY, HALVES_OF_DAY, 0);
    case 'k':
      return numberScanner(HOUR, width, clockHour(24));
    case 'h':
      return numberScanner(HOUR_OF_HALF, width, clockHour(12));
    case 'S':
      return fractionScanner(width);
    case 'V':
      return zoneScanner(findZone);
    case 'z':
      return count < 4 ? zoneScanner(zoneCalled) : onlyWritten();
    case 'O':
    case 'X':
    case 'x':
    case 'Z':
      return offsetScanner(offsetStyle(letter, count));
    case 'E':
    case 'F':
    case 'Q':
    case 'q':
      return onlyWritten();
    default:
      return numberScanner(NUMBERS[letter], width);
  }
}

function scannerOf(parts: readonly Part[], pattern: string): Scanner {
  return sequence(
    parts.map((part, index) => {
      if (part.kind === 'field') return fieldScanner(part, parts.slice(index + 1), pattern);
      return part.kind === 'text' ? textScanner(part.text) : optional(scannerOf(part.parts, pattern));
    }),
  );
}

/** It gives `undefined` unless the whole text is a real time. A reading lasts until the next call. */
export function patternReader(pattern: string): (text: Span) => Reading | undefined {
  const parts = parsePattern(pattern);
  const [layout, scan, reading] = [fixedLayout(parts), scannerOf(parts, pattern), new Reading()];
  return ({ bytes, start, end }) => {
    const fits =
      (layout !== undefined && readFixed(layout, bytes, start, end, reading.clear())) ||
      scan(bytes, start, end, reading.clear()) === end;
    return fits && reading.settle() ? reading : undefined;
  };
}
