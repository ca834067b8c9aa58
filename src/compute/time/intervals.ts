// Intervals as text: in SQL's notation, as a list of amounts and units, and as ISO 8601 durations.
import {
  interval,
  INTERVAL_UNITS,
  type IntervalType,
  type IntervalUnit,
  isMonths,
  sqlName,
} from '../../types/data-type.js';
import {
  absExact,
  addExact,
  divideTowardZero,
  exact,
  type Exact,
  fitsBits,
  multiplyExact,
  negateExact,
  remainderExact,
} from '../exact.js';

export const DAY_TO_SECOND = interval('day', 'second');
export const YEAR_TO_MONTH = interval('year', 'month');

/** In months or in microseconds. */
export const UNIT_SIZES: Readonly<Record<IntervalUnit, number>> = {
  year: 12,
  month: 1,
  day: 86_400_000_000,
  hour: 3_600_000_000,
  minute: 60_000_000,
  second: 1_000_000,
};

/** What stands before a field that is not the first. */
const SEPARATORS: Readonly<Record<IntervalUnit, string>> = {
  year: '',
  month: '-',
  day: '',
  hour: ' ',
  minute: ':',
  second: ':',
};

export function unitsOf({ from, to }: IntervalType): IntervalUnit[] {
  return INTERVAL_UNITS.slice(INTERVAL_UNITS.indexOf(from), INTERVAL_UNITS.indexOf(to) + 1);
}

export function fitsInterval(value: Exact, type: IntervalType): boolean {
  return fitsBits(value, isMonths(type) ? 32 : 64);
}

/** Drops what is finer than the type's last unit. Seconds keep their fraction. */
export function truncateInterval(value: Exact, { to }: IntervalType): Exact {
  return to === 'second' ? value : addExact(value, negateExact(remainderExact(value, UNIT_SIZES[to])));
}

/** An unsigned amount such as `12` or `1.5` times `size`. A fraction is one of a second, and is cut to microseconds. */
function measure(amount: string, size: number): Exact {
  const [whole, fraction = ''] = amount.split('.');
  return addExact(multiplyExact(exact(BigInt(whole)), size), Number(fraction.slice(0, 6).padEnd(6, '0')));
}

function signed(size: Exact, sign: string | undefined): Exact {
  return sign === '-' ? negateExact(size) : size;
}

function fieldsOf(text: string, type: IntervalType): Exact | undefined {
  const units = unitsOf(type);
  const sign = /^[+-]?/.exec(text)?.[0] ?? '';
  let rest = text.slice(sign.length);
  let total: Exact = 0;
  for (const [index, unit] of units.entries()) {
    const separator = index === 0 ? '' : SEPARATORS[unit];
    if (!rest.startsWith(separator)) return undefined;
    const amount = (unit === 'second' ? /^\d+(?:\.\d{1,9})?/ : /^\d+/).exec(rest.slice(separator.length))?.[0];
    if (amount === undefined) return undefined;
    const size = measure(amount, UNIT_SIZES[unit]);
    if (index > 0 && (size >= UNIT_SIZES[units[index - 1]] || (unit !== 'month' && /^\d{3}/.test(amount))))
      return undefined;
    total = addExact(total, size);
    rest = rest.slice(separator.length + amount.length);
  }
  return rest === '' ? signed(total, sign) : undefined;
}

function inRange(value: Exact | undefined, type: IntervalType): Exact | undefined {
  return value !== undefined && fitsInterval(value, type) ? value : undefined;
}

/** Reads the quoted part of `INTERVAL '1 02:03' DAY TO MINUTE`. */
export function intervalOfText(text: string, type: IntervalType): Exact | undefined {
  return inRange(fieldsOf(text.trim(), type), type);
}

const LITERAL = /^interval\s+([+-]?)'([^']*)'\s+(\w+)(?:\s+to\s+(\w+))?$/;

/** Reads what a cast from STRING does: a whole literal of the type, or its quoted part alone. */
export function parseInterval(text: string, type: IntervalType): Exact | undefined {
  const match: (string | undefined)[] | null = LITERAL.exec(text.trim().toLowerCase());
  if (!match) return intervalOfText(text, type);
  const [, sign, fields = '', from, to = from] = match;
  const value = from === type.from && to === type.to ? fieldsOf(fields, type) : undefined;
  return inRange(value === undefined ? undefined : signed(value, sign), type);
}

