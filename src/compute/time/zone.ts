import { addExact, divideDown, type Exact, multiplyExact } from '../exact.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from './calendar.js';

/** A time zone. Instants and wall-clock times are both in seconds since 1970. */
export interface Zone {
  /** The seconds to add to an instant to get the wall-clock time. */
  offsetAt(instant: number): number;
  /** A repeated wall-clock time is the earlier instant; a skipped one moves forward by the gap. */
  instantOf(wallClock: number): number;
}

class FixedZone implements Zone {
  constructor(private readonly offset: number) {}

  offsetAt(): number {
    return this.offset;
  }

  instantOf(wallClock: number): number {
    return wallClock - this.offset;
  }
}

/** From `start` on, the offset is `offset`. */
interface Period {
  readonly start: number;
  readonly offset: number;
}

/** Transitions are looked up for a stretch of 32 days at a time. */
const STRETCH_SECONDS = 32 * SECONDS_PER_DAY;
const MAX_DATE_SECONDS = 8.64e12;

/** A region's rules. Asking `Intl` takes microseconds, so each transition is found once and remembered. */
class RegionZone implements Zone {
  private readonly stretches = new Map<number, Period[]>();

  constructor(private readonly format: Intl.DateTimeFormat) {}

  offsetAt(instant: number): number {
    const stretch = Math.floor(instant / STRETCH_SECONDS);
    const periods = this.stretches.get(stretch) ?? this.findPeriods(stretch);
    let index = periods.length - 1;
    while (periods[index].start > instant) index--;
    return periods[index].offset;
  }

  instantOf(wallClock: number): number {
    const before = this.offsetAt(wallClock - SECONDS_PER_DAY);
    const after = this.offsetAt(wallClock + SECONDS_PER_DAY);
    if (before === after || this.offsetAt(wallClock - before) === before) return wallClock - before;
    return wallClock - (this.offsetAt(wallClock - after) === after ? after : before);
  }

  private findPeriods(stretch: number): Period[] {
    const start = stretch * STRETCH_SECONDS;
    const periods: Period[] = [{ start, offset: this.askIntl(start) }];
    for (let day = start; day < start + STRETCH_SECONDS; day += SECONDS_PER_DAY) {
      const { offset } = periods[periods.length - 1];
      let [unchanged, changed] = [day, day + SECONDS_PER_DAY];
      if (this.askIntl(changed) === offset) continue;
      while (changed - unchanged > 1) {
        const middle = Math.floor((unchanged + changed) / 2);
        if (this.askIntl(middle) === offset) unchanged = middle;
        else changed = middle;
      }
      periods.push({ start: changed, offset: this.askIntl(changed) });
    }
    this.stretches.set(stretch, periods);
    return periods;
  }

  private askIntl(instant: number): number {
    const text = this.format.format(Math.max(-MAX_DATE_SECONDS, Math.min(instant, MAX_DATE_SECONDS)) * 1000);
    return parseOffset(text.slice(text.indexOf('GMT'))) ?? 0;
  }
}

export const UTC: Zone = new FixedZone(0);

const OFFSET = /^(?:UTC|GMT|UT)?(?:([+-])(\d{1,2})(?::?([0-5]\d)(?::?([0-5]\d))?)?)?$/;
const knownZones = new Map<string, Zone>([['Z', UTC]]);

function parseOffset(id: string): number | undefined {
  const match: (string | undefined)[] | null = id === '' ? null : OFFSET.exec(id);
  if (!match) return undefined;
  const seconds = Number(match[2] ?? 0) * 3600 + Number(match[3] ?? 0) * 60 + Number(match[4] ?? 0);
  if (seconds > 18 * 3600) return undefined;
  return match[1] === '-' ? 0 - seconds : seconds;
}

/** The zone for a region such as `America/New_York`, or for an offset such as `+05:30`. */
export function findZone(id: string): Zone | undefined {
  let zone = knownZones.get(id);
  if (zone) return zone;
  const offset = parseOffset(id);
  try {
    if (offset !== undefined) zone = new FixedZone(offset);
    else zone = new RegionZone(new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset' }));
  } catch {
    return undefined;
  }
  knownZones.set(id, zone);
  return zone;
}

export function secondsOf(micros: Exact): number {
  return divideDown(micros, MICROS_PER_SECOND);
}

export function microsOf(seconds: number): Exact {
  return multiplyExact(seconds, MICROS_PER_SECOND);
}

export function toWallClock(instantMicros: Exact, zone: Zone): Exact {
  return addExact(instantMicros, zone.offsetAt(secondsOf(instantMicros)) * MICROS_PER_SECOND);
}

export function toInstant(wallClockMicros: Exact, zone: Zone): Exact {
  const seconds = secondsOf(wallClockMicros);
  return addExact(wallClockMicros, (zone.instantOf(seconds) - seconds) * MICROS_PER_SECOND);
}
