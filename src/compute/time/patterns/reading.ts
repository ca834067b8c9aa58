// The fields that a pattern has found in a text, and the time that they add up to.
import { addExact, type Exact } from '../../exact.js';
import { civilFromDays, daysFromCivil, isRealDate, SECONDS_PER_DAY } from '../calendar.js';
import { checkedTimestamp, MAX_YEAR, timestampOverflow } from '../range.js';
import { dayOf, microsOf, type Zone } from '../zone.js';

export const ERA = 0;
export const YEAR = 1;
export const MONTH = 2;
export const DAY = 3;
export const DAY_OF_YEAR = 4;
export const HALF_OF_DAY = 5;
export const HOUR = 6;
export const HOUR_OF_HALF = 7;
export const MINUTE = 8;
export const SECOND = 9;
export const NANOS = 10;
export const OFFSET = 11;

const MAX_OFFSET = 18 * 3600;

/** One is reused for all rows. */
export class Reading {
  /** A bit for each field that has been found. */
  found = 0;
  zone: Zone | undefined = undefined;
  private readonly values = new Int32Array(OFFSET + 1);
  /** On the wall clock, once settled. */
  private seconds = 0;

  clear(): this {
    this.found = 0;
    this.zone = undefined;
    return this;
  }

  /** False if the field has been found before, with another value. */
  set(field: number, value: number): boolean {
    if (this.has(field)) return this.values[field] === value;
    this.found |= 1 << field;
    this.values[field] = value;
    return true;
  }

  /** False if the fields name no real time, or contradict each other. Those left out are as on 1970-01-01 00:00. */
  settle(): boolean {
    const minute = this.get(MINUTE, 0);
    const second = this.get(SECOND, 0);
    if (minute > 59 || second > 59 || Math.abs(this.get(OFFSET, 0)) > MAX_OFFSET) return false;
    this.seconds = this.days() * SECONDS_PER_DAY + 3600 * this.hour() + 60 * minute + second;
    return !Number.isNaN(this.seconds);
  }

  /** The time as written, whatever zone the text names. */
  wallClock(): Exact {
    return this.withFraction(this.seconds);
  }

  /** `zone` is for a text that names none. */
  instant(zone: Zone): Exact {
    if (this.has(OFFSET) && !this.zone) return this.withFraction(this.seconds - this.values[OFFSET]);
    return this.withFraction((this.zone ?? zone).instantOf(this.seconds));
  }

  date(zone: Zone): number {
    return this.zone || this.has(OFFSET) ? dayOf(this.instant(zone), zone) : Math.floor(this.seconds / SECONDS_PER_DAY);
  }

  private withFraction(seconds: number): Exact {
    return checkedTimestamp(addExact(microsOf(seconds), (this.get(NANOS, 0) / 1000) | 0));
  }

  private has(field: number): boolean {
    return (this.found & (1 << field)) !== 0;
  }

  private get(field: number, otherwise: number): number {
    return this.has(field) ? this.values[field] : otherwise;
  }

  /** NaN if there is no such day. */
  private days(): number {
    const written = this.get(YEAR, 1970);
    if (this.has(ERA) && written < 1) return NaN;
    if (Math.abs(written) > MAX_YEAR) timestampOverflow();
    const year = this.has(YEAR) && this.get(ERA, 1) === 0 ? 1 - written : written;
    if (!this.has(DAY_OF_YEAR)) {
      const month = this.get(MONTH, 1);
      const day = this.get(DAY, 1);
      return isRealDate(year, month, day) ? daysFromCivil(year, month, day) : NaN;
    }
    const days = daysFromCivil(year, 1, 1) + this.values[DAY_OF_YEAR] - 1;
    const date = civilFromDays(days);
    const agrees = this.get(MONTH, date.month) === date.month && this.get(DAY, date.day) === date.day;
    return agrees && date.year === year ? days : NaN;
  }

  /** NaN if there is no such hour. */
  private hour(): number {
    const hour = this.get(HOUR, 12 * this.get(HALF_OF_DAY, 0) + this.get(HOUR_OF_HALF, 0));
    const half = hour < 12 ? 0 : 1;
    const agrees = this.get(HALF_OF_DAY, half) === half && this.get(HOUR_OF_HALF, hour % 12) === hour % 12;
    return agrees && hour < 24 ? hour : NaN;
  }
}
