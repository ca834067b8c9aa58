// The fast paths of dates and times, against JavaScript's own calendar and zones.
import fc from 'fast-check';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { isoDuration, parseIsoDuration } from '../../src/compute/time/intervals.js';
import { interval } from '../../src/types/data-type.js';
import { configure, newSession, tuples } from '../support/sessions.js';

const session = newSession();
const FIELDS = ['year', 'month', 'day', 'hour', 'minute', 'second'];

/** Times from many centuries, and a dense run of them over each change of the clocks in one year. */
const TIMES = [
  ...fc.sample(fc.date({ min: new Date('1700-01-01'), max: new Date('2400-01-01'), noInvalidDate: true }), {
    numRuns: 300,
    seed: 1,
  }),
  ...Array.from({ length: 4000 }, (_, step) => new Date(Date.parse('2011-01-01') + step * 7_900_123)),
];

test.each(['UTC', 'America/New_York', 'Australia/Lord_Howe', 'Pacific/Apia'])(
  'fields and patterns in %s',
  async (zone) => {
    configure(session, { 'spark.sql.session.timeZone': zone });
    const numeric = Object.fromEntries(FIELDS.map((field) => [field, 'numeric']));
    const clock = new Intl.DateTimeFormat('en-US', { timeZone: zone, hourCycle: 'h23', ...numeric });
    const expected = TIMES.map((time) => {
      const parts = clock.formatToParts(time);
      const fields = FIELDS.map((field) => Number(parts.find(({ type }) => type === field).value));
      return [...fields, fields.join(' '), time];
    });
    const pattern = 'MMM d yyyy, hh:mm:ss.SSS a XXXXX';
    const frame = session
      .createDataFrame(
        TIMES.map((time) => [time]),
        't TIMESTAMP',
      )
      .select(
        ...FIELDS.map((field) => F[field]('t')),
        F.date_format('t', 'y M d H m s'),
        F.to_timestamp(F.date_format('t', pattern), pattern),
      );
    expect(await tuples(frame)).toEqual(expected);
  },
);

test.each([
  ['P1DT2H', 26 * 36e8, interval('day', 'hour')],
  ['-PT0.5S', -500_000, interval('second')],
  ['PT0S', 0, interval('day')],
  ['P106751991DT4H54.775807S', 2n ** 63n - 1n, interval('day', 'second')],
  ['P1Y2M', 14, interval('month')],
  ['-P3Y', -36, interval('year')],
])('%s is an ISO duration', (text, value, type) => {
  expect([isoDuration(value, type), parseIsoDuration(text, type)]).toEqual([text, value]);
});

test.each(['P', 'PT', 'P1DT', '1D', 'P1M', 'PT30M', 'P1.5D', 'P999999999D'])('%s is no interval of hours', (text) => {
  expect(parseIsoDuration(text, interval('hour'))).toBeUndefined();
});
