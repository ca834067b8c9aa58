// `npm run bench:spill`: queries over more data than their memory budget. docs/memory.md gives the method.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { COLUMNS, FOLDER, tripsCsv } from '../data.js';
import { connect, readCsv, sqlText } from '../duckdb.js';
import { compile } from '../measure.js';
import { report } from '../report.js';
import type { SpillCost, SpillTrial } from './job.js';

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

const duckdb = await connect(2);
const answer = async (sql: string): Promise<string> => String((await duckdb.runAndReadAll(sql)).getRows()[0]);
const digest = (rows: string): Promise<string> => answer(`SELECT count(*), sum(hash(t)) FROM (${rows}) t`);
const mebibytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;

async function run(name: string, input: string, memory: string): Promise<SpillCost & { seconds: number }> {
  const [sql, output] = [QUERIES[name], join(FOLDER, 'spill-result')];
  const trial: SpillTrial = {
    sql,
    input,
    output,
    memory,
    schema: COLUMNS.map((column) => column.join(' ')).join(', '),
  };
  const started = performance.now();
  const cost = JSON.parse(
    String(execFileSync(process.execPath, [join(FOLDER, 'job.js'), JSON.stringify(trial)])),
  ) as SpillCost;
  const seconds = (performance.now() - started) / 1000;

  const written = sqlText(`${output}/*.parquet`);
  // Sluice writes instants, which DuckDB hashes as it does its own times with no zone.
  const ours = `FROM ${written}`;
  const theirs = `WITH trips AS NOT MATERIALIZED (FROM ${readCsv(input, COLUMNS)}) ${sql.replace(/ ORDER BY .*/, '')}`;
  if ((await digest(ours)) !== (await digest(theirs)))
    throw new Error(`${name} with ${memory} gives other rows than DuckDB.`);
  const descents = `SELECT count(*) FROM (SELECT (total_amount, tpep_dropoff_datetime) AS key, lag(key) OVER () AS before FROM ${written}) WHERE key < before`;
  if (name === 'sort' && (await answer(descents)) !== '0') throw new Error(`The sort with ${memory} is out of order.`);
  return { ...cost, seconds };
}

compile(['bench/spill/job.ts'], FOLDER);
const rows = Number(values.rows);
const [all, tenth] = [await tripsCsv(rows), await tripsCsv(rows / 10)];
for (const name of positionals.length > 0 ? positionals : Object.keys(QUERIES)) {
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
  report('peak memory / 1 GiB', mebibytes(tight.peakBytes), tight.peakBytes / 2 ** 30, 'at most', 1);
  report('time, budget / ample', ...times(ample), 'at most', 2.5);
  report('time, all rows / a tenth', ...times(small), 'at most', 12);
}
