// Runs taxi-live as a process that can be killed and started again, and checks its output against DuckDB.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { flags, sluice, startSluice } from './cli.js';
import { differences, duckdb, duckdbValue } from './duckdb.js';
import { file, folder, freshPath, partFiles } from './files.js';
import { uniqueName } from './kafka.js';

const PRELOAD = pathToFileURL(file('crash.mjs', readFileSync('test/support/crash-preload.ts'))).href;
const KEYS = ['hour', 'zone', 'number_records'];

export const threads = (count, partitions) => ({
  master: `local[${count}]`,
  conf: ['sluice.minBytesPerThread=0', `spark.sql.shuffle.partitions=${partitions}`],
});

export async function succeed(args, options) {
  const result = await sluice(args, options);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

export const hourlyIn = (path) =>
  `SELECT epoch_us(hour) AS hour, zone, amount, number_records FROM '${path}/*.parquet'`;

export const hourlyOf = (source) => `SELECT epoch_us(date_trunc('hour', lpep_pickup_datetime)) AS hour,
  PULocationID AS zone, sum(total_amount) AS amount, count(*) AS number_records
  FROM ${source} WHERE lpep_pickup_datetime >= '2020-01-01' GROUP BY ALL`;

export const hourlyDifferences = (actual, expected) => differences(actual, expected, KEYS, ['amount']);

/** Expects the rows and column types that the file job gives for these trips, and gives the number of rows. */
export async function expectRowsOfFileJob(out, green) {
  const [report, zones] = [freshPath(), file('zones.csv', 'LocationID,Borough,Zone\n1,a,b\n')];
  await succeed(['run', 'taxi-revenue', ...flags({ green, zones, out: report })]);
  const expected = join(report, 'hourly/green');
  expect(await hourlyDifferences(hourlyIn(out), hourlyIn(expected))).toEqual([]);
  const typesIn = (path) => duckdb(`DESCRIBE FROM '${path}/*.parquet'`);
  expect(await typesIn(out)).toEqual(await typesIn(expected));
  return Number(await duckdbValue(`SELECT count(*) FROM (${hourlyIn(out)})`));
}

/** Gives the folder. */
export async function generateTrips(rows, days) {
  const out = freshPath();
  await succeed(['taxi', 'generate', ...flags({ rows, days, service: 'green', format: 'parquet', out })]);
  return join(out, 'synthetic-green');
}

/** Gives the name of a new topic of six partitions. */
export async function replayToTopic(files, brokers) {
  const topic = uniqueName('trips');
  const options = { 'time-column': 'lpep_pickup_datetime', brokers, topic, partitions: 6, key: 'PULocationID' };
  await succeed(['replay', files, ...flags(options)]);
  return topic;
}

/** One checkpoint and one output, over any number of runs. It reads `topic`, or without one it replays `files`. */
export class LiveJob {
  root = folder();
  checkpoint = join(this.root, 'checkpoint');
  out = join(this.root, 'out');
  outTopic = uniqueName('hourly');
  #published = [];

  constructor({ files, topic, sink, brokers, java, maxRows }) {
    Object.assign(this, { sink, java, expected: hourlyOf(`'${files}/*.parquet'`) });
    this.options = {
      ...(topic ? { brokers, topic, drain: true } : { replay: files, speed: 'max' }),
      ...(sink === 'files' ? { out: this.out } : { brokers, 'out-topic': this.outTopic }),
      checkpoint: this.checkpoint,
      'max-rows': maxRows,
    };
  }

  start(options = {}, spawnOptions = {}) {
    const run = startSluice(['run', 'taxi-live', ...flags({ ...this.options, ...options })], spawnOptions);
    onTestFinished(() => void run.child.kill('SIGKILL'));
    const isRunning = () => run.child.exitCode === null && run.child.signalCode === null;
    return {
      ...run,
      epochsWithOutput: () => run.output.stderr.match(/^Closed /gm)?.length ?? 0,
      /** Also settles when the process ends. */
      async until(condition) {
        while (isRunning() && !condition()) await sleep(1);
      },
    };
  }

  /** Gives the kind of step that it died at, or `undefined` if it met none and finished. See crash-preload.ts. */
  async crash(plan, options) {
    const env = { ...process.env, CRASH_PLAN: JSON.stringify({ root: this.root, ...plan }) };
    const { code, signal, stderr } = await this.start(options, { env, nodeFlags: ['--import', PRELOAD] }).done;
    const kind = /^Crashed at (.*)$/m.exec(stderr)?.[1];
    expect(signal ?? code, stderr).toBe(kind ? 'SIGKILL' : 0);
    return kind;
  }

  async finish(options) {
    const { code, stderr } = await this.start(options).done;
    expect(code, stderr).toBe(0);
    await this.expectComplete();
  }

  /** The highest number in a folder of the checkpoint, or -1. */
  newest(log) {
    const path = join(this.checkpoint, log);
    return Math.max(-1, ...(existsSync(path) ? readdirSync(path) : []).map(Number).filter(Number.isInteger));
  }

  /** What a reader sees between runs: whole files that stay, with final rows, each once. */
  async expectSoundFiles() {
    const published = existsSync(this.out) ? partFiles(this.out) : [];
    expect(published).toEqual(expect.arrayContaining(this.#published));
    this.#published = published;
    const matched = await duckdb(`FROM glob('${this.out}/**/*.parquet') ORDER BY 1`);
    expect(matched.flat()).toEqual(published);
    if (published.length === 0) return;
    const actual = hourlyIn(this.out);
    const wanted = `FROM (${this.expected}) SEMI JOIN (${actual}) USING (hour, zone)`;
    expect(await hourlyDifferences(actual, wanted)).toEqual([]);
  }

  async expectComplete() {
    if (this.sink === 'files') {
      expect(await hourlyDifferences(hourlyIn(this.out), this.expected)).toEqual([]);
      return;
    }
    // The broker shows a transaction a moment after it has acknowledged the commit.
    await expect.poll(async () => hourlyDifferences(await this.#hourlyInTopic(), this.expected)).toEqual([]);
  }

  async #hourlyInTopic() {
    const lines = (await this.java.consume(this.outTopic)).map(({ value }) => value).join('\n');
    const columns = "{ hour: 'TIMESTAMP', zone: 'INT', amount: 'DOUBLE', number_records: 'BIGINT' }";
    return `SELECT * REPLACE (epoch_us(hour) AS hour) FROM read_json('${file('rows.json', lines)}', columns = ${columns})`;
  }
}
