// What is timed. Each query means the same to Sluice, DuckDB and Spark, and run_polars.py has its twin.
import type { Dataset, TableName } from './datasets.js';
import { SINCE, type Trial } from './engines/trial.js';

export interface Workload extends Pick<Trial, 'query' | 'files'> {
  readonly id: string;
  readonly title: string;
  /** The dataset's table behind each name in the query. */
  readonly tables: Readonly<Record<string, TableName>>;
  sql(pickup: Dataset['pickup']): string;
  /** Whether the rows of the result are in order of all their columns. */
  readonly isSorted?: boolean;
}

const AMOUNTS =
  'fare_amount extra mta_tax tip_amount tolls_amount improvement_surcharge total_amount congestion_surcharge'.split(
    ' ',
  );
const MEANS = ['passenger_count', 'trip_distance'];

const hourly = (id: string, source: string, trips: TableName): Workload => ({
  id,
  title: `hourly revenue, ${source}`,
  query: 'hourly',
  tables: { trips },
  sql: (pickup) => `SELECT date_trunc('hour', ${pickup}) AS hour, PULocationID AS zone, sum(total_amount) AS amount,
    count(*) AS number_records FROM trips WHERE ${pickup} >= '${SINCE}' GROUP BY 1, 2`,
});

const service = (name: string, pickup: string): string =>
  `SELECT PULocationID, date_trunc('month', ${pickup}) AS month, '${name}' AS service, ${[...AMOUNTS, ...MEANS].join()} FROM ${name}`;

const totalsBy = (id: string, title: string, query: string, key: string): Workload => ({
  id,
  title,
  query,
  tables: { events: 'events' },
  sql: () => `SELECT ${key}, sum(amount) AS amount, count(*) AS events FROM events GROUP BY 1`,
});

export const WORKLOADS: readonly Workload[] = [
  hourly('1', 'CSV', 'csv'),
  hourly('2', 'gzipped CSV', 'gzip'),
  hourly('3', 'Snappy Parquet', 'snappy'),
  hourly('4', 'ZSTD Parquet', 'zstd'),
  {
    id: '5',
    title: 'CSV to 24 Parquet files',
    query: 'copy',
    tables: { trips: 'csv' },
    sql: () => 'SELECT * FROM trips',
    files: 24,
  },
  {
    id: '6',
    title: 'monthly report',
    query: 'monthly',
    tables: { yellow: 'yellow', green: 'green' },
    sql: () => `SELECT PULocationID, month, service, ${AMOUNTS.map((name) => `sum(${name}) AS ${name}`).join()},
      ${MEANS.map((name) => `avg(${name}) AS ${name}`).join()}
      FROM (${service('yellow', 'tpep_pickup_datetime')} UNION ALL ${service('green', 'lpep_pickup_datetime')}) GROUP BY 1, 2, 3`,
  },
  totalsBy('7a', 'groupBy, 100 strings', 'fewGroups', 'category'),
  totalsBy('7b', 'groupBy, a string for 4 rows', 'manyGroups', 'customer'),
  {
    id: '8',
    title: 'join with the zones',
    query: 'zoneJoin',
    tables: { trips: 'snappy', zones: 'zones' },
    sql: () => `SELECT Borough, Zone, sum(total_amount) AS amount, count(*) AS trips
      FROM trips JOIN zones ON PULocationID = LocationID GROUP BY 1, 2`,
  },
  {
    id: '9',
    title: 'join of two large tables',
    query: 'largeJoin',
    tables: { events: 'events', payments: 'payments' },
    sql: () => `SELECT category, sum(amount - fee) AS net, count(*) AS events
      FROM events JOIN payments USING (id) GROUP BY 1`,
  },
  {
    id: '10',
    title: 'dropDuplicates, then sort',
    query: 'distinctSorted',
    tables: { trips: 'snappy' },
    sql: (pickup) =>
      `SELECT DISTINCT total_amount, ${pickup} AS pickup, PULocationID, DOLocationID FROM trips ORDER BY 1, 2, 3, 4`,
    isSorted: true,
  },
  {
    id: '11',
    title: 'top three of each group',
    query: 'topThree',
    tables: { trips: 'snappy' },
    sql: (pickup) => `SELECT * FROM (
      SELECT *, row_number() OVER (PARTITION BY PULocationID, day ORDER BY total_amount DESC) AS place
      FROM (SELECT PULocationID, date_trunc('day', ${pickup}) AS day, total_amount FROM trips)) WHERE place <= 3`,
  },
  {
    id: '12',
    title: 'strings from JSON Lines',
    query: 'logLines',
    tables: { logs: 'logs' },
    sql: () => `SELECT id, upper(level) AS level, split_part(url, '/', 3) AS host,
      lower(substring(message, 1, 12)) AS start, length(message) AS size
      FROM logs WHERE level <> 'debug' AND url LIKE '%/orders/%'`,
  },
  {
    id: '13',
    title: 'a UDF',
    query: 'udf',
    tables: { trips: 'snappy' },
    sql: () => 'SELECT PULocationID, sum(commission(total_amount, trip_distance)) AS due FROM trips GROUP BY 1',
  },
];
