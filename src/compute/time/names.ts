// The English names of the calendar, as in the US locale that Spark uses.

export const MONTH_NAMES: readonly string[] =
  'January February March April May June July August September October November December'.split(' ');

/** From Monday. */
export const DAY_NAMES: readonly string[] = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ');

export function abbreviated(names: readonly string[]): string[] {
  return names.map((name) => name.slice(0, 3));
}
