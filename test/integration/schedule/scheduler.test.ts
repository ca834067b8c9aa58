import { once } from 'node:events';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { snapshot } from '../../support/files.js';
import { jobFile, jsonLines } from '../../support/jobs.js';
import { EVERY_SECOND, expectNoGapOrRepeat, project, stop } from './rig.js';

const log = (text) => `fs.appendFileSync('log', \`${text}\\n\`);`;
const LOGS_INTERVAL = jobFile(
  log('${params.intervalStart} ${params.intervalEnd} ${params.label}'),
  "{ label: { type: 'string' } }",
);
const ONE_DAY = ['--cron', '@daily', '--from', '2024-01-01', '--to', '2024-01-01'];

test('runs follow each other, and a restart catches up on what was missed', async () => {
  const rig = project();
  const first = rig.start(LOGS_INTERVAL, ...EVERY_SECOND, '--label', 'x');
  await rig.until(2);
  expect(await rig.run(LOGS_INTERVAL, ...EVERY_SECOND)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('SCHEDULE_IN_USE'),
  });
  expect(rig.schedules()).toMatchObject([{ name: 'job', isActive: true, nextRunAt: expect.any(Number) }]);
  expect((await stop(first)).code).toBe(143);
  expect(rig.schedules()).toMatchObject([{ isActive: false }]);
  const before = rig.runs().length;
  await sleep(2500);
  const second = rig.start(LOGS_INTERVAL, ...EVERY_SECOND, '--label', 'x');
  await rig.until(before + 3);
  await stop(second);
  const runs = rig.runs();
  expectNoGapOrRepeat(runs);
  expect(runs[before].reason).toBe('catch-up');
  for (const { intervalStart, intervalEnd, attempts } of runs) {
    expect(intervalEnd - intervalStart).toBe(1000);
    expect(attempts[0].startedAt).toBeGreaterThanOrEqual(intervalEnd);
  }
  const iso = (time) => new Date(time).toISOString().replace('.000', '');
  expect(rig.log()[0]).toBe(`${iso(runs[0].intervalStart)} ${iso(runs[0].intervalEnd)} x`);
});

test('a backfill has one run for each day around a change of the clocks, and a run can be listed and repeated', async () => {
  const rig = project();
  const args = [
    '--cron',
    '0 2 * * *',
    '--timezone',
    'America/New_York',
    '--from',
    '2024-03-09',
    '--to',
    '2024-03-11',
    '--label=a b',
  ];
  expect((await rig.run('backfill', LOGS_INTERVAL, ...args)).code).toBe(0);
  expect((await rig.run('repeat', 'job', '2')).code).toBe(0);
  expect(rig.log()).toEqual([
    '2024-03-09T02:00:00-05:00 2024-03-10T03:00:00-04:00 a b',
    '2024-03-10T03:00:00-04:00 2024-03-11T02:00:00-04:00 a b',
    '2024-03-11T02:00:00-04:00 2024-03-12T02:00:00-04:00 a b',
    '2024-03-10T03:00:00-04:00 2024-03-11T02:00:00-04:00 a b',
  ]);
  expect(jsonLines((await rig.run('history', '--format', 'json', '--runs', '2')).stdout)).toMatchObject([
    { schedule: 'job', run: 3, reason: 'backfill', status: 'succeeded' },
    { run: 4, reason: 'repeat', intervalStart: '2024-03-10T03:00:00-04:00', attempts: [{ session: 'job-4-1' }] },
  ]);
  expect((await rig.run('history', 'job')).stdout).toMatch(
    /no scheduler is running\nrun +from.*\n1 +2024-03-09T02.* backfill +succeeded/,
  );
  expect(await rig.run('repeat', 'job', '9')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('has no run 9'),
  });
  // It does not move the timetable.
  expect(rig.schedules()[0].through).toBeUndefined();
});

test('a failure is tried again after waits that double, and then the next interval runs', async () => {
  const rig = project();
  const job = jobFile("if (params.intervalStart < '2024-01-02') throw new Error('no <data>');");
  const { code, stderr } = await rig.run(
    'backfill',
    job,
    ...ONE_DAY,
    '--to',
    '2024-01-02',
    '--retry-delay',
    '0.3 seconds',
    '--log-format',
    'json',
  );
  const [failed, next] = rig.runs();
  expect([code, failed.status, next.status]).toEqual([1, 'failed', 'succeeded']);
  expect(failed.attempts).toMatchObject(Array(3).fill({ status: 'failed', message: 'no <data>' }));
  for (const [index, least] of [300, 600].entries())
    expect(failed.attempts[index + 1].startedAt - failed.attempts[index].endedAt).toBeGreaterThanOrEqual(least);
  expect(jsonLines(stderr).filter(({ event }) => event === 'run-failed')).toMatchObject([
    { level: 'error', schedule: 'job', run: 1, attempt: 3 },
  ]);
});

test.each([
  ['a loop that never yields', 'for (;;);', { status: 'timed-out' }],
  [
    'a process that is killed',
    "process.kill(process.pid, 'SIGKILL')",
    { status: 'failed', message: 'Its process was killed by SIGKILL.' },
  ],
])('%s is a failed attempt', async (_, body, attempt) => {
  const rig = project();
  const job = jobFile(`if (!fs.existsSync('log')) { ${log('once')} ${body} }`);
  const { code } = await rig.run(
    'backfill',
    job,
    ...ONE_DAY,
    '--timeout',
    '3 seconds',
    '--grace',
    '0 seconds',
    '--retry-delay',
    '0 seconds',
  );
  expect([code, rig.runs()]).toMatchObject([
    0,
    [{ status: 'succeeded', attempts: [attempt, { status: 'succeeded' }] }],
  ]);
});

