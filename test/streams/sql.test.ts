// SQL, UDFs and batch functions on a stream give the rows that they give on the same data as a table.
import { concatAll, toArray } from 'rxjs';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';

const session = newSession({ ...spread(2, 3), 'sluice.batchRows': 4 });
session.udf.register('shout', async (text) => text?.toUpperCase());
session
  .createDataFrame(
    [
      ['x', 1],
      ['z', 5],
    ],
    'key STRING, least INT',
  )
  .createOrReplaceTempView('rules');

const SCHEMA = 'time TIMESTAMP, key STRING, value INT, tags STRING';
const ROWS = Array.from({ length: 40 }, (_, n) => [
  at(3 * n + 5 - (n % 3) * 2),
  ['x', 'y', null, 'z'][n % 4],
  (n * 7) % 11 || null,
  `a,b${n % 2}`,
]);
const WINDOW = "window(time, '20 minutes')";

const sql = (text) => (events) => {
  events.createOrReplaceTempView('events');
  return session.sql(text);
};
const totals = (events) => events.groupBy(F.window('time', '20 minutes')).sum('value');

const QUERIES = {
  'a window': sql(`SELECT window.start, key, sum(value) AS total FROM events GROUP BY ${WINDOW}, key HAVING total > 3`),
  'a window by ordinal': sql(
    'SELECT window(time, INTERVAL 20 MINUTES, INTERVAL 10 MINUTES), count(*) FROM events GROUP BY 1',
  ),
  'a session': sql("SELECT session_window.end, count(*) FROM events GROUP BY session_window(time, '12 minutes'), key"),
  'a rollup within hours': sql("SELECT date_trunc('hour', time), key, count(*) FROM events GROUP BY 1, ROLLUP (key)"),
  'aggregates with larger states': sql(
    `SELECT sort_array(collect_list(value)), sort_array(collect_set(key)), median(value), approx_percentile(value, 0.3), round(stddev(value), 9),
       max_by(key, time), approx_count_distinct(value), count_if(value > 4), min(struct(value, key)), sum(value) FILTER (WHERE key = 'x')
     FROM events GROUP BY ${WINDOW}`,
  ),
  'a key that is an array': sql(`SELECT split(tags, ','), count(*) FROM events GROUP BY ${WINDOW}, 1`),
  'a generator': sql(
    `SELECT tag, count(*) FROM events LATERAL VIEW explode(split(tags, ',')) AS tag GROUP BY ${WINDOW}, tag`,
  ),
  'subqueries of a table': sql(
    'SELECT value, key IN (SELECT key FROM rules) FROM events e WHERE value > (SELECT max(least) FROM rules r WHERE r.key = e.key)',
  ),
  'a join of streams': sql(
    'SELECT a.time, b.time FROM events a JOIN events b ON a.key = b.key AND b.time BETWEEN a.time AND a.time + INTERVAL 15 MINUTES',
  ),
  'DISTINCT with the time': sql("SELECT DISTINCT date_trunc('hour', time), key FROM events"),
  'a UDF': sql(`SELECT shout(key), shout(max(tags)) FROM events GROUP BY ${WINDOW}, 1`),
  'a pivot': (events) => events.groupBy(F.window('time', '20 minutes')).pivot('key', ['x', 'y']).sum('value'),
  mapBatches: (events) => totals(events.mapBatches(async (batch) => batch)),
  pipe: (events) => totals(events.pipe((batches) => batches.pipe(toArray(), concatAll()))),
};

test.each(Object.keys(QUERIES))('%s, across restarts', async (name) => {
  const transform = (events) => QUERIES[name](events.withWatermark('time', '10 minutes'));
  const expected = await tuples(transform(session.createDataFrame(ROWS, SCHEMA)));
  const [rig, output] = [await new Rig(session, SCHEMA, transform).start(), []];
  for (let start = 0; start < ROWS.length; start += 8) {
    output.push(...(await rig.add(...ROWS.slice(start, start + 8))));
    if (start % 16 === 0) await rig.restart();
  }
  expect(output.length).toBeGreaterThan(0);
  expect(inAnyOrder([...output, ...(await rig.drain())])).toEqual(inAnyOrder(expected));
});

test.each([
  ['SELECT rank() OVER (ORDER BY time) FROM events', /analytic windows/],
  [`SELECT count(DISTINCT key) FROM events GROUP BY ${WINDOW}`, /approx_count_distinct/],
  ['SELECT monotonically_increasing_id() FROM events', /would start again/],
  ['SELECT * FROM rules WHERE key IN (SELECT key FROM events)', /cannot read a stream/],
  ['SELECT (SELECT count(*) FROM rules WHERE least < value) FROM events', /subquery/],
  ['SELECT key FROM rules EXCEPT SELECT key FROM events', /cannot know/],
])('%s is refused', (text, reason) =>
  failure(new Rig(session, SCHEMA, sql(text)).start(), 'UNSUPPORTED_ON_STREAM', reason),
);
