import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sluice, startNode, startSluice } from '../support/cli.js';
import { file, folder } from '../support/files.js';

const job = (body, params = '{}') =>
  file(
    'job.ts',
    `import { defineJob, functions as F } from 'sluice';
    export default defineJob({ params: ${params}, async run({ session, params }): Promise<void> { ${body} } });`,
  );

test('a TypeScript job gets its parameters and the settings', async () => {
  const path = job(
    "console.log(JSON.stringify([params, session.conf.get('spark.master'), session.conf.get('my.key')]));",
    "{ minTotal: { type: 'number', default: 1 }, files: { type: 'list' }, dry: { type: 'boolean' } }",
  );
  const { stdout } = await sluice([
    'run',
    path,
    '--min-total',
    '2.5',
    '--files',
    'a',
    'b',
    '--master',
    'local',
    '--conf',
    'my.key=a=b',
  ]);
  expect(JSON.parse(stdout)).toEqual([{ minTotal: 2.5, files: ['a', 'b'], dry: false }, 'local', 'a=b']);
});

test.each([
  ['run taxi-revenu', /Did you mean "taxi-revenue"/],
  ['run taxi-revenue --zones z', /required option '--out/],
  ['run taxi-revenue --zones z --out o', /--green, --yellow or both/],
  ['run taxi-revenue --zones z --out o --green g --since yesterday', /--since must be a date/],
  ['run taxi-revenue --zones z --out o --master many', /local\[N]/],
  ['run taxi-revenue --zones z --out o --master yarn', /start-connect-server/],
  ['taxi generate --out o --rows many', /must be a number/],
  ['frobnicate', /unknown command/],
])('wrong usage exits with 2: %s', async (command, message) => {
  expect(await sluice(command.split(' '), { cwd: folder() })).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('a stack trace appears only with --verbose', async () => {
  const path = job("throw new Error('boom');");
  expect(await sluice(['run', path])).toMatchObject({ code: 1, stderr: 'error: boom\n' });
  expect((await sluice(['run', path, '--verbose'])).stderr).toMatch(/\n +at /);
});

test('overwriting the working directory is refused', async () => {
  const cwd = folder({ 'keep.txt': '' });
  const path = job("await session.createDataFrame([[1]], 'a INT').write.mode('overwrite').parquet('.');");
  expect((await sluice(['run', path], { cwd })).stderr).toContain('UNSAFE_OVERWRITE');
  expect(readdirSync(cwd)).toEqual(['keep.txt']);
});

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s stops a write and leaves nothing', async (signal, code) => {
  const parent = folder();
  const { child, done } = startSluice([
    'taxi',
    'generate',
    '--rows',
    '1e10',
    '--master',
    'local[2]',
    '--out',
    join(parent, 'out'),
  ]);
  await expect.poll(() => readdirSync(parent, { recursive: true })).toContainEqual(expect.stringMatching(/\.csv$/));
  child.kill(signal);
  expect(await done).toMatchObject({ code, stderr: expect.stringContaining(`Stopped by ${signal}`) });
  expect(readdirSync(parent)).toEqual([]);
});

test('a join that gives no rows for a long time can be stopped', async () => {
  const path = job(`const ids = (await session.read.format('synthetic-taxi').load()).select('PULocationID');
    setTimeout(() => process.kill(process.pid, 'SIGTERM'), 1000);
    await ids.alias('a').join(ids.alias('b'), F.col('a.PULocationID').plus(F.col('b.PULocationID')).lt(0)).count();`);
  expect(await sluice(['run', path, '--master', 'local', '--conf', 'sluice.batchRows=100000'])).toMatchObject({
    code: 143,
    stderr: expect.stringContaining('Stopped by'),
  });
});

test('a script that used workers exits by itself, even with an iterator left unfinished', async () => {
  const script = `import { Session } from 'sluice';
    const session = Session.builder().master('local[2]').config('sluice.minBytesPerThread', 0).getOrCreate();
    console.log(await session.createDataFrame([[1], [2], [3]], 'a INT').count());
    await (await session.read.format('synthetic-taxi').option('rows', 1e9).load())[Symbol.asyncIterator]().next();`;
  expect(await startNode(['--input-type=module', '-e', script]).done).toMatchObject({ code: 0, stdout: '3\n' });
});
