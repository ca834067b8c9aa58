// Dates, timestamps and intervals from their fields.
import type { Span } from '../../compute/bytes.js';
import type { Kernel } from '../../compute/codegen/formula.js';
import { calling, callingOrNull } from '../../compute/codegen/kernels.js';
import { addExact, type Exact, multiplyExact } from '../../compute/exact.js';
import { daysFromCivil, isRealDate, MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../compute/time/calendar.js';
import { DAY_TO_SECOND, UNIT_SIZES, YEAR_TO_MONTH } from '../../compute/time/intervals.js';
import {
  checkedDate,
  checkedInterval,
  checkedTimestamp,
  MAX_YEAR,
  timestampOverflow,
} from '../../compute/time/range.js';
import { microsOf, toInstant, type Zone } from '../../compute/time/zone.js';
import { SluiceError } from '../../errors.js';
import { type CallSite, scalar } from '../definition.js';
import { clockOf, prepared, zoneNamed } from './arguments.js';

function noSuch(what: string, remedy: string): never {
  throw new SluiceError('INVALID_ARGUMENT', `There is no ${what}. ${remedy}`);
}

/**
 * The date of a year, month and day. One that does not exist is an error, or null with ANSI mode off.
 * @example make_date(2020, 2, 29)
 */
export const make_date = scalar({
  takes: ['year: int', 'month: int', 'day: int'],
  gives: 'date',
  nulls: 'always',
  kernel: ({ ansi }) =>
    callingOrNull((year: number, month: number, day: number) => {
      if (isRealDate(year, month, day)) return checkedDate(daysFromCivil(year, month, day));
      return ansi ? noSuch(`date ${year}-${month}-${day}`, 'Correct or filter it.') : null;
    }),
});

const FIELDS = ['year: int', 'month: int', 'day: int', 'hour: int', 'minute: int', 'second: decimal(16,6)'] as const;
const FIELDS_AND_ZONE = [...FIELDS, 'timezone?: string'] as const;

function fromFields({ args, result, zone }: CallSite, strict: boolean): Kernel {
  const named = args.length > FIELDS.length ? prepared(args[FIELDS.length], zoneNamed) : undefined;
  const zoneOf = (id?: Span): Zone => (named && id ? named(id) : clockOf(result, zone));
  return callingOrNull(
    (year: number, month: number, day: number, hour: number, minute: number, micros: Exact, id?: Span) => {
      // A leap second is taken for the start of the next minute.
      const isRealTime =
        hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && micros >= 0 && micros <= UNIT_SIZES.minute;
      if (!isRealTime || !isRealDate(year, month, day)) {
        if (!strict) return null;
        const time = `${year}-${month}-${day} ${hour}:${minute}:${Number(micros) / MICROS_PER_SECOND}`;
        noSuch(`time ${time}`, 'Use try_make_timestamp to get null instead.');
      }
      if (Math.abs(year) > MAX_YEAR) timestampOverflow();
      const seconds = daysFromCivil(year, month, day) * SECONDS_PER_DAY + 3600 * hour + 60 * minute;
      return checkedTimestamp(toInstant(addExact(microsOf(seconds), micros), zoneOf(id)));
    },
  );
}

const failing = { nulls: 'always', kernel: (call: CallSite): Kernel => fromFields(call, call.ansi) } as const;
const trying = { nulls: 'always', kernel: (call: CallSite): Kernel => fromFields(call, false) } as const;

/**
 * The timestamp of these fields in a time zone, by default the session's. One that does not exist is an error, or null
 * with ANSI mode off.
 * @example make_timestamp(2020, 2, 29, 13, 45, 56.7, 'Europe/Paris')
 */
export const make_timestamp = scalar({ takes: FIELDS_AND_ZONE, gives: 'timestamp', ...failing });

/** The same as `make_timestamp`. */
export const make_timestamp_ltz = make_timestamp;

/**
 * As `make_timestamp`, but with no time zone.
 * @example make_timestamp_ntz(2020, 2, 29, 13, 45, 56.7)
 */
export const make_timestamp_ntz = scalar({ takes: FIELDS, gives: 'timestamp_ntz', ...failing });

/**
 * As `make_timestamp`, but null for a time that does not exist.
 * @example try_make_timestamp(2021, 2, 29, 0, 0, 0)
 */
export const try_make_timestamp = scalar({ takes: FIELDS_AND_ZONE, gives: 'timestamp', ...trying });

/** The same as `try_make_timestamp`. */
export const try_make_timestamp_ltz = try_make_timestamp;

/**
 * As `make_timestamp_ntz`, but null for a time that does not exist.
 * @example try_make_timestamp_ntz(2021, 2, 29, 0, 0, 0)
 */
export const try_make_timestamp_ntz = scalar({ takes: FIELDS, gives: 'timestamp_ntz', ...trying });

/**
 * The interval of so many days, hours, minutes and seconds.
 * @example make_dt_interval(1, 12, 30, 1.5)
 */
export const make_dt_interval = scalar({
  takes: ['days: int = 0', 'hours: int = 0', 'minutes: int = 0', 'seconds: decimal(18,6) = "0.000000"'],
  gives: 'interval day to second',
  kernel: () =>
    calling((days: number, hours: number, minutes: number, micros: Exact) =>
      checkedInterval(
        addExact(multiplyExact((24 * days + hours) * 60 + minutes, UNIT_SIZES.minute), micros),
        DAY_TO_SECOND,
      ),
    ),
});

/**
 * The interval of so many years and months.
 * @example make_ym_interval(1, 14)
 */
export const make_ym_interval = scalar({
  takes: ['years: int = 0', 'months: int = 0'],
  gives: 'interval year to month',
  kernel: () => calling((years: number, months: number) => checkedInterval(12 * years + months, YEAR_TO_MONTH)),
});
