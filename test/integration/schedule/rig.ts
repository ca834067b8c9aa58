import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { readSchedules } from '../../../src/schedule/views.js';
import { sluice, startSluice } from '../../support/cli.js';
import { folder } from '../../support/files.js';

export const EVERY_SECOND = ['--cron', '* * * * * *'];

/** A project folder with a history of its own. */
export function project(files) {
  const cwd = folder(files);
  const options = { cwd, env: { ...process.env, SLUICE_HISTORY: undefined } };
  const schedules = () => readSchedules(join(cwd, '.sluice'), 1000);
  const runs = (index = 0) => schedules()[index]?.runs.toReversed() ?? [];
  return {
    cwd,
    schedules,
    runs,
    run: (...args) => sluice(['schedule', ...args], options),
    start(...args) {
      const started = startSluice(['schedule', '--no-ui', ...args], options);
      onTestFinished(() => void started.child.kill('SIGKILL'));
      return started;
    },
    /** The lines that jobs have appended to `log`. */
    log: () => (existsSync(join(cwd, 'log')) ? readFileSync(join(cwd, 'log'), 'utf8').trim().split('\n') : []),
    until: (count, status = 'succeeded') =>
      expect
        .poll(() => runs().filter((run) => run.status === status).length, { interval: 50 })
        .toBeGreaterThanOrEqual(count),
  };
}

export async function stop({ child, done }) {
  child.kill('SIGTERM');
  return done;
}

/** Each interval that succeeded starts where the one before ended. */
export function expectNoGapOrRepeat(runs) {
  const done = runs.filter(({ status }) => status === 'succeeded');
  expect(done.slice(1).map(({ intervalStart }) => intervalStart)).toEqual(
    done.slice(0, -1).map(({ intervalEnd }) => intervalEnd),
  );
}
