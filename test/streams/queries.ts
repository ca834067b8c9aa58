// A query for each stateful operator, over events with a time, a key, a kind and a value. Each has SQL that gives its
// rows in DuckDB, with times as minutes.
import { functions as F } from 'sluice';
import { duckdb } from '../support/duckdb.js';
import { inAnyOrder } from '../support/sessions.js';

const { col } = F;
export const SCHEMA = 'id INT, time TIMESTAMP, key STRING, kind STRING, value INT';
export const DELAY_MINUTES = 10;

const minutes = (name) => col(name).cast('bigint').minus(1_577_836_800).divide(60).cast('int');
const totals = [F.sum('value'), F.count('*'), F.max('id')];
const TOTALS = 'sum(value)::BIGINT, count(*), max(id)';
const bounds = (frame, name) =>
  frame.select(minutes(`${name}.start`), minutes(`${name}.end`), ...frame.columns.slice(1));

const sides = (events) => ['a', 'b'].map((kind) => events.filter(col('kind').eq(kind)).alias(kind));
const near = col('a.key')
  .eq(col('b.key'))
  .and(col('b.time').between(F.timestamp_add('minute', -3, 'a.time'), F.timestamp_add('minute', 12, 'a.time')));
const joinSql = (how) =>
  `(FROM events WHERE kind = 'a') a ${how} JOIN (FROM events WHERE kind = 'b') b ON a.key = b.key AND b.time BETWEEN a.time - 3 AND a.time + 12`;

export const QUERIES = {
  'tumbling windows': {
    sql: `SELECT time // 15 * 15, time // 15 * 15 + 15, key, ${TOTALS} FROM events GROUP BY ALL`,
    query: (events) => bounds(events.groupBy(F.window('time', '15 minutes'), 'key').agg(...totals), 'window'),
  },
  'sliding windows': {
    sql: `SELECT s::INT, s::INT + 25, ${TOTALS} FROM events, range(-47, 999, 10) t(s) WHERE time >= s AND time < s + 25 GROUP BY ALL`,
    query: (events) =>
      bounds(events.groupBy(F.window('time', '25 minutes', '10 minutes', '3 minutes')).agg(...totals), 'window'),
  },
  sessions: {
    sql: `SELECT min(time), max(time) + 8, key, ${TOTALS} FROM (
        SELECT *, sum(opens) OVER (PARTITION BY key ORDER BY time) AS session FROM (
          SELECT *, (time - lag(time, 1, -99) OVER (PARTITION BY key ORDER BY time) > 8)::INT AS opens FROM events)) GROUP BY key, session`,
    query: (events) =>
      bounds(events.groupBy(F.session_window('time', '8 minutes'), 'key').agg(...totals), 'session_window'),
  },
  date_trunc: {
    sql: 'SELECT time // 60 * 60, key, avg(value), min(kind) FROM events GROUP BY ALL',
    query: (events) =>
      events
        .groupBy(F.date_trunc('hour', 'time').alias('hour'), 'key')
        .agg(F.avg('value'), F.min('kind'))
        .withColumn('hour', minutes('hour')),
  },
  'windows of windows': {
    sql: 'SELECT start // 30 * 30, start // 30 * 30 + 30, max(n) FROM (SELECT time // 10 * 10 AS start, key, count(*) AS n FROM events GROUP BY ALL) GROUP BY ALL',
    query: (events) =>
      bounds(
        events
          .groupBy(F.window('time', '10 minutes'), 'key')
          .count()
          .groupBy(F.window('window', '30 minutes'))
          .agg(F.max('count')),
        'window',
      ),
  },
  'dropDuplicates, then a window': {
    sql: 'SELECT time // 20 * 20, time // 20 * 20 + 20, count(*) FROM (SELECT DISTINCT time, key FROM events) GROUP BY ALL',
    query: (events) =>
      bounds(events.dropDuplicates(['time', 'key']).groupBy(F.window('time', '20 minutes')).count(), 'window'),
  },
  dropDuplicatesWithinWatermark: {
    sql: 'SELECT DISTINCT time // 10, key FROM events',
    query: (events) =>
      events
        .withColumn('slot', minutes('time').divide(10).cast('int'))
        .dropDuplicatesWithinWatermark(['slot', 'key'])
        .select('slot', 'key'),
  },
  ...Object.fromEntries(
    ['inner', 'left', 'right', 'full', 'semi', 'anti'].map((how) => {
      const columns = ['semi', 'anti'].includes(how) ? ['a.id'] : ['a.id', 'b.id', 'b.value'];
      const query = (events) =>
        sides(events)
          .reduce((a, b) => a.join(b, near, how))
          .select(...columns);
      return [`a ${how} join of two streams`, { sql: `SELECT ${columns} FROM ${joinSql(how)}`, query }];
    }),
  ),
  'an outer join, then a window': {
    sql: `SELECT a.time // 20 * 20, a.time // 20 * 20 + 20, count(*), count(b.id) FROM ${joinSql('left')} GROUP BY ALL`,
    query: (events) =>
      bounds(
        sides(events)
          .reduce((a, b) => a.join(b, near, 'left'))
          .groupBy(F.window('a.time', '20 minutes'))
          .agg(F.count('*'), F.count('b.id')),
        'window',
      ),
  },
  'a join of two windowed aggregates': {
    sql: "SELECT time // 15 * 15, time // 15 * 15 + 15, nullif(count(*) FILTER (kind = 'a'), 0), nullif(count(*) FILTER (kind = 'b'), 0) FROM events GROUP BY ALL",
    query: (events) => {
      const [a, b] = sides(events).map((side, index) =>
        side.groupBy(F.window('time', '15 minutes')).agg(F.count('*').alias(`n${index}`)),
      );
      return bounds(a.join(b, 'window', 'full'), 'window');
    },
  },
  'a join with a table, then a window': {
    sql: "SELECT time // 15 * 15, time // 15 * 15 + 15, if(key = 'x', 'ex', NULL), count(*) FROM events GROUP BY ALL",
    query: (events, session) =>
      bounds(
        events
          .join(session.createDataFrame([['x', 'ex']], 'key STRING, name STRING'), 'key', 'left')
          .groupBy(F.window('time', '15 minutes'), 'name')
          .count(),
        'window',
      ),
  },
  'state with timers': {
    // Each key's running total, whenever it has been quiet for seven minutes.
    sql: `SELECT key, time + 7, total::INT FROM (SELECT key, time, sum(coalesce(value, 0)) OVER (PARTITION BY key ORDER BY time) AS total,
        lead(time, 1, 9999) OVER (PARTITION BY key ORDER BY time) AS next FROM events) WHERE next >= time + 7`,
    query: (events) =>
      events
        .groupBy('key')
        .processWithState({
          schema: 'key STRING, quiet TIMESTAMP, total INT',
          onRow({ time, value }, state) {
            (state.value ??= { total: 0 }).total += value;
            state.clearTimers();
            state.setTimer(time.getTime() + 7 * 60_000);
          },
          onTimer: ({ key, time, value }) => [[key.key, time, value.total]],
        })
        .withColumn('quiet', minutes('quiet')),
  },
};

export async function expectedRows(name, events) {
  const values = events.map((event) => `(${event.map((part) => JSON.stringify(part).replaceAll('"', "'"))})`);
  const table = `SELECT id, time, key::STRING AS key, kind, value::INT AS value FROM (VALUES ${values}) t(id, time, key, kind, value)`;
  return inAnyOrder(await duckdb(`WITH events AS (${table}) ${QUERIES[name].sql}`));
}
