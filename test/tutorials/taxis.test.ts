// A course's chapter on batch processing: partitions, functions, a UDF, SQL, and hourly revenue from two fleets of taxis.
import { join } from 'node:path';
import { functions as F, Session, types as T } from 'sluice';
import { afterAll, describe, expect, test } from 'vitest';
import { folder, freshPath, partFiles } from '../support/files.js';
import { inAnyOrder, tuples } from '../support/sessions.js';
import { at } from '../support/streams.js';
import { expectOnStream, expectShown } from './tables.js';

const session = Session.builder().master('local[*]').appName('taxis').config('spark.ui.port', '4042').getOrCreate();
afterAll(() => session.stop());

const header = (prefix, own) =>
  `${prefix}_pickup_datetime,${prefix}_dropoff_datetime,PULocationID,DOLocationID,trip_miles,total_amount,${own}`;
const raw = folder({
  'green/2020/01/trips.csv': `${header('lpep', 'trip_type')}
2019-12-31 23:50:00,2020-01-01 00:05:00,74,41,1.5,9.0,1
2020-01-01 00:10:00,2020-01-01 00:20:00,74,42,2.0,10.5,1
2020-01-01 00:40:00,2020-01-01 00:55:00,74,41,3.0,12.25,2`,
  'green/2020/02/trips.csv': `${header('lpep', 'trip_type')}
2020-01-01 00:45:00,2020-01-01 01:10:00,41,74,0.5,6.0,1
2020-01-01 01:05:00,2020-01-01 01:15:00,74,7,,8.0,1`,
  'yellow/2020/01/trips.csv': `${header('tpep', 'airport_fee')}
2020-01-01 00:15:00,2020-01-01 00:45:00,132,74,17.0,61.5,1.25
2020-01-01 02:00:00,2020-01-01 02:10:00,41,41,1.0,7.0,0`,
  'zones.csv': 'PULocationID,Zone\n74,East Harlem North\n1,Newark Airport',
});
const read = (path, options) => session.read.csv(join(raw, path), { header: true, inferSchema: true, ...options });
const [green, yellow, zones] = await Promise.all([read('green/*/*'), read('yellow/*/*'), read('zones.csv')]);
const stream = { session, schema: green.schema, rows: await tuples(green) };

test('a read can be split, and a repartitioned frame is written as that many Parquet files', async () => {
  const many = folder({ 'ids.csv': ['id', ...Array(50_000).keys()].join('\n') });
  const ids = await session.read.csv(many, { header: true, inferSchema: true, numPartitions: 8 });
  const [asRead, spreadOut] = [freshPath(), freshPath()];
  await ids.write.parquet(asRead);
  await ids.repartition(24).write.parquet(spreadOut);
  expect([partFiles(asRead).length, partFiles(spreadOut).length]).toEqual([8, 24]);
  expect(await tuples((await session.read.parquet(spreadOut)).agg(F.count('*'), F.max('id')))).toEqual([
    [50_000n, 49_999],
  ]);
});

describe('functions', () => {
  const power = F.udf((base, exponent) => (base === null ? null : base ** exponent), T.DoubleType());
  const steps = (trips) =>
    trips
      .withColumn('pickup_date', F.to_date(trips.col('lpep_pickup_datetime')))
      .withColumn('dropoff_date', F.to_date(trips.col('lpep_dropoff_datetime')))
      .withColumn('square_miles', power(trips.col('trip_miles'), F.lit(2)))
      .select('pickup_date', 'dropoff_date', 'trip_miles', 'square_miles');

  test('a built-in one and a UDF add columns to a file', async () => {
    await expectShown(
      steps(green),
      `+-----------+------------+----------+------------+
       |pickup_date|dropoff_date|trip_miles|square_miles|
       +-----------+------------+----------+------------+
       | 2019-12-31|  2020-01-01|       1.5|        2.25|
       | 2020-01-01|  2020-01-01|       2.0|         4.0|
       | 2020-01-01|  2020-01-01|       3.0|         9.0|
       | 2020-01-01|  2020-01-01|       0.5|        0.25|
       | 2020-01-01|  2020-01-01|      NULL|        NULL|
       +-----------+------------+----------+------------+`,
    );
  });

  test('and to a stream', async () => expectOnStream(stream, steps, await tuples(steps(green))));
});

