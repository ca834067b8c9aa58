// `npm run bench`: hourly revenue by zone, beside DuckDB for Node. docs/performance.md gives the method.
import { version as duckdbVersion } from '@duckdb/node-api';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { FOLDER, tenfold, trips } from './data.js';
import { checkSame, compile, type Measurement, race } from './measure.js';
import { report } from './report.js';

const { values } = parseArgs({
  options: { rows: { type: 'string', default: '20000000' }, rounds: { type: 'string', default: '7' } },
});
const [rows, rounds] = [Number(values.rows), Number(values.rounds)];
const MOST_TIME = { csv: 0.8, parquet: 1.5 };

const seconds = (run: Measurement): string => `${run.seconds.toFixed(2)} s`;
const memory = (run: Measurement): string => `${Math.round(run.peakBytes / 2 ** 20)} MiB`;

compile(['bench/engines/sluice.ts', 'bench/engines/duckdb.ts'], FOLDER);
const [main, small, large] = [await trips(rows), await trips(rows / 10), await tenfold(rows / 10)];
console.log(
  `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, DuckDB ${duckdbVersion()}, medians of ${rounds} runs`,
);

for (const format of ['csv', 'parquet'] as const) {
  const sluice = { engine: 'sluice', format, input: main[format], threads: 2 } as const;
  const peer = { ...sluice, engine: 'duckdb' } as const;
  const single = { ...sluice, threads: 1 };
  const [two, duckdb, one, pair] = await race([sluice, peer, single, { ...single, copies: 2 }], rounds);
  await checkSame(one, duckdb);
  console.log(`\n${format}: ${rows} rows in ${await checkSame(two, duckdb)} groups, the same from both engines`);
  report(
    'time, Sluice / DuckDB',
    `${seconds(two)} / ${seconds(duckdb)}`,
    two.seconds / duckdb.seconds,
    'at most',
    MOST_TIME[format],
  );
  report('time, one thread / two', `${seconds(one)} / ${seconds(two)}`, one.seconds / two.seconds, 'at least', 1.6);
  // Processes share nothing, so this is what the machine's second core is worth.
  console.log(
    `  ${'two one-thread processes'.padEnd(30)}${seconds(pair).padEnd(22)}${((2 * one.seconds) / pair.seconds).toFixed(2)}`,
  );
  const [few, many] = await race(
    [small, large].map((files) => ({ ...sluice, input: files[format] })),
    rounds,
  );
  report(
    'memory, all rows / a tenth',
    `${memory(many)} / ${memory(few)}`,
    many.peakBytes / few.peakBytes,
    'at most',
    1.25,
  );
  console.log(`  ${'memory, Sluice / DuckDB'.padEnd(30)}${memory(two)} / ${memory(duckdb)}`);
}
