// Files that the benchmarks make once, and keep.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { connect, sqlText } from './duckdb.js';
import type { Columns } from './engines/trial.js';

export const FOLDER = '.cache/bench';
/** At 20 million rows, about the trips that New York's yellow cabs made in three months of 2019. */
export const DAYS = 91;

export const columnsOf = (ddl: string): Columns =>
  ddl.split(/,\s+/).map((column) => column.split(' ') as [string, string]);

export const COLUMNS = columnsOf(`VendorID INT, tpep_pickup_datetime TIMESTAMP, tpep_dropoff_datetime TIMESTAMP,
  passenger_count INT, trip_distance DOUBLE, RatecodeID INT, store_and_fwd_flag STRING, PULocationID INT,
  DOLocationID INT, payment_type INT, fare_amount DOUBLE, extra DOUBLE, mta_tax DOUBLE, tip_amount DOUBLE,
  tolls_amount DOUBLE, improvement_surcharge DOUBLE, total_amount DOUBLE, congestion_surcharge DOUBLE`);

/** Makes a file unless an earlier run has. */
export async function cached(name: string, make: (path: string) => unknown): Promise<string> {
  const [path, partial] = [join(FOLDER, name), join(FOLDER, `partial-${name}`)];
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  mkdirSync(FOLDER, { recursive: true });
  rmSync(partial, { recursive: true, force: true });
  await make(partial);
  renameSync(partial, path);
  return path;
}

export async function copy(query: string, path: string, options: string = ''): Promise<void> {
  await (await connect(2)).run(`COPY (${query}) TO ${sqlText(path)} ${options}`);
}

export function tripsCsv(rows: number, service: string = 'yellow'): Promise<string> {
  return cached(`${service === 'yellow' ? 'trips' : service}-${rows}.csv`, (path) => {
    const out = join(FOLDER, 'generated');
    const flags = `--service ${service} --rows ${rows} --days ${DAYS} --master local --out ${out}`;
    execFileSync(process.execPath, ['dist/cli.js', 'taxi', 'generate', ...flags.split(' ')]);
    const folder = join(out, `synthetic-${service}`);
    renameSync(join(folder, readdirSync(folder).filter((name) => name.endsWith('.csv'))[0]), path);
    rmSync(out, { recursive: true });
  });
}
