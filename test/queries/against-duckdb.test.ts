// Each query must give DuckDB's rows, however it is batched, partitioned and threaded.
import { functions as F } from 'sluice';
import { describe, expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { freshPath } from '../support/files.js';
import { configure, inAnyOrder, newSession, SWEEP, tuples } from '../support/sessions.js';

// Amounts are quarters, so that their sums are exact in any order.
const TABLES = {
  trips: `SELECT i::INT AS id, nullif(i * 7 % 6, 5)::INT AS zone, nullif((i * 37 % 23 - 4) / 4, 0)::DOUBLE AS total,
      ['a', 'é', NULL, 'a longer name, with "quotes"', 'B'][i * 3 % 5 + 1] AS name, nullif(i % 3, 2) = 1 AS paid,
      (9007199254740000 + i * i * 9)::BIGINT AS big, TIMESTAMP '2019-12-31 22:00:00' + INTERVAL (i * 17) MINUTE AS pickup
    FROM range(41) t(i)`,
  zones: `FROM (VALUES (0, 'North', 1), (1, 'a', 9), (1, 'East', 30), (3, NULL, 2), (9, 'Nowhere', 0), (NULL, 'B', 4)) t(zone, borough, least)`,
};
const SCHEMAS = {
  trips: 'id INT, zone INT, total DOUBLE, name STRING, paid BOOLEAN, big BIGINT, pickup TIMESTAMP',
  zones: 'zone INT, borough STRING, least INT',
};
const paths = {};
for (const [name, query] of Object.entries(TABLES)) {
  paths[name] = freshPath(`${name}.csv`);
  await duckdb(`CREATE TABLE ${name} AS ${query}; COPY ${name} TO '${paths[name]}'`);
}

const { col } = F;
const JOINS = ['inner', 'left', 'right', 'full', 'semi', 'anti'];
const onZone = (trips, zones) => trips.col('zone').eq(zones.col('zone'));

/** The SQL, and the same query as a function of the tables. Only SQL with ORDER BY is compared in order. */
const QUERIES = [
  ['FROM trips', (trips) => trips],
  [
    'SELECT id, total * 2 + zone, NOT paid FROM trips',
    (trips) => trips.select('id', col('total').multiply(2).plus(col('zone')), col('paid').not()),
  ],
  [
    "FROM trips WHERE total > 1 AND name <> 'a' OR zone IS NULL",
    (trips) => trips.filter(col('total').gt(1).and(col('name').ne('a')).or(col('zone').isNull())),
  ],
  [
    'SELECT id FROM trips WHERE zone NOT IN (1, 2) AND id BETWEEN 5 AND 30',
    (trips) => trips.filter(col('zone').isin(1, 2).not()).filter(col('id').between(5, 30)).select('id'),
  ],
  [
    'SELECT id FROM trips WHERE zone <> 0 AND 10 / zone > 3',
    (trips) =>
      trips
        .filter(col('zone').ne(0))
        .filter(F.lit(10).divide(col('zone')).gt(3))
        .select('id'),
  ],
  ['FROM trips WHERE false', (trips) => trips.filter(F.lit(false))],
  [
    'SELECT zone, sum(total), avg(total), count(total), count(*), min(name), max(pickup), sum(big)::BIGINT FROM trips GROUP BY 1',
    (trips) =>
      trips
        .groupBy('zone')
        .agg(
          F.sum('total'),
          F.avg('total'),
          F.count('total'),
          F.count('*'),
          F.min('name'),
          F.max('pickup'),
          F.sum('big'),
        ),
  ],
  ['SELECT name, paid, count(*) FROM trips GROUP BY ALL', (trips) => trips.groupBy('name', 'paid').count()],
  [
    'SELECT total, big % 2, count(*) FROM trips GROUP BY ALL',
    (trips) => trips.groupBy('total', col('big').mod(2)).count(),
  ],
  [
    "SELECT date_trunc('hour', pickup), zone, sum(total) FROM trips WHERE pickup >= '2020-01-01' GROUP BY ALL",
    (trips) =>
      trips.filter(col('pickup').ge('2020-01-01')).groupBy(F.date_trunc('hour', 'pickup'), 'zone').agg(F.sum('total')),
  ],
  [
    'SELECT zone, sum(total::DECIMAL(9, 2))::STRING FROM trips GROUP BY 1',
    (trips) => trips.groupBy('zone').agg(F.sum(col('total').cast('decimal(9, 2)'))),
  ],
  [
    'SELECT max(total) - min(total), count(*) FROM trips',
    (trips) => trips.agg(F.max('total').minus(F.min('total')), F.count('*')),
  ],
  [
    'SELECT sum(total), min(name), count(*) FROM trips WHERE id < 0',
    (trips) => trips.filter(col('id').lt(0)).agg(F.sum('total'), F.min('name'), F.count('*')),
  ],
  [
    'SELECT zone, count(*) FROM trips WHERE id < 0 GROUP BY 1',
    (trips) => trips.filter(col('id').lt(0)).groupBy('zone').count(),
  ],
  [
    'SELECT zone, count(*) FROM trips GROUP BY 1 HAVING count(*) > 6 AND zone > 0',
    (trips) =>
      trips
        .groupBy('zone')
        .count()
        .filter(col('count').gt(6).and(col('zone').gt(0))),
  ],
  [
    'SELECT n, count(*) FROM (SELECT count(*) n FROM trips GROUP BY total) GROUP BY 1',
    (trips) => trips.groupBy('total').count().groupBy(col('count').alias('n')).count(),
  ],
  ...JOINS.flatMap((how) => [
    [
      `FROM trips t ${how} JOIN zones z ON t.zone = z.zone`,
      (trips, zones) => trips.join(zones, onZone(trips, zones), how),
    ],
    [
      `FROM zones z ${how} JOIN trips t ON name = borough AND id > z.least`,
      (trips, zones) =>
        zones.join(
          trips,
          col('name')
            .eq(col('borough'))
            .and(col('id').gt(col('least'))),
          how,
        ),
    ],
    [
      `FROM trips t ${how} JOIN zones z ON id < z.least`,
      (trips, zones) => trips.join(zones, col('id').lt(col('least')), how),
    ],
    [
      `FROM (SELECT zone, id FROM trips) ${how} JOIN zones USING (zone) WHERE id > 9`,
      (trips, zones) => trips.select('zone', 'id').join(zones, 'zone', how).filter(col('id').gt(9)),
    ],
    [
      `FROM zones ${how} JOIN (SELECT zone, id FROM trips WHERE id < 0) USING (zone)`,
      (trips, zones) => zones.join(trips.select('zone', 'id').filter(col('id').lt(0)), 'zone', how),
    ],
  ]),
  [
    'SELECT id FROM trips t LEFT JOIN zones z ON t.zone = z.zone WHERE borough IS NULL',
    (trips, zones) => trips.join(zones, onZone(trips, zones), 'left').filter(col('borough').isNull()).select('id'),
  ],
  [
    'SELECT a.id, b.id FROM trips a JOIN trips b ON a.id = b.zone',
    (trips) =>
      trips
        .alias('a')
        .join(trips.alias('b'), col('a.id').eq(col('b.zone')))
        .select('a.id', 'b.id'),
  ],
  ['SELECT count(*) FROM trips, zones', (trips, zones) => trips.crossJoin(zones).agg(F.count('*'))],
  [
    'SELECT zone::DOUBLE, borough FROM zones UNION ALL SELECT total, name FROM trips',
    (trips, zones) => zones.select('zone', 'borough').union(trips.select('total', 'name')),
  ],
  [
    'SELECT zone, sum(n)::BIGINT FROM (SELECT zone, count(*) n FROM trips GROUP BY 1 UNION ALL SELECT zone, z.least FROM zones z) GROUP BY 1',
    (trips, zones) =>
      trips
        .groupBy('zone')
        .count()
        .unionByName(zones.select(col('least').alias('count'), 'zone'))
        .groupBy('zone')
        .agg(F.sum('count')),
  ],
  [
    'FROM trips ORDER BY name NULLS FIRST, total DESC NULLS LAST, id',
    (trips) => trips.orderBy('name', F.desc('total'), 'id'),
  ],
  [
    'FROM trips ORDER BY paid DESC NULLS FIRST, big DESC LIMIT 17',
    (trips) => trips.orderBy(col('paid').desc({ nulls: 'first' }), F.desc('big')).limit(17),
  ],
  ['FROM trips ORDER BY id LIMIT 19', (trips) => trips.limit(19)],
  ['FROM trips LIMIT 0', (trips) => trips.limit(0)],
  ['FROM (FROM trips LIMIT 10) WHERE id > 5', (trips) => trips.limit(10).filter(col('id').gt(5))],
  ['FROM trips WHERE true', (trips) => trips.repartition(5)],
  ['SELECT count(*) FROM (FROM trips LIMIT 30)', (trips) => trips.repartition(4, 'name').limit(30).agg(F.count('*'))],
];

const session = newSession();

describe.each(QUERIES)('%s', (sql, query) => {
  test('gives the same rows in every set-up', async () => {
    const arrange = sql.includes('ORDER BY') ? (rows) => rows : inAnyOrder;
    const expected = arrange(await duckdb(sql));
    for (const { label, config } of SWEEP) {
      for (const threshold of sql.includes('JOIN') ? ['10m', -1] : ['10m']) {
        configure(session, { ...config, 'spark.sql.autoBroadcastJoinThreshold': threshold });
        const read = (name) => session.read.csv(paths[name], { header: true, schema: SCHEMAS[name] });
        const rows = await tuples(query(await read('trips'), await read('zones')));
        expect(arrange(rows), `${label}, broadcast under ${threshold}`).toEqual(expected);
      }
    }
  });
});
