import { divideDown, type Exact, multiplyExact } from '../exact.js';
import { civilFromDays, daysFromCivil, SECONDS_PER_DAY } from './calendar.js';
import { microsOf, secondsOf, type Zone } from './zone.js';

/** Rounds an instant down to the start of a unit on the zone's clock. */
export type Truncation = (zone: Zone) => (micros: Exact) => Exact;

function byClock(unitSeconds: number): Truncation {
  return (zone) => (micros) => {
    const instant = secondsOf(micros);
    const offset = zone.offsetAt(instant);
    const start = Math.floor((instant + offset) / unitSeconds) * unitSeconds;
    // Keeping the offset keeps the two 01:00 hours apart on the night that clocks go back.
    return microsOf(zone.offsetAt(start - offset) === offset ? start - offset : zone.instantOf(start));
  };
}

function byCalendar(firstDay: (day: number) => number): Truncation {
  return (zone) => (micros) => {
    const instant = secondsOf(micros);
    const day = Math.floor((instant + zone.offsetAt(instant)) / SECONDS_PER_DAY);
    return microsOf(zone.instantOf(firstDay(day) * SECONDS_PER_DAY));
  };
}

function byMonths(months: number): Truncation {
  return byCalendar((day) => {
    const { year, month } = civilFromDays(day);
    return daysFromCivil(year, month - ((month - 1) % months), 1);
  });
}

const toMillisecond = (micros: Exact): Exact =>
  typeof micros === 'number'
    ? multiplyExact(divideDown(micros, 1000), 1000)
    : micros - (((micros % 1000n) + 1000n) % 1000n);

/** By the unit's name in Spark. */
export const TRUNCATIONS: ReadonlyMap<string, Truncation> = new Map<string, Truncation>([
  ['microsecond', () => (micros) => micros],
  ['millisecond', () => toMillisecond],
  ['second', byClock(1)],
  ['minute', byClock(60)],
  ['hour', byClock(3600)],
  ['day', byClock(SECONDS_PER_DAY)],
  ['dd', byClock(SECONDS_PER_DAY)],
  // Weeks start on Monday, and day 4 was one.
  ['week', byCalendar((day) => Math.floor((day - 4) / 7) * 7 + 4)],
  ['month', byMonths(1)],
  ['mon', byMonths(1)],
  ['mm', byMonths(1)],
  ['quarter', byMonths(3)],
  ['year', byMonths(12)],
  ['yyyy', byMonths(12)],
  ['yy', byMonths(12)],
]);
