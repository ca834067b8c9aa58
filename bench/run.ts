// `npm run bench`: Sluice beside DuckDB, Polars and Spark. docs/performance.md gives the method.
import { version as duckdbVersion } from '@duckdb/node-api';
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { FOLDER } from './data.js';
import { generated, real } from './datasets.js';
import { measureGrowth } from './growth.js';
import { compile } from './measure.js';
import { ENGINES, race, trialOf } from './race.js';
import { heading, line, reportTargets, type Result } from './results.js';
import { raceStartUp } from './start-up.js';
import { measureWatching } from './watching.js';
import { WORKLOADS } from './workloads.js';

const data = process.env.SLUICE_DATA;
const { values, positionals } = parseArgs({
  options: {
    data: { type: 'string', default: `20000000,2000000${data ? ',real' : ''}` },
    engines: { type: 'string', default: ENGINES.join() },
    rounds: { type: 'string', default: '3' },
    'spark-rounds': { type: 'string' },
    watching: { type: 'boolean', default: false },
    cold: { type: 'boolean', default: false },
  },
  allowPositionals: true,
});
const isWanted = (id: string): boolean => positionals.length === 0 || positionals.includes(id);
const rules = {
  engines: ENGINES.filter((engine) => values.engines.split(',').includes(engine)),
  rounds: Number(values.rounds),
  sparkRounds: Number(values['spark-rounds'] ?? values.rounds),
  warm: !values.cold,
};
const datasets = values.data.split(',').map((name) => (name === 'real' ? real(data ?? '') : generated(Number(name))));

compile(
  ['sluice', 'duckdb', 'duckdb-sql', 'commission'].map((name) => `bench/engines/${name}.ts`),
  FOLDER,
);
const pinned = ['bench/requirements.txt', 'test/spark/requirements.txt'].map(
  (file) => /(polars|pyspark)==.*/.exec(readFileSync(file, 'utf8'))?.[0],
);
console.log(
  `${cpus().length} x ${cpus()[0].model}, Node ${process.version}, DuckDB ${duckdbVersion()}, ${pinned.join(', ')}`,
);

if (values.watching) {
  await measureWatching(
    datasets[0],
    WORKLOADS.filter(({ id }) => isWanted(id)),
    rules.rounds,
  );
  process.exit();
}

for (const dataset of datasets) {
  console.log(`\n${dataset.title}\n\n${heading(rules.engines)}`);
  const results: Result[] = [];
  for (const workload of WORKLOADS.filter(({ id }) => isWanted(id))) {
    const trial = await trialOf(workload, dataset);
    if (!trial) continue;
    results.push({ workload, figures: await race(trial, workload.isSorted, rules) });
    console.log(line(results[results.length - 1]));
  }
  console.log();
  reportTargets(results);
}

const zones = isWanted('start-up') && (await (data ? real(data) : datasets[0]).tables.zones?.());
if (zones) await raceStartUp(zones.paths[0]);

if (isWanted('growth')) await measureGrowth(rules.rounds);
