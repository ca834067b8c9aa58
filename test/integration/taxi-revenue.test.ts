import { describe, expect, test } from 'vitest';
import { differences, duckdb } from '../support/duckdb.js';
import { dataPath, freshPath, hasData } from '../support/files.js';
import { hourlyOf, report, run } from '../support/taxi-report.js';

const SUMS = [
  'fare',
  'extra',
  'mta_tax',
  'tip_amount',
  'tolls_amount',
  'improvement_surcharge',
  'total_amount',
  'congestion_surcharge',
];
const MONTHLY_DOUBLES = [
  ...SUMS.map((name) => `revenue_monthly_${name}`),
  'avg_monthly_passenger_count',
  'avg_monthly_trip_distance',
];

const hourlyIn = (path) => `SELECT epoch_us(hour) AS hour, zone, amount, number_records FROM '${path}/*.parquet'`;
const hourlyDifferences = (actual, expected) =>
  differences(actual, expected, ['hour', 'zone', 'number_records'], ['amount']);
const totals = async (query) => (await duckdb(`SELECT count(*), sum(number_records) FROM (${query})`))[0].map(Number);

describe.runIf(hasData)('on real trips', () => {
  const taxi = (path) => dataPath(`taxi/${path}`);
  const zones = taxi('taxi+_zone_lookup.csv');

  test("it gives Spark's own answers", async () => {
    const { out } = await report({
      green: taxi('spark-input/green/*/*'),
      yellow: taxi('spark-input/yellow/*/*'),
      zones: taxi('spark-input/zones'),
      conf: 'spark.sql.session.timeZone=America/Los_Angeles',
    });
    const hourly = hourlyIn(`${out}/hourly/green`);
    expect(await hourlyDifferences(hourly, hourlyIn(taxi('spark-answers/hourly-green')))).toEqual([]);
    expect((await totals(hourly))[0]).toBe(744_766);

    const [ours, sparks] = [`${out}/monthly`, taxi('spark-answers/monthly')].map(
      (path) =>
        `SELECT * REPLACE (epoch_us(revenue_month) AS revenue_month) FROM '${path}/*.parquet' WHERE service_type = 'green'`,
    );
    expect(await differences(ours, sparks, ['revenue_zone', 'revenue_month'], MONTHLY_DOUBLES)).toEqual([]);
    expect(await duckdb(`DESCRIBE ${ours}`)).toEqual(await duckdb(`DESCRIBE ${sparks}`));
    expect(await duckdb(`SELECT count(*) FROM (${ours})`)).toEqual([[4792n]]);
  });

  test('gzipped CSV', async () => {
    const { out } = await report({ green: taxi('csv/green/*/*'), zones });
    const hourly = hourlyIn(`${out}/hourly/green`);
    expect(await totals(hourly)).toEqual([163_434, 490_255]);
    expect(
      await hourlyDifferences(hourly, hourlyOf(`read_csv('${taxi('csv/green/*/*/*.gz')}')`, 'lpep_pickup_datetime')),
    ).toEqual([]);
  });

  test('Parquet whose types and codec change from month to month', async () => {
    const { out } = await report({ green: taxi('tlc-parquet'), zones });
    const source = `read_parquet('${taxi('tlc-parquet/*')}', union_by_name = true)`;
    expect(await hourlyDifferences(hourlyIn(`${out}/hourly/green`), hourlyOf(source, 'lpep_pickup_datetime'))).toEqual(
      [],
    );
  });

  test.each(['yellow_tripdata_2020_01.csv.gz', 'yellow_tripdata_2021-01.csv'])(
    'the interrupted download %s is refused',
    async (name) => {
      const { code, stderr } = await run({ yellow: taxi(`cut-off/${name}`), zones, out: freshPath() });
      expect([code, stderr]).toEqual([1, expect.stringMatching(/TRUNCATED_FILE.*cut off/)]);
    },
  );
});
