import { addExact, divideDown, type Exact, multiplyExact } from '../exact.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from './calendar.js';

/** A time zone. Instants and wall-clock times are both in seconds since 1970. */
export interface Zone {
  readonly id: string;
  /** The seconds to add to an instant to get the wall-clock time. */
  offsetAt(instant: number): number;
  /** A repeated wall-clock time is the earlier instant; a skipped one moves forward by the gap. */
  instantOf(wallClock: number): number;
  /** The steady spell that holds a time. If there is none, it gives one that does not. */
  spellAt(time: number): Spell;
  /** The seconds between its least and its greatest offset: the most by which days on its clock can be off. */
  swing(): number;
}

/**
 * A range of time with no change of the clocks in it or within two days of it, so that its offset holds for instants
 * and wall-clock times alike. Its microseconds are safe integers.
 */
export interface Spell {
  readonly from: number;
  readonly to: number;
  readonly offset: number;
}

const MARGIN_SECONDS = 2 * SECONDS_PER_DAY;
const MAX_SPELL_SECONDS = 8.9e9;
const NO_SPELL: Spell = { from: 0, to: 0, offset: 0 };

class FixedZone implements Zone {
  private readonly always: Spell;

  constructor(
    readonly id: string,
    private readonly offset: number,
  ) {
    this.always = { from: -MAX_SPELL_SECONDS, to: MAX_SPELL_SECONDS, offset };
  }

  spellAt(): Spell {
    return this.always;
  }

  offsetAt(): number {
    return this.offset;
  }

  instantOf(wallClock: number): number {
    return wallClock - this.offset;
  }

  swing(): number {
    return 0;
  }
}

/** From `start` on, the offset is `offset`. */
interface Period {
  readonly start: number;
  readonly offset: number;
}

interface Stretch {
  readonly periods: readonly Period[];
  readonly spells: readonly Spell[];
}

/** Transitions are looked up for a stretch of 32 days at a time. */
const STRETCH_SECONDS = 32 * SECONDS_PER_DAY;
export const MAX_DATE_SECONDS = 8.64e12;
/** From 1900 to 2040. Later years repeat the rules of the present. */
const CHANGEABLE_STRETCHES = { first: -800, count: 1600 };

/** A region's rules. Asking `Intl` takes microseconds, so each transition is found once and remembered. */
class RegionZone implements Zone {
  private readonly stretches = new Map<number, Stretch>();
  private recent = NO_SPELL;
  private knownSwing: number | undefined;

  constructor(
    readonly id: string,
    private readonly format: Intl.DateTimeFormat,
  ) {}

  spellAt(time: number): Spell {
    if (time >= this.recent.from && time < this.recent.to) return this.recent;
    for (const spell of this.stretchAt(time).spells)
      if (time >= spell.from && time < spell.to) return (this.recent = spell);
    return NO_SPELL;
  }

  offsetAt(instant: number): number {
    const spell = this.spellAt(instant);
    if (spell !== NO_SPELL) return spell.offset;
    const { periods } = this.stretchAt(instant);
    let index = periods.length - 1;
    while (periods[index].start > instant) index--;
    return periods[index].offset;
  }

  instantOf(wallClock: number): number {
    const spell = this.spellAt(wallClock);
    if (spell !== NO_SPELL) return wallClock - spell.offset;
    const before = this.offsetAt(wallClock - SECONDS_PER_DAY);
    const after = this.offsetAt(wallClock + SECONDS_PER_DAY);
    if (before === after || this.offsetAt(wallClock - before) === before) return wallClock - before;
    return wallClock - (this.offsetAt(wallClock - after) === after ? after : before);
  }

  swing(): number {
    if (this.knownSwing !== undefined) return this.knownSwing;
    const { first, count } = CHANGEABLE_STRETCHES;
    const offsets = Array.from({ length: count }, (_, index) => this.askIntl((first + index) * STRETCH_SECONDS));
    return (this.knownSwing = Math.max(...offsets) - Math.min(...offsets));
  }

  private stretchAt(time: number): Stretch {
    const index = Math.floor(time / STRETCH_SECONDS);
    return this.stretches.get(index) ?? this.survey(index);
  }

  private survey(index: number): Stretch {
    const [first, end] = [index * STRETCH_SECONDS - MARGIN_SECONDS, (index + 1) * STRETCH_SECONDS + MARGIN_SECONDS];
    const periods: Period[] = [{ start: first, offset: this.askIntl(first) }];
    for (let day = first; day < end; day += SECONDS_PER_DAY) {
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
    const spells = periods.map(({ start, offset }, at) => ({
      from: Math.max(start + MARGIN_SECONDS, -MAX_SPELL_SECONDS),
      to: Math.min((periods.at(at + 1)?.start ?? end) - MARGIN_SECONDS, MAX_SPELL_SECONDS),
      offset,
    }));
    this.stretches.set(index, { periods, spells });
    return { periods, spells };
  }

  private askIntl(instant: number): number {
    const text = this.format.format(Math.max(-MAX_DATE_SECONDS, Math.min(instant, MAX_DATE_SECONDS)) * 1000);
    return parseOffset(text.slice(text.indexOf('GMT'))) ?? 0;
  }
}

export const UTC: Zone = new FixedZone('UTC', 0);

const OFFSET = /^(?:UTC|GMT|UT)?(?:([+-])(\d{1,2})(?::?([0-5]\d|(?<=:)\d$)(?::?([0-5]\d))?)?)?$/;
const knownZones = new Map<string, Zone>([
  ['Z', UTC],
  ['UTC', UTC],
]);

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
    if (offset !== undefined) zone = new FixedZone(id, offset);
    else zone = new RegionZone(id, new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset' }));
  } catch {
    return undefined;
  }
  knownZones.set(id, zone);
  return zone;
}

export function secondsOf(micros: Exact): number {
  return divideDown(micros, MICROS_PER_SECOND);
}

/** The microseconds into the second. */
export function fractionOf(micros: Exact): number {
  return Number(addExact(micros, microsOf(-secondsOf(micros)))) | 0;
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

/** The day that a zone's clock shows at an instant. */
export function dayOf(instantMicros: Exact, zone: Zone): number {
  const instant = secondsOf(instantMicros);
  return Math.floor((instant + zone.offsetAt(instant)) / SECONDS_PER_DAY);
}
