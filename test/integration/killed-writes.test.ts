import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { writeAtomically } from 'sluice';
import { expect, test } from 'vitest';
import { startNode, startSluice } from '../support/cli.js';
import { file, freshPath, snapshot } from '../support/files.js';
import { newSession, tuples } from '../support/sessions.js';
import { CHANGES, EARLIER, writeEarlier, WRITES } from '../support/write-steps.js';

const session = newSession();
const stored = async (out) => (await tuples((await session.read.parquet(out)).select('n'))).flat().sort();
const hidden = (out) => Object.keys(snapshot(dirname(out))).filter((path) => path.includes('.sluice-'));

const PRELUDE = `
  import { dirname } from 'node:path';
  import { defineJob, Session, writeAtomically } from '${pathToFileURL(resolve('dist/index.js'))}';
  import { beforeSteps, WRITES } from '${pathToFileURL(file('steps.mjs', readFileSync('test/support/write-steps.ts')))}';
  const { kind, out, calls, at, signal } = JSON.parse(process.env.PLAN);
  beforeSteps(dirname(out), calls, (step) => step === at && process.kill(process.pid, signal));
  const run = (session) => (WRITES[kind] ? WRITES[kind].run({ session, writeAtomically }, out) : session.read.parquet(out));`;
const SCRIPT = file('script.mjs', `${PRELUDE} await run(Session.builder().getOrCreate());`);
const JOB = file('job.mjs', `${PRELUDE} export default defineJob({ run: ({ session }) => run(session) });`);

const planned = (plan) => ({ env: { ...process.env, PLAN: JSON.stringify({ signal: 'SIGKILL', ...plan }) } });

/** Says whether the process came as far as that step. */
async function kill(plan) {
  const { code, signal, stderr } = await startNode([SCRIPT], planned(plan)).done;
  expect([0, plan.signal ?? 'SIGKILL'], stderr).toContain(signal ?? code);
  return signal !== null;
}

async function earlierOutput() {
  const out = freshPath();
  await writeEarlier(session, out);
  return out;
}

/** Set SLUICE_RUNS to be killed at every step, and not only at those that publish. */
const calls = process.env.SLUICE_RUNS ? CHANGES : ['renameSync', 'rmSync'];

test.each(Object.keys(WRITES))('%s, killed at any step, has happened wholly or not at all', async (kind) => {
  const { run, after } = WRITES[kind];
  const outcomes = [];
  for (let at = 0; ; at++) {
    const out = await earlierOutput();
    if (!(await kill({ kind, out, calls, at }))) break;
    const found = await stored(out);
    expect([EARLIER, after]).toContainEqual(found);
    const happened = found.join() === after.join();
    outcomes.push(happened ? 'after' : 'before');
    await run({ session, writeAtomically }, out);
    if (!happened || kind !== 'append') expect(await stored(out)).toEqual(after);
    expect(hidden(out)).toEqual([]);
  }
  expect(outcomes.join(' ')).toMatch(/^(before )+after( after)*$/);
});

test('a rerun needs no read before it, and the undoing can be killed too', async () => {
  const renames = ['renameSync'];
  for (const at of [1, 2, 4]) {
    const out = await earlierOutput();
    expect(await kill({ kind: 'dynamic', out, calls: renames, at: 5 })).toBe(true);
    expect(await kill({ kind: 'read', out, calls: renames, at })).toBe(true);
    await WRITES.append.run({ session }, out);
    expect([await stored(out), hidden(out)]).toEqual([WRITES.append.after, []]);
  }
});

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s leaves the earlier output, of a job and of a script', async (signal, code) => {
  const out = await earlierOutput();
  const before = snapshot(dirname(out));
  const plan = { kind: 'dynamic', out, calls: ['fsyncSync'], at: 0, signal };
  expect(await startSluice(['run', JOB], planned(plan)).done).toMatchObject({ code });
  expect(snapshot(dirname(out))).toEqual(before);
  expect(await kill({ ...plan, calls: ['renameSync'], at: 3 })).toBe(true);
  expect(await stored(out)).toEqual(EARLIER);
});
