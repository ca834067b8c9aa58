// Writes timestamps by a pattern, which is compiled once into a step for each of its parts.
import { ByteBuffer, encodeText, type Span } from '../../bytes.js';
import type { Exact } from '../../exact.js';
import { writeDigits } from '../../text/digits.js';
import { civilFromDays, dayOfYear, SECONDS_PER_DAY, weekdayOf } from '../calendar.js';
import { abbreviated, DAY_NAMES, MONTH_NAMES } from '../names.js';
import { fractionOf, secondsOf, type Zone } from '../zone.js';
import { offsetStyle, writeOffset } from './offsets.js';
import { eraNames, type FieldPart, HALVES_OF_DAY, hasEra, parsePattern, type Part } from './pattern.js';
import { zoneName } from './zone-names.js';

/** An instant as a zone's clock shows it. One is reused for all rows. */
class Moment {
  instant = 0;
  offset = 0;
  /** Since 1970. */
  days = 0;
  date = civilFromDays(0);
  hour = 0;
  minute = 0;
  second = 0;
  micros = 0;

  set(micros: Exact, zone: Zone): void {
    this.instant = secondsOf(micros);
    this.offset = zone.offsetAt(this.instant);
    const days = Math.floor((this.instant + this.offset) / SECONDS_PER_DAY);
    if (days !== this.days) [this.days, this.date] = [days, civilFromDays(days)];
    const time = (this.instant + this.offset - days * SECONDS_PER_DAY) | 0;
    this.hour = (time / 3600) | 0;
    this.minute = ((time / 60) | 0) % 60;
    this.second = time % 60;
    this.micros = fractionOf(micros);
  }
}

type Step = (moment: Moment, out: ByteBuffer) => void;
type Field = (moment: Moment) => number;

const QUARTERS = ['1st', '2nd', '3rd', '4th'];

const quarterOf: Field = ({ date }) => Math.ceil(date.month / 3);

const NUMBERS = {
  d: ({ date }) => date.day,
  D: ({ days }) => dayOfYear(days),
  F: ({ date }) => ((date.day - 1) % 7) + 1,
  H: ({ hour }) => hour,
  k: ({ hour }) => hour || 24,
  K: ({ hour }) => hour % 12,
  h: ({ hour }) => hour % 12 || 12,
  m: ({ minute }) => minute,
  s: ({ second }) => second,
} satisfies Record<string, Field>;

function digits(field: Field, width: number): Step {
  return (moment, out) => writeDigits(field(moment), width, out);
}

function named(names: readonly string[], index: Field): Step {
  return (moment, out) => out.appendAscii(names[index(moment)]);
}

function verbatim(text: string): Step {
  const bytes = encodeText(text);
  return bytes.length === 1 ? (_, out) => out.appendByte(bytes[0]) : (_, out) => out.append(bytes);
}

function yearStep(count: number, ofEra: boolean): Step {
  const needsPlus = count < 4 ? Infinity : 10 ** count;
  return ({ date }, out) => {
    const year = ofEra && date.year < 1 ? 1 - date.year : date.year;
    if (count === 2) return writeDigits(Math.abs(year) % 100, 2, out);
    if (year < 0 || year >= needsPlus) out.appendAscii(year < 0 ? '-' : '+');
    writeDigits(Math.abs(year), count, out);
  };
}

function zoneNameStep(zone: Zone, count: number): Step {
  const names = new Map<number, string>();
  return ({ instant, offset }, out) => {
    if (!names.has(offset)) names.set(offset, zoneName(zone, instant, count < 4 ? 'short' : 'long'));
    out.appendText(names.get(offset) as string);
  };
}

function fieldStep({ letter, count }: FieldPart, zone: Zone, ofEra: boolean): Step {
  switch (letter) {
    case 'G':
      return named(eraNames(count), ({ date }) => (date.year < 1 ? 0 : 1));
    case 'y':
      return yearStep(count, ofEra);
    case 'Q':
    case 'q': {
      const names = QUARTERS.map((ordinal) => (count === 3 ? `Q${ordinal[0]}` : `${ordinal} quarter`));
      return count < 3 ? digits(quarterOf, count) : named(names, (moment) => quarterOf(moment) - 1);
    }
    case 'M':
    case 'L':
      if (count < 3) return digits(({ date }) => date.month, count);
      return named(count === 3 ? abbreviated(MONTH_NAMES) : MONTH_NAMES, ({ date }) => date.month - 1);
    case 'E':
      return named(count < 4 ? abbreviated(DAY_NAMES) : DAY_NAMES, ({ days }) => weekdayOf(days));
    case 'a':
      return named(HALVES_OF_DAY, ({ hour }) => (hour < 12 ? 0 : 1));
    case 'S': {
      const nanosPerDigit = 10 ** (9 - count);
      return digits(({ micros }) => Math.floor((1000 * micros) / nanosPerDigit), count);
    }
    case 'V':
      return verbatim(zone.id);
    case 'z':
      return zoneNameStep(zone, count);
    case 'O':
    case 'X':
    case 'x':
    case 'Z': {
      const style = offsetStyle(letter, count);
      return ({ offset }, out) => writeOffset(offset, style, out);
    }
    default:
      return digits(NUMBERS[letter], count);
  }
}

/** The text that it gives lasts until its next call. */
export function patternWriter(pattern: string, zone: Zone): (micros: Exact) => Span {
  const parts = parsePattern(pattern);
  const stepsOf = (part: Part): Step[] => {
    if (part.kind === 'optional') return part.parts.flatMap(stepsOf);
    return [part.kind === 'text' ? verbatim(part.text) : fieldStep(part, zone, hasEra(parts))];
  };
  const [steps, moment, out] = [parts.flatMap(stepsOf), new Moment(), new ByteBuffer()];
  return (micros) => {
    moment.set(micros, zone);
    out.clear();
    for (const step of steps) step(moment, out);
    return out;
  };
}
