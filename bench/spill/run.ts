// `npm run bench:spill`: queries over more data than their memory budget. docs/memory.md gives the method.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { COLUMNS, FOLDER, tripsCsv } from '../data.js';
import { connect, readCsv, sqlText } from '../duckdb.js';
import { compile } from '../measure.js';
import { report } from '../report.js';
import type { SpillCost, SpillTrial } from './job.js';
import { type Input, manyColumns, smallFiles } from './shapes.js';

const { values, positionals } = parseArgs({
  options: {
    rows: { type: 'string', default: '52000000' },
    memory: { type: 'string', default: '512m' },
    ample: { type: 'string', default: '40g' },
  },
  allowPositionals: true,
});

const TRIP = 'tpep_pickup_datetime, tpep_dropoff_datetime, PULocationID, DOLocationID';

/** Each means the same to DuckDB. */
const QUERIES: Readonly<Record<string, string>> = {
  sort: `SELECT ${TRIP}, trip_distance, total_amount FROM trips ORDER BY total_amount, tpep_dropoff_datetime`,
  groupBy:
    'SELECT tpep_pickup_datetime, PULocationID, count(*) AS trips, max(total_amount) AS most FROM trips GROUP BY ALL',
  dropDuplicates: `SELECT DISTINCT ${TRIP} FROM trips`,
  join: `SELECT tpep_pickup_datetime, a.total_amount, b.trip_distance FROM trips a JOIN trips b USING (${TRIP})`,
};

const SHAPES: Readonly<Record<string, { readonly make: () => Promise<Input>; readonly sql: string }>> = {
  smallFiles: { make: smallFiles, sql: 'SELECT * FROM trips ORDER BY c1' },
  manyColumns: { make: manyColumns, sql: 'SELECT * FROM trips ORDER BY c1' },
};

const duckdb = await connect(2);
const answer = async (sql: string): Promise<string> => String((await duckdb.runAndReadAll(sql)).getRows()[0]);
const digest = (rows: string): Promise<string> => answer(`SELECT count(*), sum(hash(t)) FROM (${rows}) t`);
const mebibytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;

async function run(
  name: string,
  { path, columns, inferred }: Input,
  memory: string,
): Promise<SpillCost & { seconds: number }> {
  const [sql, output] = [name in SHAPES ? SHAPES[name].sql : QUERIES[name], join(FOLDER, 'spill-result')];
  const trial: SpillTrial = {
    sql,
    input: path,
    output,
    memory,
    schema: inferred ? undefined : columns.map((column) => column.join(' ')).join(', '),
  };
  const started = performance.now();
  const cost = JSON.parse(
    String(execFileSync(process.execPath, [join(FOLDER, 'job.js'), JSON.stringify(trial)])),
  ) as SpillCost;
  const seconds = (performance.now() - started) / 1000;

  const written = sqlText(`${output}/*.parquet`);
  // Sluice writes instants, which DuckDB hashes as it does its own times with no zone.
  const ours = `FROM ${written}`;
  const theirs = `WITH trips AS NOT MATERIALIZED (FROM ${readCsv(path, columns)}) ${sql.replace(/ ORDER BY .*/, '')}`;
  if ((await digest(ours)) !== (await digest(theirs)))
    throw new Error(`${name} with ${memory} gives other rows than DuckDB.`);
  const order = / ORDER BY (.*)/.exec(sql)?.[1];
  const descents = `SELECT count(*) FROM (SELECT (${order}) AS key, lag(key) OVER () AS before FROM ${written}) WHERE key < before`;
  if (order && (await answer(descents)) !== '0') throw new Error(`${name} with ${memory} is out of order.`);
  return { ...cost, seconds };
}

function reportPeak({ peakBytes }: SpillCost): void {
  report('peak memory / 1 GiB', mebibytes(peakBytes), peakBytes / 2 ** 30, 'at most', 1);
}

async function measureShape(name: string): Promise<void> {
  const cost = await run(name, await SHAPES[name].make(), values.memory);
  console.log(`\n${name}: ${cost.seconds.toFixed(1)} s, ${mebibytes(cost.bytesSpilled)} spilled`);
  reportPeak(cost);
}

async function measureQuery(name: string): Promise<void> {
  const trips = async (rows: number): Promise<Input> => ({ path: await tripsCsv(rows), columns: COLUMNS });
  const [all, tenth] = [await trips(Number(values.rows)), await trips(Number(values.rows) / 10)];
  const [tight, ample, small] = [
    await run(name, all, values.memory),
    await run(name, all, values.ample),
    await run(name, tenth, values.memory),
  ];
  const times = (other: { seconds: number }): [string, number] => [
    `${tight.seconds.toFixed(1)} s / ${other.seconds.toFixed(1)} s`,
    tight.seconds / other.seconds,
  ];
  console.log(
    `\n${name}: ${mebibytes(tight.bytesSpilled)} spilled; with ample memory ${mebibytes(ample.bytesSpilled)}, and a peak of ${mebibytes(ample.peakBytes)}`,
  );
  reportPeak(tight);
  report('time, budget / ample', ...times(ample), 'at most', 2.5);
  report('time, all rows / a tenth', ...times(small), 'at most', 12);
}

compile(['bench/spill/job.ts'], FOLDER);
for (const name of positionals.length > 0 ? positionals : Object.keys({ ...QUERIES, ...SHAPES }))
  await (name in SHAPES ? measureShape(name) : measureQuery(name));
