// The watermark follows a time through interval arithmetic, and never drops a row that could still match.
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { configure, failure, newSession } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';

const SCHEMA = 'id INT, side STRING, time TIMESTAMP';

/** The ids of the rows of side a, each with that of its partner on side b. */
function leftJoin(condition, zone = 'UTC') {
  const session = newSession();
  configure(session, { 'spark.sql.session.timeZone': zone });
  const transform = (events) => {
    const timed = events.withWatermark('time', '0 seconds');
    const [a, b] = ['a', 'b'].map((side) => timed.filter(F.col('side').eq(side)).alias(side));
    return a.join(b, F.expr(`a.id = b.id AND ${condition}`), 'left').select('a.id', 'b.id');
  };
  return new Rig(session, SCHEMA, transform).start();
}

/** Rows that match nothing but move the watermark, which believes a long jump only when several make it. */
const ticks = (time) => Array(5).fill([0, 'b', time]);

test.each([
  'b.time BETWEEN a.time AND a.time + INTERVAL 10 MINUTES',
  'b.time BETWEEN a.time AND INTERVAL 10 MINUTES + a.time',
  'a.time BETWEEN b.time - INTERVAL 10 MINUTES AND b.time',
  "b.time >= a.time AND b.time - INTERVAL '00:04' HOUR TO MINUTE <= timestampadd(MINUTE, 6, a.time)",
])('a row waits just as long as %s allows', async (condition) => {
  const run = await leftJoin(condition);
  expect(await run.add([1, 'a', at('10:00')], [2, 'a', at('10:00')], ...ticks(at('10:10')))).toEqual([]);
  expect(await run.add([1, 'b', at('10:10')])).toEqual([[1, 1]]);
  expect(await run.add(...ticks(at('10:10:00.001')))).toEqual([[2, null]]);
});

test('in a zone whose clocks never change, a day is 24 hours', async () => {
  const run = await leftJoin('b.time BETWEEN a.time AND a.time + INTERVAL 1 DAY');
  expect(await run.add([1, 'a', at(0)], ...ticks(at(24 * 60)))).toEqual([]);
  expect(await run.add(...ticks(at(24 * 60 + 1)))).toEqual([[1, null]]);
});

test.each([
  ['a.time + INTERVAL 1 DAY', '2020-10-31T12:00-04:00', '2020-11-01T12:00-05:00'],
  ['a.time + INTERVAL 24 HOURS', '2020-10-31T12:00-04:00', '2020-11-01T12:00-05:00'],
  ['timestampadd(WEEK, 1, a.time)', '2020-10-31T12:00-04:00', '2020-11-07T12:00-05:00'],
  ['a.time + INTERVAL 1 MONTH', '2020-10-15T12:00-04:00', '2020-11-15T12:00-05:00'],
])('%s reaches an hour further when the clocks go back', async (limit, first, last) => {
  const run = await leftJoin(`b.time BETWEEN a.time AND ${limit}`, 'America/New_York');
  const [start, end] = [new Date(first), new Date(last)];
  expect(await run.add([1, 'a', start], [2, 'a', start], ...ticks(end))).toEqual([]);
  expect(await run.add([1, 'b', end])).toEqual([[1, 1]]);
  expect(await run.add(...ticks(new Date(end.getTime() + 1)))).toEqual([[2, null]]);
  expect(run.total('lateRows')).toBe(0);
});

test('a row is not late because a day was an hour short', async () => {
  const session = newSession();
  configure(session, { 'spark.sql.session.timeZone': 'America/New_York' });
  const tomorrow = (events) =>
    events.withWatermark('time', '0 seconds').selectExpr('id', 'time + INTERVAL 1 DAY AS due');
  const run = await new Rig(session, SCHEMA, (events) =>
    tomorrow(events).dropDuplicates(['id', 'due']).select('id'),
  ).start();
  const time = new Date('2020-03-07T12:00-05:00');
  expect([await run.add([1, 'a', time]), await run.add([2, 'a', time], [1, 'a', time])]).toEqual([[[1]], [[2]]]);
});

test('an interval that depends on the row bounds nothing', async () => {
  await failure(() => leftJoin('b.time BETWEEN a.time AND a.time + a.id * INTERVAL 1 MINUTE'), 'UNBOUNDED_STATE');
});