test('runs never overlap: not when they are slow, nor with a backfill, nor with the run of a killed scheduler', async () => {
  const rig = project();
  // It is deaf to signals while it works.
  const job = jobFile(`${log('in')} Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500); ${log('out')}`);
  const first = rig.start(job, ...EVERY_SECOND);
  await expect.poll(rig.log).toEqual(['in']);
  first.child.kill('SIGKILL');
  await once(first.child, 'exit');
  const second = rig.start(job, ...EVERY_SECOND, '--catch-up', 'merge');
  expect((await rig.run('backfill', job, ...ONE_DAY)).code).toBe(0);
  await rig.until(3);
  await stop(second);
  expect(rig.log().join(' ')).toMatch(/^in out( in out){2,}$/);
  expectNoGapOrRepeat(rig.runs().filter(({ reason }) => reason !== 'backfill'));
});

test('a file lists several jobs, whose paths start from its folder', async () => {
  const schedules = [
    { job: 'say.mjs', cron: '* * * * * *', params: { words: 'a' } },
    { job: 'say.mjs', name: 'other', cron: '* * * * * *', params: { words: ['b', 'c'] }, conf: { 'my.key': 1 } },
  ];
  const job = jobFile(
    "fs.appendFileSync('../log', `${params.words} ${session.conf.get('my.key')}\\n`)",
    "{ words: { type: 'list' } }",
  );
  const rig = project({ 'etc/all.json': JSON.stringify({ schedules }), 'etc/say.mjs': readFileSync(job) });
  const scheduler = rig.start('etc/all.json', '--conf', 'my.key=0');
  await expect.poll(() => new Set(rig.log())).toEqual(new Set(['a 0', 'b,c 1']));
  await stop(scheduler);
  expect(rig.schedules().map(({ name }) => name)).toEqual(['other', 'say']);
});

const listing = (...schedules) => JSON.stringify({ schedules });
const REVENUE = { job: 'taxi-revenue', cron: '@daily', params: { zones: 'z', out: 'o' } };

test.each([
  [['taxi-incremental', '--out', 'o'], '', /Say when the job is to run/],
  [['taxi-incremental', '--cron', '@daily'], '', /required option '--out/],
  [['taxi-incremental', '--cron', '@daily', '--out', 'o', '--name', '../up'], '', /cannot name a schedule/],
  [['taxi-incremental', '--cron', '@daily', '--out', 'o', '--memory', 'lots'], '', /sluice.memory is "lots"/],
  [['backfill', 'a.json', '--from', '2024-02-30', '--to', '2024-03-01'], listing(REVENUE), /needs --from, with a date/],
  [['backfill', 'a.json', '--from', '2024-03-02', '--to', '2024-03-01'], listing(REVENUE), /No interval/],
  [['a.json'], '{\n"schedules": [1 2]}', /a.json, line 2: this is not JSON/],
  [['a.json'], '[]', /must be of the form/],
  [['a.json'], listing(REVENUE, REVENUE), /schedule 2: An earlier one is named "taxi-revenue"/],
  [['a.json'], listing({ ...REVENUE, retrys: 1 }), /schedule 1: .*Did you mean "retries"/],
  [['a.json'], listing({ ...REVENUE, params: { zones: 'z', out: 1 } }), /The parameter out must be a string/],
  [['a.json'], listing({ ...REVENUE, params: { zone: 'z' } }), /Did you mean "zones"/],
])('wrong usage is found before anything is stored: %j %s', async (args, content, message) => {
  const rig = project({ 'a.json': content });
  expect(await rig.run(...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(Object.keys(snapshot(rig.cwd))).toEqual(['a.json']);
});

test('a secret reaches the job, and is not stored', async () => {
  const rig = project();
  const job = jobFile(
    'throw new Error(`${params.apiKey.length} letters: ${params.apiKey}`)',
    "{ apiKey: { type: 'string' } }",
  );
  await rig.run('backfill', job, ...ONE_DAY, '--retries', '0', '--api-key', 'open-sesame');
  expect(rig.runs()[0].attempts[0].message).toBe('11 letters: ********');
  expect(JSON.stringify(snapshot(rig.cwd))).not.toContain('sesame');
  expect(await rig.run('repeat', 'job', '1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('had a secret'),
  });
});

test('a damaged record stops the scheduler and is named, and so is one of a later format', async () => {
  const rig = project();
  await rig.run('backfill', LOGS_INTERVAL, ...ONE_DAY);
  const record = join(rig.cwd, '.sluice/schedules/job/runs/000000001');
  appendFileSync(record, ' ');
  for (const args of [['history'], [LOGS_INTERVAL, ...EVERY_SECOND, '--no-ui']])
    expect(await rig.run(...args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`${record}: this record is damaged`),
    });
  writeFileSync(record, readFileSync(record, 'utf8').replace('run 1', 'run 2'));
  expect((await rig.run('history')).stderr).toContain('a newer Sluice wrote this');
});