test("a day's sales can be totalled with methods or with SQL, where a misspelt key is caught", async () => {
  const [path, day] = [freshPath(), '2022-02-28'];
  const rows = [
    ['pen', 1.5, day, 3],
    ['pen', 2, day, 4],
    ['pen', 9, '2022-03-01', 9],
  ];
  await session.createDataFrame(rows, 'product STRING, price DOUBLE, date DATE, quantity INT').write.parquet(path);
  const sales = await session.read.parquet(path);
  sales.createOrReplaceTempView('inventory');
  const query = (key) =>
    session.sql(`SELECT product, SUM(quantity) FROM inventory WHERE date = '${day}' GROUP BY ${key}`);

  expect(await sales.filter(sales.col('date').eq(day)).groupBy('product').sum('price').collect()).toEqual([
    { product: 'pen', 'sum(price)': 3.5 },
  ]);
  expect(await query('product').collect()).toEqual([{ product: 'pen', 'sum(quantity)': 7n }]);
  expect(() => query('producto')).toThrow(/Did you mean "product"/);
});

test('two fleets are united by the columns that they share', async () => {
  const plain = (trips, prefix) =>
    trips
      .withColumnRenamed(`${prefix}_pickup_datetime`, 'pickup_datetime')
      .withColumnRenamed(`${prefix}_dropoff_datetime`, 'dropoff_datetime');
  const fleets = { green: plain(green, 'lpep'), yellow: plain(yellow, 'tpep') };
  const shared = fleets.green.columns.filter((name) => fleets.yellow.columns.includes(name));
  const labelled = (name) => fleets[name].select(shared).withColumn('service_type', F.lit(name));
  await expectShown(
    labelled('green').unionAll(labelled('yellow')).groupBy('service_type').count().orderBy('service_type'),
    `+------------+-----+
     |service_type|count|
     +------------+-----+
     |       green|    5|
     |      yellow|    2|
     +------------+-----+`,
  );
});

describe('hourly revenue by zone', () => {
  const REVENUE = [
    [at('00:00'), 41, 6, 1n],
    [at('00:00'), 74, 22.75, 2n],
    [at('01:00'), 74, 8, 1n],
  ];
  const withMethods = (trips) =>
    trips
      .filter("lpep_pickup_datetime >= '2020-01-01 00:00:00'")
      .withColumn('hour', F.date_trunc('hour', 'lpep_pickup_datetime'))
      .groupBy('hour', 'PULocationID')
      .agg({ total_amount: 'sum', '*': 'count' })
      .withColumnRenamed('sum(total_amount)', 'amount')
      .withColumnRenamed('count(1)', 'number_records');

  function withSql(trips) {
    trips.createOrReplaceTempView('green');
    return session.sql(`
      SELECT date_trunc('hour', lpep_pickup_datetime) AS hour, PULocationID AS zone,
        SUM(total_amount) AS amount, COUNT(1) AS number_records
      FROM green
      WHERE lpep_pickup_datetime >= '2020-01-01 00:00:00'
      GROUP BY 1, 2`);
  }

  test('comes from a map of aggregates', async () => {
    const revenue = withMethods(green).orderBy('hour', 'PULocationID');
    expect(revenue.columns).toEqual(['hour', 'PULocationID', 'amount', 'number_records']);
    expect(await tuples(revenue)).toEqual(REVENUE);
  });

  test('comes from SQL, and can be written over an earlier report', async () => {
    const report = freshPath();
    await zones.write.parquet(report);
    await withSql(green).write.parquet(report, { mode: 'overwrite' });
    expect(await tuples((await session.read.parquet(report)).orderBy('hour', 'zone'))).toEqual(REVENUE);
  });

  test.each([withMethods, withSql])('is the same on a stream: %o', async (revenue) => {
    await expectOnStream(stream, (trips) => revenue(trips.withWatermark('lpep_pickup_datetime', '5 minutes')), REVENUE);
  });
});

const [HARLEM, NO_ZONE, NO_TRIP] = [
  [74, 'East Harlem North'],
  [41, null],
  [1, 'Newark Airport'],
];

test.each([
  ['inner', [HARLEM]],
  ['outer', [HARLEM, NO_ZONE, NO_TRIP]],
  ['full', [HARLEM, NO_ZONE, NO_TRIP]],
  ['left', [HARLEM, NO_ZONE]],
  ['left_outer', [HARLEM, NO_ZONE]],
  ['right', [HARLEM, NO_TRIP]],
  ['right_outer', [HARLEM, NO_TRIP]],
  ['left_semi', [[74]]],
  ['left_anti', [[41]]],
])('a join that is %s', async (how, expected) => {
  const joined = (trips) => trips.filter('total_amount <= 8').select('PULocationID').join(zones, 'PULocationID', how);
  expect(inAnyOrder(await tuples(joined(green)))).toEqual(inAnyOrder(expected));
  // A stream never ends, so it cannot tell which zones have no trip.
  if (!expected.includes(NO_TRIP)) await expectOnStream(stream, joined, expected);
});
