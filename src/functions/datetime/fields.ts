// The fields of dates and timestamps.
import { encodeText, Span } from '../../compute/bytes.js';
import { calling } from '../../compute/codegen/kernels.js';
import { type Exact, remainderExact } from '../../compute/exact.js';
import {
  civilFromDays,
  dayOfYear,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  thursdayOfWeek,
  weekdayOf,
} from '../../compute/time/calendar.js';
import { cachedByDay } from '../../compute/time/day-cache.js';
import { UNIT_SIZES } from '../../compute/time/intervals.js';
import { abbreviated, DAY_NAMES, MONTH_NAMES } from '../../compute/time/names.js';
import { inZone } from '../../compute/time/zone-code.js';
import { toWallClock } from '../../compute/time/zone.js';
import { type DataType, INT } from '../../types/data-type.js';
import { type Declared, scalar, type ScalarFunction } from '../definition.js';
import { clockOf, timestampFor } from './arguments.js';

export function dateField(compute: (days: number) => number): Declared<ScalarFunction, ['date: date'], 'int', 'any'> {
  return scalar({ takes: ['date: date'], gives: 'int', nulls: 'any', kernel: () => calling(cachedByDay(compute)) });
}

function dateName(
  names: readonly string[],
  indexOf: (days: number) => number,
): Declared<ScalarFunction, ['date: date'], 'string', 'any'> {
  return scalar({
    takes: ['date: date'],
    gives: 'string',
    nulls: 'any',
    kernel: () => {
      const [spans, index] = [abbreviated(names).map((name) => new Span(encodeText(name))), cachedByDay(indexOf)];
      return calling((days: number) => spans[index(days)]);
    },
  });
}

/** The whole units that the wall clock shows since the start of a period. Both lengths are in microseconds. */
export function timeField(
  unit: number,
  period: number,
  result: DataType = INT,
): Declared<ScalarFunction, ['timestamp: any'], 'int', 'any'> {
  return scalar({
    takes: ['timestamp: any'],
    gives: 'int',
    nulls: 'any',
    resolve: ([{ type }]) => {
      const parameter = timestampFor(type);
      return parameter && { parameters: [parameter], result };
    },
    kernel: ({ args, zone }) => {
      const clock = clockOf(args[0].type, zone);
      return inZone(
        clock,
        (value, offset) =>
          `((${value} + ${offset} - Math.floor((${value} + ${offset}) / ${period}) * ${period}) / ${unit}) | 0`,
        (micros: Exact) =>
          Math.floor(((Number(remainderExact(toWallClock(micros, clock), period)) + period) % period) / unit),
      );
    },
  });
}

/**
 * The year of a date.
 * @example year(DATE '2020-02-29')
 */
export const year = dateField((days) => civilFromDays(days).year);

/**
 * The quarter of the year, from 1 to 4.
 * @example quarter(DATE '2020-05-01')
 */
export const quarter = dateField((days) => Math.ceil(civilFromDays(days).month / 3));

/**
 * The month of the year, from 1 to 12.
 * @example month(DATE '2020-02-29')
 */
export const month = dateField((days) => civilFromDays(days).month);

/**
 * The day of the month, from 1.
 * @example day(DATE '2020-02-29')
 */
export const day = dateField((days) => civilFromDays(days).day);

/** The same as `day`. */
export const dayofmonth = day;

/**
 * The day of the week, from 1 for Sunday to 7 for Saturday.
 * @example dayofweek(DATE '2020-02-29')
 */
export const dayofweek = dateField((days) => ((weekdayOf(days) + 1) % 7) + 1);

/**
 * The day of the week, from 0 for Monday to 6 for Sunday.
 * @example weekday(DATE '2020-02-29')
 */
export const weekday = dateField(weekdayOf);

/**
 * The day of the year, from 1.
 * @example dayofyear(DATE '2020-02-29')
 */
export const dayofyear = dateField(dayOfYear);

/**
 * The ISO week of the year. Weeks start on Monday, and the first is the one with January 4 in it.
 * @example weekofyear(DATE '2021-01-03')
 */
export const weekofyear = dateField((days) => Math.ceil(dayOfYear(thursdayOfWeek(days)) / 7));

/**
 * The first three letters of the English name of the day of the week.
 * @example dayname(DATE '2020-02-29')
 */
export const dayname = dateName(DAY_NAMES, weekdayOf);

/**
 * The first three letters of the English name of the month.
 * @example monthname(DATE '2020-02-29')
 */
export const monthname = dateName(MONTH_NAMES, (days) => civilFromDays(days).month - 1);

/**
 * The hour of the day, from 0 to 23, in the session's time zone.
 * @example hour(TIMESTAMP '2020-02-29 13:45:56')
 */
export const hour = timeField(UNIT_SIZES.hour, MICROS_PER_DAY);

/**
 * The minute of the hour, in the session's time zone.
 * @example minute(TIMESTAMP '2020-02-29 13:45:56')
 */
export const minute = timeField(UNIT_SIZES.minute, UNIT_SIZES.hour);

/**
 * The second of the minute, without its fraction.
 * @example second(TIMESTAMP '2020-02-29 13:45:56.7')
 */
export const second = timeField(MICROS_PER_SECOND, UNIT_SIZES.minute);
