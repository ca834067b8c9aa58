// The proleptic Gregorian calendar, in days since 1970-01-01.

export const SECONDS_PER_DAY = 86_400;
export const MICROS_PER_SECOND = 1_000_000;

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
  const dayOfYear = (((153 * sinceMarch + 2) / 5) | 0) + day - 1;
  return daysBeforeMarch(month > 2 ? year : year - 1) + dayOfYear - DAYS_FROM_MARCH_OF_YEAR_ZERO;
}

export function civilFromDays(days: number): CivilDate {
  const total = days + DAYS_FROM_MARCH_OF_YEAR_ZERO;
  // The estimate is right or one too high.
  let year = Math.floor((total + 2) / 365.2425);
  if (daysBeforeMarch(year) > total) year--;
  const dayOfYear = total - daysBeforeMarch(year);
  const sinceMarch = ((5 * dayOfYear + 2) / 153) | 0;
  const day = dayOfYear - (((153 * sinceMarch + 2) / 5) | 0) + 1;
  return { year: sinceMarch < 10 ? year : year + 1, month: sinceMarch < 10 ? sinceMarch + 3 : sinceMarch - 9, day };
}

export function isRealDate(year: number, month: number, day: number): boolean {
  if (month < 1 || month > 12 || day < 1) return false;
  if (day <= 28) return true;
  if (month === 2) return day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day <= (month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31);
}
