import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { newSession, tuples } from '../support/sessions.js';
import { inPython } from '../support/python.js';

const zone = 'America/New_York';
const times = [
  ...[
    '1969-12-31 23:59:59.999999Z',
    '1970-01-01 00:00:00Z',
    '0001-06-01 10:00:00Z',
    '9999-01-01 10:00:00.000001Z',
    null,
  ],
  ...['2020-11-01 05:30:00Z', '2020-11-01 06:00:00Z', '2020-11-01 06:30:00.000001Z', '2020-11-01 06:59:59.5Z'],
];
const calls = [
  ['window', '1 hour'],
  ['window', '1 day'],
  ['window', '1 week', '1 week', '4 days'],
  ['window', '50 minutes', '20 minutes', '5 minutes'],
  ['session_window', '30 minutes'],
];

test("windows are Spark's, at their edges, before 1970 and when the clocks go back", async () => {
  const expected = await inPython('spark_windows.py', [], { input: { zone, times, calls }, spark: true });
  const frame = newSession({ 'spark.sql.session.timeZone': zone }).createDataFrame(
    times.map((time) => [time]),
    't TIMESTAMP',
  );
  for (const [index, [name, ...lengths]] of calls.entries()) {
    const groups = frame
      .groupBy(F[name]('t', ...lengths).alias('w'))
      .count()
      .orderBy('w');
    const rows = await tuples(
      groups.select(F.col('w.start').cast('string'), F.col('w.end').cast('string'), F.col('count').cast('int')),
    );
    expect(rows, lengths.join()).toEqual(expected[index]);
  }
});
