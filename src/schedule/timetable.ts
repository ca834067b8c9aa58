// When a cron pattern is due in a time zone. The pattern is matched on the wall clock, and two rules cover its changes:
//
//   A time that the clocks skip is due as much later as they jumped, so 02:30 is due at 03:30.
//   A time that comes twice is due the first time only, unless the pattern is for every hour, and so for both.
import { Cron, CronPattern } from 'croner';
import { findZone, type Zone } from '../compute/time/zone.js';
import { messageOf, quoted, SluiceError } from '../errors.js';

const DAY = 86_400_000;
/** The 29th of February can be eight years away. */
const LONGEST_GAP = 9 * 366 * DAY;

/** From one due time up to the next, in milliseconds since 1970. */
export interface Interval {
  readonly start: number;
  readonly end: number;
}

export class Timetable {
  readonly zone: Zone;
  private readonly onWallClock: Cron;
  private readonly isHourly: boolean;

  constructor(cron: string, timeZone: string) {
    const zone = findZone(timeZone);
    if (!zone)
      throw new SluiceError(
        'INVALID_PARAMETER',
        `${quoted(timeZone)} is no time zone. Write one such as America/New_York or +05:30.`,
      );
    this.zone = zone;
    try {
      const options = { mode: '5-or-6-parts' } as const;
      this.isHourly = new CronPattern(cron, undefined, options).hour.every(Boolean);
      this.onWallClock = new Cron(cron, { ...options, utcOffset: 0 });
    } catch (error) {
      const problem = messageOf(error).replace(/^CronPattern: |\.$/g, '');
      throw new SluiceError(
        'INVALID_PARAMETER',
        `${quoted(cron)} is no cron pattern: ${problem}. Write minute, hour, day, month and weekday, as in "0 2 * * *".`,
      );
    }
    if (this.after(Date.now()) === Infinity)
      throw new SluiceError(
        'INVALID_PARAMETER',
        `The cron pattern ${quoted(cron)} is never due. Check its day and month.`,
      );
  }

  /** The first due time after a time. */
  after(time: number): number {
    // Near a change of the clocks, either offset may lead to it.
    return Math.min(...this.offsetsNear(time).map((offset) => this.firstFrom(time + offset, time)));
  }

  /** The last due time that is not after a time. */
  latest(time: number): number {
    let span = 1000;
    while (this.after(time - span) > time && span < LONGEST_GAP) span *= 2;
    let [early, late] = [time - span, time];
    while (late - early > 1000) {
      const middle = Math.floor((early + late) / 2);
      if (this.after(middle) <= time) early = middle;
      else late = middle;
    }
    return Math.min(this.after(early), time);
  }

  /** The intervals that start from one time up to another. */
  *intervals(from: number, until: number): Generator<Interval> {
    for (let start = this.after(from - 1); start < until; start = this.after(start))
      yield { start, end: this.after(start) };
  }

  private firstFrom(wallClock: number, time: number): number {
    for (let wall = this.onWallClock.nextRun(new Date(wallClock)); wall; wall = this.onWallClock.nextRun(wall)) {
      const due = this.instantsOf(wall.getTime()).filter((instant) => instant > time);
      if (due.length > 0) return Math.min(...due);
    }
    return Infinity;
  }

  private instantsOf(wallClock: number): number[] {
    const first = 1000 * this.zone.instantOf(wallClock / 1000);
    if (!this.isHourly) return [first];
    const all = this.offsetsNear(first).map((offset) => wallClock - offset);
    return [first, ...all.filter((instant) => instant + offsetAt(this.zone, instant) === wallClock)];
  }

  private offsetsNear(time: number): number[] {
    return [...new Set([time - DAY, time, time + DAY].map((near) => offsetAt(this.zone, near)))];
  }
}

function offsetAt(zone: Zone, time: number): number {
  return 1000 * zone.offsetAt(Math.floor(time / 1000));
}

/** `2026-03-08T03:00:00-04:00`: it names one instant, and starts with the local date. */
export function spellTime(time: number, zone: Zone): string {
  const offset = offsetAt(zone, time);
  const wallClock = new Date(time + offset).toISOString().slice(0, 19);
  if (offset === 0) return `${wallClock}Z`;
  return `${wallClock}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}
