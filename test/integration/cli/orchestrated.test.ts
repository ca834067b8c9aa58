// What cron, Airflow and Kubernetes see of one `sluice run`.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sluice, startSluice } from '../../support/cli.js';
import { file, folder, freshPath } from '../../support/files.js';
import { jobFile, jsonLines } from '../../support/jobs.js';

const JSON_FLAGS = ['--log-format', 'json', '--summary', '-'];

test('every line of stderr is JSON, also from workers, the console and Node', async () => {
  const job = jobFile(
    `console.error('two\\nlines with %s', params.dbPassword);
    process.emitWarning('careful');
    const rows = await session.read.csv(params.input, { schema: 'a INT', mode: 'DROPMALFORMED' });
    return { ...(await rows.write.parquet(params.out)), big: 2n ** 60n };`,
    "{ input: { type: 'string' }, out: { type: 'string' }, dbPassword: { type: 'string' } }",
  );
  const args = ['--input', file('a.csv', '1\nx\n3\n'), '--out', freshPath(), '--db-password', 'hunter22'];
  const { code, stdout, stderr } = await sluice([
    'run',
    job,
    ...args,
    ...JSON_FLAGS,
    '--conf',
    'sluice.minBytesPerThread=0',
  ]);
  const lines = jsonLines(stderr);
  expect(lines.map(({ event }) => event)).toEqual(['started', 'console', 'console', 'note', 'ended']);
  expect(lines[1]).toEqual({
    time: expect.stringMatching(/Z$/),
    level: 'error',
    event: 'console',
    message: 'two\nlines with ********',
  });
  expect(stdout + stderr).not.toContain('hunter22');
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    {
      version: 1,
      job: 'job.mjs',
      status: 'succeeded',
      exitCode: 0,
      rowsWritten: 2,
      malformedRows: 1,
      result: { big: '1152921504606846976' },
    },
  ]);
});

test.each([
  ["await session.sql('SELECT 1 / 0').collect()", 1, { code: 'DIVIDE_BY_ZERO' }],
  ["await session.read.csv('/no/such.csv')", 1, { code: 'PATH_NOT_FOUND', place: { file: '/no/such.csv' } }],
  ["session.conf.set('sluice.memory', 'lots')", 2, { code: 'INVALID_CONFIG' }],
  ["setTimeout(() => { throw new Error('stray'); }); await sleep(1e6)", 1, { message: 'stray' }],
  ["Promise.reject(new Error('forgotten')); await sleep(1e6)", 1, { message: 'forgotten' }],
  ['await new Promise(() => {})', 1, { message: expect.stringContaining('can never happen') }],
  ['process.exit(7)', 7, { message: expect.stringContaining('code 7') }],
])('the summary agrees with the exit code: %s', async (body, exitCode, error) => {
  const { code, stdout, stderr } = await sluice(['run', jobFile(body), ...JSON_FLAGS, '--grace', '0.2 seconds']);
  expect([code, JSON.parse(stdout)]).toMatchObject([exitCode, { status: 'failed', exitCode, error }]);
  expect(jsonLines(stderr).at(-1)).toMatchObject({ level: 'error', event: 'ended' });
});

test('wrong usage is a JSON line too, and a job that does not load has a summary', async () => {
  const usage = await sluice(['run', 'taxi-revenue', '--log-format=json']);
  expect([usage.code, jsonLines(usage.stderr)]).toMatchObject([
    2,
    [{ level: 'error', message: expect.stringContaining('--zones') }],
  ]);
  const broken = await sluice(['run', '--summary', '-', file('job.ts', 'export default {')]);
  expect([broken.code, JSON.parse(broken.stdout).status]).toEqual([1, 'failed']);
});

test.each([
  ['heeds it', "await session.range(1e13).selectExpr('max(id % 7)').collect()"],
  ['does not', 'await sleep(1e6)'],
])('SIGTERM ends a job that %s, with a summary in place of the last one', async (_, body) => {
  const summary = file('summary.json', '{"status":"succeeded"}');
  const { child, output, done } = startSluice([
    'run',
    jobFile(`console.log('up'); ${body}`),
    '--summary',
    summary,
    '--grace',
    '0.5 seconds',
  ]);
  await expect.poll(() => output.stdout).toBe('up\n');
  expect(readFileSync(summary, 'utf8')).toBe('');
  child.kill('SIGTERM');
  expect((await done).code).toBe(143);
  expect(JSON.parse(readFileSync(summary, 'utf8'))).toMatchObject({ status: 'cancelled', exitCode: 143 });
});

test('a job that leaves a timer running still ends', async () => {
  expect(await sluice(['run', jobFile('setInterval(() => {}, 1000)'), '--grace', '0.1 seconds'])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('left a timer or a connection open'),
  });
});

test("a job's parameter takes the name of one of Sluice's flags, which is then given before the job", async () => {
  const job = jobFile(
    'return params',
    "{ summary: { type: 'string' }, ui: { type: 'number' }, noCache: { type: 'boolean' } }",
  );
  const { stdout, stderr } = await sluice(['run', '--summary', '-', job, '--summary', 'short', '--ui', '3']);
  expect([JSON.parse(stdout).result, stderr]).toEqual([{ summary: 'short', ui: 3, noCache: false }, '']);
});

test('a run is recorded in .sluice unless it is told otherwise', async () => {
  const [cwd, env, job] = [folder(), { ...process.env, SLUICE_HISTORY: undefined }, jobFile('')];
  await sluice(['run', job, '--no-history'], { cwd, env });
  await sluice(['sql', 'SELECT 1'], { cwd, env });
  await sluice(['run', job, '--history', 'elsewhere'], { cwd, env });
  expect(readdirSync(cwd)).toEqual(['elsewhere']);
  await sluice(['run', job], { cwd, env });
  expect(readdirSync(join(cwd, '.sluice/sessions'))).toHaveLength(1);
  expect(existsSync(join(cwd, '.sluice/.gitignore'))).toBe(true);
});

test('every command has help with an example of itself', async () => {
  const seen = [];
  async function visit(words) {
    const { code, stdout } = await sluice([...words, '--help']);
    expect([code, stdout]).toEqual([0, expect.stringContaining(`Example:\n  ${['sluice', ...words].join(' ')} `)]);
    seen.push(words.join(' '));
    const names = Array.from(
      (stdout.split('Commands:')[1] ?? '').split('Example:')[0].matchAll(/^ {2}(\w+)/gm),
      ([, name]) => name,
    );
    for (const name of names) if (name !== 'help') await visit([...words, name]);
  }
  await visit([]);
  for (const job of ['taxi-revenue', 'taxi-incremental', 'taxi-live', 'taxi-fare', 'taxi-zone-rank'])
    await visit(['run', job]);
  expect(seen).toEqual(expect.arrayContaining(['ui', 'schedule repeat', 'taxi download']));
});
