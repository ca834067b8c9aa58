// How long a backlog of trips takes to become hourly revenue by zone.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { connect, sqlText } from '../duckdb.js';
import { agree, fingerprint } from '../fingerprint.js';
import { median } from '../measure.js';
import { report } from '../report.js';
import { launch, SCRATCH } from './launch.js';
import { produceTrips } from './trips.js';

const ENGINES = ['sluice', 'spark', 'kafkajs'] as const;
const TOPIC = 'trips';

const resultOf = (engine: string): { output: string } => ({ output: join(SCRATCH, `result-${engine}`) });

/** The plain loop has no Parquet writer, so its JSON is converted outside its time. */
async function toParquet(output: string): Promise<void> {
  mkdirSync(output);
  const columns = "{hour: 'TIMESTAMP', zone: 'INT', amount: 'DOUBLE', number_records: 'BIGINT'}";
  const rows = `FROM read_json(${sqlText(`${output}.json`)}, columns = ${columns})`;
  await (await connect(2)).run(`COPY (${rows}) TO ${sqlText(join(output, 'result.parquet'))}`);
}

export async function backlog(brokers: string, rows: number, rounds: number): Promise<void> {
  await produceTrips(brokers, TOPIC, rows);
  const times: Record<(typeof ENGINES)[number] | 'query', number[]> = { sluice: [], spark: [], kafkajs: [], query: [] };
  for (let round = 1; round <= rounds; round++) {
    for (const engine of ENGINES) {
      const { output } = resultOf(engine);
      rmSync(output, { recursive: true, force: true });
      const started = performance.now();
      const { ended, lines } = launch(engine, { job: 'backlog', brokers, topic: TOPIC, output });
      await ended;
      const seconds = (performance.now() - started) / 1000;
      times[engine].push(seconds);
      if (engine === 'spark') times.query.push(Number(lines.at(-1)));
      console.error(`Round ${round}: ${engine} took ${seconds.toFixed(2)} s`);
    }
  }
  await toParquet(resultOf('kafkajs').output);
  const [ours, ...others] = await Promise.all(ENGINES.map((engine) => fingerprint(resultOf(engine).output)));
  if (!others.every((other) => agree(ours, other))) throw new Error(`The results in ${SCRATCH} differ.`);
  console.log(`\nbacklog: ${rows} trips in ${ours.rows} groups, the same from all three; medians of ${rounds} runs`);
  const compare = (label: string, peer: readonly number[], target: number): void => {
    const [theirs, ours] = [median(peer), median(times.sluice)];
    report(label, `${theirs.toFixed(2)} s / ${ours.toFixed(2)} s`, theirs / ours, 'at least', target);
  };
  compare('time, Spark / Sluice', times.spark, 2);
  compare("without Spark's start-up", times.query, 2);
  compare('time, kafkajs loop / Sluice', times.kafkajs, 2);
}
