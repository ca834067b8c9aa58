import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nextInterval } from '../../src/schedule/scheduler.js';
import { spellTime, Timetable } from '../../src/schedule/timetable.js';

const HOUR = 3_600_000;

function dueTimes(cron, zone, from, count) {
  const timetable = new Timetable(cron, zone);
  let time = Date.parse(from);
  return Array.from({ length: count }, () => spellTime((time = timetable.after(time)), timetable.zone));
}

// The changes of the clocks are those of the tz database.
test.each([
  [
    '0 2 * * *',
    'America/New_York',
    '2024-03-09',
    ['2024-03-09T02:00:00-05:00', '2024-03-10T03:00:00-04:00', '2024-03-11T02:00:00-04:00'],
  ],
  [
    '30 1 * * *',
    'America/New_York',
    '2024-11-02',
    ['2024-11-02T01:30:00-04:00', '2024-11-03T01:30:00-04:00', '2024-11-04T01:30:00-05:00'],
  ],
  [
    '0 * * * *',
    'America/New_York',
    '2024-11-03T04:30Z',
    ['2024-11-03T01:00:00-04:00', '2024-11-03T01:00:00-05:00', '2024-11-03T02:00:00-05:00'],
  ],
  [
    '0 * * * *',
    'America/New_York',
    '2024-03-10T05:30Z',
    ['2024-03-10T01:00:00-05:00', '2024-03-10T03:00:00-04:00', '2024-03-10T04:00:00-04:00'],
  ],
  [
    '0 */2 * * *',
    'America/New_York',
    '2024-03-10T04:30Z',
    ['2024-03-10T00:00:00-05:00', '2024-03-10T03:00:00-04:00', '2024-03-10T04:00:00-04:00'],
  ],
  [
    '15 2 * * *',
    'Australia/Lord_Howe',
    '2024-10-04',
    ['2024-10-05T02:15:00+10:30', '2024-10-06T02:45:00+11:00', '2024-10-07T02:15:00+11:00'],
  ],
  [
    '@daily',
    'America/Santiago',
    '2024-09-07',
    ['2024-09-07T00:00:00-04:00', '2024-09-08T01:00:00-03:00', '2024-09-09T00:00:00-03:00'],
  ],
  ['0 0 29 2 *', 'UTC', '2096-03-01', ['2104-02-29T00:00:00Z']],
  [
    '0 9 1 * MON',
    '+05:30',
    '2024-04-27',
    ['2024-04-29T09:00:00+05:30', '2024-05-01T09:00:00+05:30', '2024-05-06T09:00:00+05:30'],
  ],
])('%s in %s from %s', (cron, zone, from, expected) => {
  expect(dueTimes(cron, zone, from, expected.length)).toEqual(expected);
});

const ZONES = [
  'America/New_York',
  'Europe/London',
  'Australia/Lord_Howe',
  'America/Santiago',
  'America/Havana',
  'Africa/Cairo',
];

test('a daily time is due once on each day of a year, and latest undoes after', () => {
  const property = fc.property(fc.constantFrom(...ZONES), fc.nat(3), fc.nat(59), (timeZone, hour, minute) => {
    const timetable = new Timetable(`${minute} ${hour} * * *`, timeZone);
    const dayOf = new Intl.DateTimeFormat('sv-SE', { timeZone }).format;
    const intervals = [...timetable.intervals(Date.parse('2023-12-30'), Date.parse('2025-01-03'))];
    const days = intervals.map(({ start }) => dayOf(start)).filter((day) => day.startsWith('2024'));
    expect([days.length, new Set(days).size]).toEqual([366, 366]);
    for (const { start, end } of intervals.filter(({ start, end }) => end - start !== 24 * HOUR))
      expect([timetable.latest(start), timetable.latest(end - 1), timetable.latest(end)]).toEqual([start, start, end]);
  });
  fc.assert(property, { numRuns: 12 });
});

test.each(['2024-03-10', '2024-11-03'])('a pattern for every hour keeps its pace through %s', (day) => {
  const intervals = [
    ...new Timetable('*/20 * * * *', 'America/New_York').intervals(Date.parse(day), Date.parse(day) + 24 * HOUR),
  ];
  expect(intervals.map(({ start, end }) => end - start)).toEqual(Array(72).fill(HOUR / 3));
});

test.each([
  ['all', 0, 1],
  ['merge', 0, 5],
  ['latest', 4, 5],
])('after five missed hours, catch-up %s runs hours %i to %i', (policy, start, end) => {
  const timetable = new Timetable('0 * * * *', 'UTC');
  expect(nextInterval(timetable, policy, 0, 5.5 * HOUR)).toEqual({ start: start * HOUR, end: end * HOUR });
  expect(nextInterval(timetable, policy, 0, 1.5 * HOUR)).toEqual({ start: 0, end: HOUR });
});

test.each([
  ['0 2 * *', 'UTC', /is no cron pattern/],
  ['61 * * * *', 'UTC', /is no cron pattern.*61/],
  ['2030-01-01T00:00:00', 'UTC', /is no cron pattern/],
  ['0 0 30 2 *', 'UTC', /never due/],
  ['0 2 * * *', 'New York', /no time zone/],
])('%s in %s is refused', (cron, zone, message) => {
  expect(() => new Timetable(cron, zone)).toThrow(message);
});
