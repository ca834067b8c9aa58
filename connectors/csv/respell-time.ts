// The common spellings of dates and times, rewritten as ISO 8601.
import { MONTH_NAMES } from '../../src/compute/time/names.js';

export type DateOrder = 'dayFirst' | 'monthFirst';

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})[.,]?[-/ ]?(\d{4}|\d\d)(?!\d)/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?,?[-/ ](\d{4}|\d\d)(?!\d)/i;
const TIME = /^(?:,? +|T)(\d\d?):(\d\d)(:\d\d(?:[.,]\d{1,9})?)?(?:\s?([ap])m)?\s?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;

export interface RespeltTime {
  /** It may name a day that does not exist. */
  readonly iso: string;
  readonly hasTime: boolean;
  /** Whether day and month are numbers before the year, so that their order had to be given. */
  readonly needsOrder: boolean;
  /** Whether the year has two digits, which `iso` puts in this century. */
  readonly shortYear: boolean;
}

function monthNamed(name: string): number {
  return MONTH_NAMES.findIndex((month) => month.toLowerCase().startsWith(name.toLowerCase())) + 1;
}

type DateParts = readonly [match: string, year: string, month: string | number, day: string, needsOrder?: boolean];

function dateIn(text: string, order: DateOrder): DateParts | undefined {
  let match = YEAR_LAST.exec(text);
  if (match) {
    // 1.2.10 is more likely a version.
    if (match[2] !== '/' && match[4].length === 2 && match[0].length < 8) return undefined;
    const [month, day] = order === 'dayFirst' ? [match[3], match[1]] : [match[1], match[3]];
    return [match[0], match[4], month, day, true];
  }
  if ((match = YEAR_FIRST.exec(text))) return [match[0], match[1], match[3], match[4]];
  if ((match = DAY_THEN_NAME.exec(text))) return [match[0], match[3], monthNamed(match[2]), match[1]];
  if ((match = NAME_THEN_DAY.exec(text))) return [match[0], match[3], monthNamed(match[1]), match[2]];
  return undefined;
}

function isoTime(text: string): string | undefined {
  const match: (string | undefined)[] | null = TIME.exec(text);
  if (!match) return undefined;
  const [, written, minute = '', second = ':00', half, zone = ''] = match;
  let hour = Number(written);
  if (half !== undefined) {
    if (hour < 1 || hour > 12) return undefined;
    hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  }
  return ` ${String(hour).padStart(2, '0')}:${minute}${second.replace(',', '.')}${zone.toUpperCase()}`;
}

export function respellTime(written: string, order: DateOrder): RespeltTime | undefined {
  const text = written.replace(WEEKDAY, '');
  const date = dateIn(text, order);
  if (!date) return undefined;
  const [match, year, month, day, needsOrder = false] = date;
  const time = match.length === text.length ? '' : isoTime(text.slice(match.length));
  if (time === undefined) return undefined;
  const iso = `${year.padStart(4, '20')}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}${time}`;
  return { iso, hasTime: time !== '', needsOrder, shortYear: year.length === 2 };
}
