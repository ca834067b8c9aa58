import { type Kernel, withWhole } from '../codegen/formula.js';
import { addExact, type Exact, remainderExact } from '../exact.js';
import { flooredTimes, type Flooring } from '../whole/times.js';
import {
  civilFromDays,
  daysFromCivil,
  MICROS_PER_DAY,
  MICROS_PER_SECOND,
  SECONDS_PER_DAY,
  weekdayOf,
} from './calendar.js';
import { cachedByDay } from './day-cache.js';
import { inZone } from './zone-code.js';
import { dayOf, microsOf, secondsOf, type Spell, type Zone } from './zone.js';

/** Rounds an instant down to the start of a unit on a zone's clock. */
export interface Truncation {
  /** No unit lasts longer than this. */
  readonly maxSeconds: number;
  readonly apply: (micros: Exact, zone: Zone) => Exact;
  /** The same, for the last argument of a call. */
  kernel(zone: Zone): Kernel;
  /** The same for a date, if the unit is longer than a day. */
  readonly firstDay?: (day: number) => number;
}

function onGrid(kernel: Kernel, flooring: Flooring): Kernel {
  return withWhole(kernel, (args, _length, _type, memory) => flooredTimes(args[args.length - 1], flooring, memory));
}

/** In microseconds. */
function spellAround(time: number, zone: Zone): Spell {
  const { from, to, offset } = zone.spellAt(secondsOf(time));
  return { from: from * MICROS_PER_SECOND, to: to * MICROS_PER_SECOND, offset: offset * MICROS_PER_SECOND };
}

function byArithmetic(unitMicros: number, apply: Truncation['apply']): Truncation {
  const kernel = (zone: Zone): Kernel => {
    const floor = (micros: Exact): Exact => apply(micros, zone);
    const byRow = inZone(
      zone,
      (value, offset) => `Math.floor((${value} + ${offset}) / ${unitMicros}) * ${unitMicros} - ${offset}`,
      floor,
    );
    return onGrid(byRow, {
      floor,
      gridAt(time) {
        const { from, to, offset } = spellAround(time, zone);
        return { from, to, through: -offset, unit: unitMicros };
      },
    });
  };
  return { maxSeconds: unitMicros / MICROS_PER_SECOND, apply, kernel };
}

function withinSecond(unitMicros: number): Truncation {
  return byArithmetic(unitMicros, (micros) => {
    const rest = Number(remainderExact(micros, unitMicros));
    return addExact(micros, rest < 0 ? -unitMicros - rest : -rest);
  });
}

function byClock(unitSeconds: number): Truncation {
  return byArithmetic(unitSeconds * MICROS_PER_SECOND, (micros, zone) => {
    const instant = secondsOf(micros);
    const offset = zone.offsetAt(instant);
    const start = Math.floor((instant + offset) / unitSeconds) * unitSeconds;
    // Keeping the offset keeps the two 01:00 hours apart on the night that clocks go back.
    return microsOf(zone.offsetAt(start - offset) === offset ? start - offset : zone.instantOf(start));
  });
}

function byCalendar(maxDays: number, firstDay: (day: number) => number): Truncation {
  const startOf = (day: number, zone: Zone): Exact => microsOf(zone.instantOf(firstDay(day) * SECONDS_PER_DAY));
  const apply: Truncation['apply'] = (micros, zone) => startOf(dayOf(micros, zone), zone);
  const kernel = (zone: Zone): Kernel => {
    const remembered = cachedByDay((day) => Number(startOf(day, zone)));
    const floor = (micros: Exact): Exact => apply(micros, zone);
    const byRow = inZone(
      zone,
      (value, offset, program) => `${program.bind(remembered)}(Math.floor((${value} + ${offset}) / 864e8) | 0)`,
      floor,
    );
    return onGrid(byRow, {
      floor,
      // A grid of one unit, since they differ in length.
      gridAt(time) {
        const [{ from, to, offset }, day] = [spellAround(time, zone), firstDay(dayOf(time, zone))];
        const [start, end] = [day, firstDay(day + maxDays)].map((first) => first * MICROS_PER_DAY - offset);
        const through = remembered(day);
        return { from: Math.max(from, start, through), to: Math.min(to, end), through, unit: end - through };
      },
    });
  };
  return { maxSeconds: maxDays * SECONDS_PER_DAY, apply, kernel, firstDay };
}

function byMonths(months: number): Truncation {
  return byCalendar(31 * months, (day) => {
    const { year, month } = civilFromDays(day);
    return daysFromCivil(year, month - ((month - 1) % months), 1);
  });
}

/** By the unit's name in Spark. */
export const TRUNCATIONS: ReadonlyMap<string, Truncation> = new Map<string, Truncation>([
  ['microsecond', withinSecond(1)],
  ['millisecond', withinSecond(1000)],
  ['second', byClock(1)],
  ['minute', byClock(60)],
  ['hour', byClock(3600)],
  ['day', byClock(SECONDS_PER_DAY)],
  ['dd', byClock(SECONDS_PER_DAY)],
  ['week', byCalendar(7, (day) => day - weekdayOf(day))],
  ['month', byMonths(1)],
  ['mon', byMonths(1)],
  ['mm', byMonths(1)],
  ['quarter', byMonths(3)],
  ['year', byMonths(12)],
  ['yyyy', byMonths(12)],
  ['yy', byMonths(12)],
]);
