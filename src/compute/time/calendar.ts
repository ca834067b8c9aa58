// The proleptic Gregorian calendar, in days since 1970-01-01.

export const SECONDS_PER_DAY = 86_400;
export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_DAY = SECONDS_PER_DAY * MICROS_PER_SECOND;

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

// Years are counted from March, which puts the leap day last and makes month lengths follow a line.
const DAYS_FROM_MARCH_OF_YEAR_ZERO = 719_468;

function daysBeforeMarch(year: number): number {
  return 365 * year + (year >> 2) - Math.floor(year / 100) + Math.floor(year / 400);
}

export function daysFromCivil(year: number, month: number, day: number): number {
  const sinceMarch = month > 2 ? month - 3 : month + 9;
  const intoYear = (((153 * sinceMarch + 2) / 5) | 0) + day - 1;
  return daysBeforeMarch(month > 2 ? year : year - 1) + intoYear - DAYS_FROM_MARCH_OF_YEAR_ZERO;
}

export function civilFromDays(days: number): CivilDate {
  const total = days + DAYS_FROM_MARCH_OF_YEAR_ZERO;
  // The estimate is right or one too high.
  let year = Math.floor((total + 2) / 365.2425);
  if (daysBeforeMarch(year) > total) year--;
  const intoYear = total - daysBeforeMarch(year);
  const sinceMarch = ((5 * intoYear + 2) / 153) | 0;
  const day = intoYear - (((153 * sinceMarch + 2) / 5) | 0) + 1;
  return { year: sinceMarch < 10 ? year : year + 1, month: sinceMarch < 10 ? sinceMarch + 3 : sinceMarch - 9, day };
}

function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export function isRealDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysInMonth(year, month));
}

/** A day that the new month lacks becomes its last. */
export function addMonths(days: number, count: number): number {
  const from = civilFromDays(days);
  const months = 12 * from.year + from.month - 1 + count;
  const year = Math.floor(months / 12);
  const month = months - 12 * year + 1;
  return daysFromCivil(year, month, Math.min(from.day, daysInMonth(year, month)));
}

export function lastDayOfMonth(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return days - day + daysInMonth(year, month);
}

/** From 1. */
export function dayOfYear(days: number): number {
  return days - daysFromCivil(civilFromDays(days).year, 1, 1) + 1;
}

/** Monday is 0. */
export function weekdayOf(days: number): number {
  return ((days % 7) + 10) % 7;
}

/** An ISO week belongs to the year that has its Thursday. */
export function thursdayOfWeek(days: number): number {
  return days - weekdayOf(days) + 3;
}
