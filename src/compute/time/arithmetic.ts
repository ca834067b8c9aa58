// Moving timestamps, and measuring between them. Days and months are counted on a zone's wall clock.
import { addExact, divideTowardZero, type Exact, remainderExact } from '../exact.js';
import { addMonths, civilFromDays, lastDayOfMonth, MICROS_PER_DAY, SECONDS_PER_DAY } from './calendar.js';
import { checkedTimestamp, MAX_YEAR, timestampOverflow } from './range.js';
import { dayOf, microsOf, secondsOf, type Zone } from './zone.js';

const MAX_DAYS = 366 * MAX_YEAR;

/** The same time of day on another day. Where the clocks show that time twice, it keeps its offset. */
function onDay(micros: Exact, zone: Zone, move: (day: number, amount: number) => number, amount: number): Exact {
  const instant = secondsOf(micros);
  const offset = zone.offsetAt(instant);
  const from = Math.floor((instant + offset) / SECONDS_PER_DAY);
  const to = move(from, amount);
  if (Math.abs(to) > MAX_DAYS) timestampOverflow();
  const plain = instant + (to - from) * SECONDS_PER_DAY;
  const moved = zone.offsetAt(plain) === offset ? plain : zone.instantOf(plain + offset);
  return checkedTimestamp(addExact(micros, microsOf(moved - instant)));
}

const addDays = (day: number, count: number): number => day + count;

export function plusDays(micros: Exact, days: number, zone: Zone): Exact {
  return onDay(micros, zone, addDays, days);
}

export function plusMonths(micros: Exact, months: number, zone: Zone): Exact {
  return Math.abs(months) > MAX_DAYS ? timestampOverflow() : onDay(micros, zone, addMonths, months);
}

export function plusMicros(micros: Exact, length: Exact): Exact {
  return checkedTimestamp(addExact(micros, length));
}

/** Adds an interval of days and time. Each 24 hours of it are a day on the wall clock, and the rest is time elapsed. */
export function plusDayTime(micros: Exact, length: Exact, zone: Zone): Exact {
  if (length > -MICROS_PER_DAY && length < MICROS_PER_DAY) return plusMicros(micros, length);
  const days = Number(divideTowardZero(length, MICROS_PER_DAY));
  return plusMicros(plusDays(micros, days, zone), remainderExact(length, MICROS_PER_DAY));
}

/** The whole months from one wall-clock time to another. */
export function wholeMonths(from: Exact, to: Exact): number {
  const [start, end] = [from, to].map((micros) => {
    const day = Math.floor(secondsOf(micros) / SECONDS_PER_DAY);
    return { day, time: Number(addExact(micros, microsOf(-day * SECONDS_PER_DAY))) };
  });
  const direction = Math.sign(end.day - start.day);
  // The last day counts only if its time of day has been reached.
  const lastDay = direction * (end.time - start.time) < 0 ? end.day - direction : end.day;
  const [a, b] = [civilFromDays(start.day), civilFromDays(lastDay)];
  const months = 12 * (b.year - a.year) + b.month - a.month;
  return months * (b.day - a.day) < 0 ? months - Math.sign(months) : months;
}

/** Whole between the same days of two months, or between their last days. Otherwise the rest is in months of 31 days. */
export function monthsBetween(end: Exact, start: Exact, zone: Zone): number {
  const [endDay, startDay] = [dayOf(end, zone), dayOf(start, zone)];
  const [a, b] = [civilFromDays(startDay), civilFromDays(endDay)];
  const months = 12 * (b.year - a.year) + b.month - a.month;
  if (a.day === b.day || (lastDayOfMonth(startDay) === startDay && lastDayOfMonth(endDay) === endDay)) return months;
  const elapsed = (micros: Exact, day: number): number => secondsOf(micros) - zone.instantOf(day * SECONDS_PER_DAY);
  const seconds = (b.day - a.day) * SECONDS_PER_DAY + elapsed(end, endDay) - elapsed(start, startDay);
  return months + seconds / (31 * SECONDS_PER_DAY);
}
