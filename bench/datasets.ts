// The tables that the workloads read. Each is made when it is first wanted.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { cached, COLUMNS, columnsOf, copy, tripsCsv } from './data.js';
import { readCsv, sqlText } from './duckdb.js';
import type { Input } from './engines/trial.js';

export type TableName =
  'csv' | 'gzip' | 'snappy' | 'zstd' | 'yellow' | 'green' | 'zones' | 'events' | 'payments' | 'logs';

export interface Dataset {
  readonly title: string;
  readonly pickup: string;
  readonly tables: Partial<Record<TableName, () => Promise<Input>>>;
}

const GREEN = columnsOf(`VendorID INT, lpep_pickup_datetime TIMESTAMP, lpep_dropoff_datetime TIMESTAMP,
  store_and_fwd_flag STRING, RatecodeID INT, PULocationID INT, DOLocationID INT, passenger_count INT, trip_distance DOUBLE,
  fare_amount DOUBLE, extra DOUBLE, mta_tax DOUBLE, tip_amount DOUBLE, tolls_amount DOUBLE, ehail_fee DOUBLE,
  improvement_surcharge DOUBLE, total_amount DOUBLE, payment_type INT, trip_type INT, congestion_surcharge DOUBLE`);
const ZONES = columnsOf('LocationID INT, Borough STRING, Zone STRING, service_zone STRING');
const LOGS = columnsOf('id BIGINT, time STRING, level STRING, url STRING, status INT, message STRING');
const GZIP_FILES = 12;

/** SQL for a number below `count` that looks random, and is the same for the same row `i` and `salt`. */
const pick = (count: number, salt: number): string => `(hash(i * 16 + ${salt}) % ${count})::BIGINT`;
const oneOf = (words: string, salt: number): string =>
  `[${words.split(' ').map(sqlText).join()}][1 + ${pick(words.split(' ').length, salt)}]`;

const eventsSql = (rows: number): string => `SELECT i * 3 AS id, 'category ' || ${pick(100, 1)} AS category,
  'customer-' || lpad(((i * 7919) % ${rows / 4})::STRING, 8, '0') AS customer, ${pick(100_000, 2)} / 100 AS amount
  FROM range(${rows}) t(i) ORDER BY hash(i * 16 + 3)`;
/** Nine in ten of them have an event. */
const paymentsSql = (
  rows: number,
): string => `SELECT i * 3 + (${pick(10, 4)} = 0)::INT AS id, ${pick(500, 5)} / 100 AS fee
  FROM range(${rows}) t(i) ORDER BY hash(i * 16 + 6)`;
const logsSql = (
  rows: number,
): string => `SELECT i AS id, (TIMESTAMP '2020-01-01' + to_seconds(i // 4))::STRING AS time,
  ${oneOf('debug info info info warning error', 7)} AS level,
  'https://shop' || ${pick(40, 8)} || '.example/' || ${oneOf('orders items items cart search users help login', 9)} || '/' || ${pick(1e6, 10)} AS url,
  200 + 100 * ${pick(4, 11)} AS status,
  ${oneOf('Request Réponse Payment Session Lookup', 12)} || ' took ' || ${pick(2000, 13)} || ' ms' AS message
  FROM range(${rows}) t(i)`;
const ZONES_SQL = `SELECT i AS LocationID, 'Borough ' || i % 7 AS Borough, 'The zone number ' || i AS Zone,
  'Service ' || i % 4 AS service_zone FROM range(1, 266) t(i)`;

async function parquet(name: string, sql: () => Promise<string> | string, options: string = ''): Promise<Input> {
  const path = await cached(`${name}.parquet`, async (target) => copy(await sql(), target, options));
  return { format: 'parquet', paths: [path] };
}

/** The file's rows in order, in several files that each have the header. */
async function gzipped(csv: string, name: string): Promise<Input> {
  const folder = await cached(name, (target) => {
    mkdirSync(target);
    const filter = `{ [ "$FILE" = "$OUT/00" ] || head -1 "$CSV"; cat; } | gzip > "$FILE.csv.gz"`;
    const env = { ...process.env, CSV: csv, OUT: target };
    execFileSync('split', ['-d', '-n', `l/${GZIP_FILES}`, `--filter=${filter}`, csv, `${target}/`], { env });
  });
  return { format: 'csv', paths: readdirSync(folder).map((file) => join(folder, file)), columns: COLUMNS };
}

/** DuckDB writes the Parquet and the JSON, so that their layout does not favour Sluice. */
export function generated(rows: number): Dataset {
  const trips = async (): Promise<string> => `FROM ${readCsv(await tripsCsv(rows), COLUMNS)}`;
  const yellow = (): Promise<Input> => parquet(`trips-${rows}`, trips);
  return {
    title: `${rows.toLocaleString('en-US')} generated rows`,
    pickup: 'tpep_pickup_datetime',
    tables: {
      csv: async () => ({ format: 'csv', paths: [await tripsCsv(rows)], columns: COLUMNS }),
      gzip: async () => gzipped(await tripsCsv(rows), `gzipped-${rows}`),
      snappy: yellow,
      zstd: () => parquet(`zstd-${rows}`, trips, '(COMPRESSION zstd)'),
      yellow,
      green: () =>
        parquet(`green-${rows / 10}`, async () => `FROM ${readCsv(await tripsCsv(rows / 10, 'green'), GREEN)}`),
      zones: async () => ({
        format: 'csv',
        paths: [await cached('zones.csv', (path) => copy(ZONES_SQL, path))],
        columns: ZONES,
      }),
      events: () => parquet(`events-${rows}`, () => eventsSql(rows)),
      payments: () => parquet(`payments-${rows}`, () => paymentsSql(rows)),
      logs: async () => ({
        format: 'json',
        paths: [await cached(`logs-${rows}.json`, (path) => copy(logsSql(rows), path))],
        columns: LOGS,
      }),
    },
  };
}

/** Each trip ten times, which makes exactly the same groups. */
export function tenfold(rows: number): Dataset {
  const sql = async (): Promise<string> =>
    `SELECT * EXCLUDE (copy) FROM (SELECT *, unnest(range(10)) AS copy FROM ${readCsv(await tripsCsv(rows), COLUMNS)})`;
  const csv = (): Promise<string> => cached(`tenfold-${rows}.csv`, async (path) => copy(await sql(), path));
  return {
    ...generated(10 * rows),
    tables: {
      csv: async () => ({ format: 'csv', paths: [await csv()], columns: COLUMNS }),
      snappy: () => parquet(`tenfold-${rows}`, sql),
    },
  };
}

/** TLC's green trips, in the folder that the tests know as SLUICE_DATA. */
export function real(data: string): Dataset {
  const files = (format: Input['format'], pattern: string, columns?: Input['columns']) => (): Promise<Input> =>
    Promise.resolve({ format, paths: globSync(pattern, { cwd: join(data, 'taxi'), absolute: true }).sort(), columns });
  const green = files('parquet', 'spark-input/green/*/*/*.parquet');
  return {
    title: 'the real green trips',
    pickup: 'lpep_pickup_datetime',
    tables: {
      gzip: files('csv', 'csv/green/*/*/*.gz', GREEN),
      snappy: green,
      green,
      yellow: files('parquet', 'spark-input/yellow/*/*/*.parquet'),
      zones: files('csv', '*zone_lookup.csv', ZONES),
    },
  };
}
