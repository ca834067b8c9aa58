// Decides which intervals are run: those that come due, those of a backfill, or that of an earlier run.
import { quoted, SluiceError } from '../errors.js';
import { logEvent } from '../stderr.js';
import { Lock } from '../storage/lock.js';
import type { Run, Schedule } from './records.js';
import { type Runner, sleepUntil } from './runner.js';
import type { ScheduleStore } from './store.js';
import { type Interval, spellTime, Timetable } from './timetable.js';

/** The next run after `through`, once it is due. If `now` is past more than one due time, the policy decides. */
export function nextInterval(
  timetable: Timetable,
  catchUp: Schedule['catchUp'],
  through: number,
  now: number,
): Interval {
  const end = timetable.after(through);
  if (catchUp === 'all' || timetable.after(end) > now) return { start: through, end };
  const latest = timetable.latest(now);
  return { start: catchUp === 'merge' ? through : timetable.latest(latest - 1), end: latest };
}

/** Makes this process the one that keeps a schedule, until it releases the lock. */
export async function claimSchedule(store: ScheduleStore, { cron, task: { job, timeZone } }: Schedule): Promise<Lock> {
  store.create();
  const lock = await Lock.tryAcquire(store.lockFolder('scheduler'));
  if (!(lock instanceof Lock)) {
    const problem = `Process ${lock.pid} on ${lock.host} keeps the schedule ${quoted(store.name)} already.`;
    throw new SluiceError('SCHEDULE_IN_USE', `${problem} Stop it, or give this one another name.`);
  }
  const since = store.definition()?.since ?? new Timetable(cron, timeZone).latest(Date.now());
  store.define({ job, cron, timeZone, since });
  return lock;
}

/** Runs each interval when it ends, until the runner's signal. */
export async function keepSchedule(runner: Runner, { name, cron, catchUp, task }: Schedule, lock: Lock): Promise<void> {
  const { store, signal } = runner;
  const timetable = new Timetable(cron, task.timeZone);
  const spelt = (time: number): string => spellTime(time, timetable.zone);
  const since = store.definition()?.since ?? timetable.latest(Date.now());
  let last = await runner.inTurn((settled) => Promise.resolve(settled));
  while (!signal.aborted) {
    const through = last?.standing.through ?? since;
    const due = timetable.after(through);
    const isLate = due <= Date.now();
    if (!isLate)
      logEvent('info', 'next-run', `${name}: the next run is at ${spelt(due)}.`, { schedule: name, at: spelt(due) });
    await sleepUntil(due, signal);
    lock.check();
    const interval = nextInterval(timetable, catchUp, through, Date.now());
    if (interval.start > through) {
      const [from, to] = [spelt(through), spelt(interval.start)];
      logEvent('warn', 'runs-skipped', `${name}: the runs from ${from} to ${to} were missed, and are skipped.`, {
        schedule: name,
        from,
        to,
      });
    }
    last = await runner.run(task, interval, isLate ? 'catch-up' : 'schedule');
  }
}

/** Runs the intervals that start from one time up to another, and have ended. One that fails does not stop the rest. */
export async function backfill(
  runner: Runner,
  { name, cron, task }: Schedule,
  from: number,
  until: number,
): Promise<Run['status'][]> {
  const { store } = runner;
  const timetable = new Timetable(cron, task.timeZone);
  const statuses: Run['status'][] = [];
  for (const interval of timetable.intervals(from, until)) {
    if (interval.end > Date.now()) {
      const start = spellTime(interval.start, timetable.zone);
      logEvent('warn', 'runs-skipped', `${name}: the intervals from ${start} have not ended, and are not run.`, {
        schedule: name,
        from: start,
      });
      break;
    }
    store.create();
    if (!store.definition()) store.define({ job: task.job, cron, timeZone: task.timeZone });
    const run = await runner.run(task, interval, 'backfill');
    if (!run) break;
    statuses.push(run.status);
  }
  return statuses;
}

/** With the interval, parameters and settings that it had, and the job's code as it is now. */
export function repeat(runner: Runner, id: number): Promise<Run | undefined> {
  const { store } = runner;
  if (!store.runIds().includes(id))
    throw new SluiceError('INVALID_PARAMETER', `${quoted(store.name)} has no run ${id}. See sluice schedule history.`);
  const { task, hadSecrets, intervalStart: start, intervalEnd: end } = store.run(id);
  if (!hadSecrets) return runner.run(task, { start, end }, 'repeat');
  const [from, to] = [start, end].map((time) => new Date(time).toISOString());
  throw new SluiceError(
    'INVALID_PARAMETER',
    `Run ${id} had a secret among its parameters or settings, which is not stored. Use sluice schedule backfill --from ${from} --to ${to}, and give it again.`,
  );
}