/** The words of `3 weeks 2 days`, each with the field that it counts toward and its size. */
const WORDS: ReadonlyMap<string, readonly [IntervalUnit, number]> = new Map<string, readonly [IntervalUnit, number]>([
  ...INTERVAL_UNITS.map((unit) => [unit, [unit, UNIT_SIZES[unit]]] as const),
  ['week', ['day', 7 * UNIT_SIZES.day]],
  ['millisecond', ['second', 1000]],
  ['microsecond', ['second', 1]],
]);

const TERM = /\s*(?:([+-])\s*)?(\d+(?:\.\d{0,9})?|\.\d{1,9})\s+([a-z]+?)s?(?:\s+|$)/gy;

interface Term {
  readonly unit: IntervalUnit;
  readonly value: Exact;
}

/** The terms of `1 day -2 hours`, which may have the word `interval` before it. */
function termsOfUnits(text: string): Term[] | undefined {
  const list = text
    .trim()
    .toLowerCase()
    .replace(/^interval\s/, '');
  const terms: Term[] = [];
  let end = 0;
  for (const [whole, sign, amount, word] of list.matchAll(TERM)) {
    const known = WORDS.get(word);
    if (!known || (amount.includes('.') && word !== 'second')) return undefined;
    terms.push({ unit: known[0], value: signed(measure(amount, known[1]), sign) });
    end += whole.length;
  }
  return end > 0 && end === list.length ? terms : undefined;
}

/** Reads `1 day -2 hours`. The type reaches from the largest unit that is named to the smallest. */
export function intervalOfUnits(text: string): { value: Exact; type: IntervalType } | undefined {
  const terms = termsOfUnits(text);
  if (!terms) return undefined;
  const named = INTERVAL_UNITS.filter((unit) => terms.some((term) => term.unit === unit));
  const type = interval(named[0], named[named.length - 1]);
  const value = terms.reduce<Exact>((sum, term) => addExact(sum, term.value), 0);
  return isMonths(type) === isMonths(interval(type.to)) && fitsInterval(value, type) ? { value, type } : undefined;
}

/** The unsigned amount of each unit. The first takes all that is larger, and seconds take their fraction. */
function amountsOf(value: Exact, units: readonly IntervalUnit[]): string[] {
  let rest = absExact(value);
  return units.map((unit) => {
    const amount = String(divideTowardZero(rest, UNIT_SIZES[unit]));
    rest = remainderExact(rest, UNIT_SIZES[unit]);
    return unit === 'second' && rest !== 0 ? `${amount}.${String(rest).padStart(6, '0').replace(/0+$/, '')}` : amount;
  });
}

/** As a cast to STRING writes it: `INTERVAL '1 02' DAY TO HOUR`. */
export function formatInterval(value: Exact, type: IntervalType): string {
  const units = unitsOf(type);
  const fields = amountsOf(value, units).map((amount, index) => {
    const padded = !isMonths(type) && units[index] !== 'day' && Number(amount) < 10;
    return `${index === 0 ? '' : SEPARATORS[units[index]]}${padded ? '0' : ''}${amount}`;
  });
  return sqlName(type).replace(' ', ` '${value < 0 ? '-' : ''}${fields.join('')}' `);
}

const ISO_MONTHS = /^([+-]?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?$/;
const ISO_TIME = /^([+-]?)P(?=.)(?:(\d+)W)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

/** `P1DT2H`, `-PT0.5S` or `P1Y2M`. */
export function isoDuration(value: Exact, type: IntervalType): string {
  if (value === 0) return isMonths(type) ? 'P0M' : 'PT0S';
  const units = unitsOf(isMonths(type) ? YEAR_TO_MONTH : DAY_TO_SECOND);
  const parts = amountsOf(value, units).map((amount, index) =>
    amount === '0' ? '' : amount + units[index][0].toUpperCase(),
  );
  const rest = parts.slice(1).join('');
  return `${value < 0 ? '-' : ''}P${parts[0]}${isMonths(type) || rest === '' ? '' : 'T'}${rest}`;
}

/** Reads what `isoDuration` writes, and weeks too. A duration that is finer than the type is refused. */
export function parseIsoDuration(text: string, type: IntervalType): Exact | undefined {
  const match: (string | undefined)[] | null = (isMonths(type) ? ISO_MONTHS : ISO_TIME).exec(text);
  if (!match) return undefined;
  const { year, month, day, hour, minute, second } = UNIT_SIZES;
  const sizes = isMonths(type) ? [year, month] : [7 * day, day, hour, minute, second];
  const size = sizes.reduce<Exact>(
    (sum, unitSize, index) => addExact(sum, measure(match[index + 2] ?? '0', unitSize)),
    0,
  );
  return truncateInterval(size, type) === size ? inRange(signed(size, match[1]), type) : undefined;
}
