// The benchmark's input. Sluice makes the rows; DuckDB writes the Parquet, so that its layout does not favour us.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { connect, readCsv, sqlText } from './duckdb.js';
import type { Trial } from './engines/trial.js';

export const FOLDER = '.cache/bench';
/** At 20 million rows, about the trips that New York's yellow cabs made in three months of 2019. */
export const DAYS = 91;

export const COLUMNS: Trial['columns'] = `VendorID INT, tpep_pickup_datetime TIMESTAMP, tpep_dropoff_datetime TIMESTAMP,
  passenger_count INT, trip_distance DOUBLE, RatecodeID INT, store_and_fwd_flag STRING, PULocationID INT,
  DOLocationID INT, payment_type INT, fare_amount DOUBLE, extra DOUBLE, mta_tax DOUBLE, tip_amount DOUBLE,
  tolls_amount DOUBLE, improvement_surcharge DOUBLE, total_amount DOUBLE, congestion_surcharge DOUBLE`
  .split(/,\s+/)
  .map((column) => column.split(' ') as [string, string]);

export type Files = Record<Trial['format'], string>;

/** Makes a file unless an earlier run has. */
export async function cached(name: string, make: (path: string) => unknown): Promise<string> {
  const [path, partial] = [join(FOLDER, name), join(FOLDER, `partial-${name}`)];
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  mkdirSync(FOLDER, { recursive: true });
  await make(partial);
  renameSync(partial, path);
  return path;
}

async function copy(query: string, path: string): Promise<void> {
  await (await connect(2)).run(`COPY (${query}) TO ${sqlText(path)}`);
}

async function withParquet(csv: string, name: string): Promise<Files> {
  return { csv, parquet: await cached(`${name}.parquet`, (path) => copy(`FROM ${readCsv(csv, COLUMNS)}`, path)) };
}

export function tripsCsv(rows: number): Promise<string> {
  return cached(`trips-${rows}.csv`, (path) => {
    const out = join(FOLDER, 'generated');
    const flags = `--service yellow --rows ${rows} --days ${DAYS} --master local --out ${out}`;
    execFileSync(process.execPath, ['dist/cli.js', 'taxi', 'generate', ...flags.split(' ')]);
    const folder = join(out, 'synthetic-yellow');
    renameSync(join(folder, readdirSync(folder).filter((name) => name.endsWith('.csv'))[0]), path);
    rmSync(out, { recursive: true });
    return undefined;
  });
}

/** One file in each format. */
export async function trips(rows: number): Promise<Files> {
  return withParquet(await tripsCsv(rows), `trips-${rows}`);
}

/** The same trips with each row ten times: ten times the rows, in exactly the same groups. */
export async function tenfold(rows: number): Promise<Files> {
  const { parquet } = await trips(rows);
  const query = `SELECT * EXCLUDE (copy) FROM (SELECT *, unnest(range(10)) AS copy FROM ${sqlText(parquet)})`;
  return withParquet(await cached(`tenfold-${rows}.csv`, (path) => copy(query, path)), `tenfold-${rows}`);
}
