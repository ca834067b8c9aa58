import { functions as F, Window } from 'sluice';
import { expect, test } from 'vitest';
import { failure, newSession, spread, SWEEP, tuples } from '../support/sessions.js';
import { at } from '../support/streams.js';

const SCHEMA = 'id INT, zone STRING, time TIMESTAMP, total DOUBLE';
const ROWS = [
  [1, 'a', at('10:00'), 4],
  [2, 'a', at('10:20'), null],
  [3, 'a', at('11:10'), 1],
  [4, 'b', at('10:00'), 8],
  [5, 'a', at('11:15'), 4],
];

const session = newSession(spread(1, 2));
const trips = session.createDataFrame(ROWS, SCHEMA);
const byTime = Window.partitionBy('zone').orderBy('time');

async function valuesOf(column, frame = trips) {
  return (await tuples(frame.select('id', column.alias('value')).sort('id'))).map(([, value]) => value);
}

test.each(SWEEP)('ranks and offsets with $label', async ({ config }) => {
  const frame = newSession(config).createDataFrame(ROWS, SCHEMA);
  const byTotal = Window.partitionBy('zone').orderBy(F.col('total').desc());
  expect(await valuesOf(F.rank().over(byTotal), frame)).toEqual([1, 4, 3, 1, 1]);
  expect(await valuesOf(F.lag('total', 1, -1).over(byTime), frame)).toEqual([-1, 4, null, -1, 1]);
});

test('a string is a column for the value, and a value for the default', async () => {
  expect(await valuesOf(F.lead('zone', 2, 'none').over(byTime))).toEqual(['a', 'a', 'none', 'none', 'none']);
});

test('the last known value is carried forward', async () => {
  expect(await valuesOf(F.last('total', true).over(byTime))).toEqual([4, 4, 1, 8, 4]);
});

test.each([
  [byTime.rowsBetween(-1, Window.currentRow), [4, 4, 1, 8, 5]],
  [byTime.rowsBetween(1, Window.unboundedFollowing), [5, 5, 4, null, null]],
  [byTime.rowsBetween(-Number.MAX_SAFE_INTEGER, 0), [4, 4, 5, 8, 9]],
  [byTime.rangeBetween('-1 hour', '5 minutes'), [4, 4, 5, 8, 5]],
  [Window.orderBy('id').rangeBetween(-2, -1), [null, 4, 4, 1, 9]],
  [Window.orderBy('total').rangeBetween(-3.5, 4), [17, null, 9, 8, 17]],
])('frame %#', async (window, sums) => {
  expect(await valuesOf(F.sum('total').over(window))).toEqual(sums);
});

test.each([
  [() => F.rank().over(Window.partitionBy('zone')), 'INVALID_ARGUMENT', /needs a window with an order/],
  [() => F.lag('id').over(byTime.rowsBetween(-3, 0)), 'INVALID_ARGUMENT', /frame of its own/],
  [() => F.ntile(0).over(byTime), 'DATATYPE_MISMATCH', /1 or more, but is 0/],
  [() => F.sum('id').over(byTime.rowsBetween(2, 1)), 'DATATYPE_MISMATCH', /cannot start at 2/],
  [() => F.sum('id').over(byTime.rangeBetween(-60, 0)), 'DATATYPE_MISMATCH', /TIMESTAMP an interval/],
  [() => F.sum('id').over(byTime.rangeBetween('soon', 0)), 'INVALID_ARGUMENT', /soon/],
  [() => F.sum('id').over(byTime.rowsBetween(Infinity, 0)), 'INVALID_ARGUMENT', /bound/],
  [() => F.percentile('total', 50).over(byTime), 'DATATYPE_MISMATCH', /from 0 to 1, but is 50/],
])('mistake %# is found at once', async (column, code, message) => {
  await failure(() => trips.select(column()), code, message);
});

test('a stream has no window functions', async () => {
  const stream = await session.readStream.from(ROWS, SCHEMA);
  const start = () =>
    stream
      .select(F.rank().over(byTime))
      .writeStream.foreachBatch(() => undefined)
      .start();
  await failure(start, 'UNSUPPORTED_ON_STREAM');
});
