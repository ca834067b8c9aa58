// A scheduler that runs taxi-incremental on TLC's files is killed again and again, alone or with its run.
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { ScheduleStore } from '../../../src/schedule/store.js';
import { readSealed } from '../../../src/storage/sealed-file.js';
import { sluice } from '../../support/cli.js';
import { differences, duckdb } from '../../support/duckdb.js';
import { dataPath, hasData, snapshot } from '../../support/files.js';
import { EVERY_SECOND, expectNoGapOrRepeat, project, stop } from './rig.js';

const FLAGS = ['--green', 'landing', '--out', 'report', '--settle-time', '0 seconds'];
const under = (path) =>
  readdirSync(dataPath(path), { recursive: true })
    .filter((name) => /\.(gz|parquet)$/.test(name))
    .sort()
    .map((name) => join(dataPath(path), name));

function landingOf({ cwd }) {
  mkdirSync(join(cwd, 'landing'));
  return (path) => copyFileSync(path, join(cwd, 'landing', basename(path)));
}

function tripsIn(files) {
  const reader = (path) => (path.endsWith('.gz') ? 'read_csv' : 'read_parquet');
  return files
    .map((path) => `SELECT lpep_pickup_datetime AS pickup, PULocationID, total_amount FROM ${reader(path)}('${path}')`)
    .join(' UNION ALL ');
}

async function expectReportOf(files, { cwd }) {
  const actual = `SELECT month, epoch(hour) AS hour, zone, amount, number_records
    FROM read_parquet('${cwd}/report/hourly/*/*/*.parquet', hive_types = {'month': VARCHAR})`;
  const expected = `SELECT strftime(pickup, '%Y-%m') AS month, epoch(date_trunc('hour', pickup)) AS hour, PULocationID AS zone,
    sum(total_amount) AS amount, count(*) AS number_records FROM (${tripsIn(files)}) WHERE pickup >= '2020-01-01' GROUP BY ALL`;
  expect(await differences(actual, expected, ['month', 'hour', 'zone', 'number_records'], ['amount'])).toEqual([]);
}

test.runIf(hasData)('every file is processed exactly once', async () => {
  const rig = project();
  const [land, files] = [landingOf(rig), [...under('taxi/tlc-parquet'), ...under('taxi/csv/green').slice(1)]];
  const ledger = () => readSealed(join(rig.cwd, 'report/_state/green/new-files'), 'new-files')?.content;
  const start = () => rig.start('taxi-incremental', ...EVERY_SECOND, '--catch-up', 'merge', ...FLAGS);
  for (const [index, path] of files.entries()) {
    land(path);
    const { child } = start();
    // The kill comes ever later in the batch of the file that has just landed.
    const hasBegun = () =>
      [...(ledger()?.pending ?? []), ...(ledger()?.done ?? [])].some(({ name }) => name.endsWith(basename(path)));
    await expect.poll(hasBegun, { interval: 2 }).toBe(true);
    const { pid } =
      new ScheduleStore(join(rig.cwd, '.sluice'), 'taxi-incremental').lastRun().attempts.at(-1).process ?? {};
    await sleep(45 * index);
    child.kill('SIGKILL');
    try {
      if (pid && index % 3 !== 2) process.kill(pid, 'SIGKILL');
    } catch (error) {
      expect(error.code).toBe('ESRCH');
    }
    await once(child, 'exit');
  }
  const last = start();
  await expect.poll(() => ledger().done.length).toBe(files.length);
  await stop(last);

  await expectReportOf(files, rig);
  expect(
    ledger()
      .done.map(({ name }) => basename(name))
      .sort(),
  ).toEqual(files.map((path) => basename(path)).sort());
  expect(rig.runs().filter(({ status }) => status === 'interrupted').length).toBeGreaterThanOrEqual(2);
  expect(rig.runs().filter(({ status }) => status === 'failed')).toEqual([]);
  expectNoGapOrRepeat(rig.runs());
});

test.runIf(hasData)('a new month changes only the partitions that it has trips of', async () => {
  const rig = project();
  const [land, [december, january, , march]] = [landingOf(rig), under('taxi/tlc-parquet')];
  const run = async () =>
    JSON.parse(
      (await sluice(['run', 'taxi-incremental', ...FLAGS, '--summary', '-'], { cwd: rig.cwd })).stdout
        .trim()
        .split('\n')
        .at(-1),
    ).result;
  const report = () => snapshot(join(rig.cwd, 'report/hourly/service=green'));
  [december, january].forEach(land);
  await run();
  const before = report();
  expect(await run()).toEqual({ files: [], partitions: [] });
  land(march);
  const { partitions } = await run();
  const months = (
    await duckdb(
      `SELECT DISTINCT strftime(pickup, 'month=%Y-%m') FROM (${tripsIn([march])}) WHERE pickup >= '2020-01-01' ORDER BY 1`,
    )
  ).flat();
  expect(partitions).toEqual(months.map((month) => `service=green/${month}`));
  const untouched = (files) =>
    Object.entries(files)
      .filter(([path]) => !months.includes(path.split('/')[0]))
      .sort();
  expect(untouched(before).map(([path]) => path)).toContain('month=2022-12');
  expect(untouched(report())).toEqual(untouched(before));
  await expectReportOf([december, january, march], rig);
});
