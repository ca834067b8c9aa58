// Makes the runs of one schedule, with their retries, one at a time across all processes that share its history.
// Each step is stored before it is taken, and only the last run can be unfinished.
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { findZone, type Zone } from '../compute/time/zone.js';
import { formatMillis } from '../figures.js';
import { shownEntries } from '../secrets.js';
import { type Level, logEvent } from '../stderr.js';
import { Lock } from '../storage/lock.js';
import { AttemptProcess, type Launcher, type Outcome, outcomeOfOrphan } from './attempt.js';
import { type Attempt, isUnfinished, type Run, type Standing, type Task } from './records.js';
import type { ScheduleStore } from './store.js';
import { type Interval, spellTime } from './timetable.js';

const TURN_POLL_MILLIS = 100;
const LONGEST_BACKOFF_MILLIS = 3_600_000;

/** Goes by the clock, which timers fall behind while a machine is suspended. It ends early on the signal. */
export async function sleepUntil(time: number, signal: AbortSignal): Promise<void> {
  while (Date.now() < time && !signal.aborted)
    await sleep(Math.min(time - Date.now(), 1000), undefined, { signal }).catch(() => undefined);
}

export class Runner {
  constructor(
    readonly store: ScheduleStore,
    private readonly launcher: Launcher,
    readonly signal: AbortSignal,
  ) {}

  /** Waits until no run is under way, and settles one that was left unfinished. It gives up on the signal. */
  async inTurn<Result>(work: (last: Run | undefined, lock: Lock) => Promise<Result>): Promise<Result | undefined> {
    // The place as next keeps one that has many runs to make from taking turn after turn.
    const place = await this.waitFor('next');
    const lock = await this.waitFor('turn').finally(() => place?.release());
    if (!lock) return undefined;
    try {
      const last = this.store.lastRun();
      return await work(last && isUnfinished(last) ? await this.settle(last) : last, lock);
    } finally {
      lock.release();
    }
  }

  /** `undefined` if the signal came before its turn. */
  run(task: Task, { start, end }: Interval, reason: Run['reason']): Promise<Run | undefined> {
    const shown = { ...task, params: shownEntries(task.params), conf: shownEntries(task.conf) };
    return this.inTurn(async (last, lock) => {
      let run: Run = {
        id: (last?.id ?? 0) + 1,
        reason,
        intervalStart: start,
        intervalEnd: end,
        status: 'running',
        attempts: [],
        task: shown,
        hadSecrets: !isDeepStrictEqual(shown, task),
        standing: last?.standing ?? { succeeded: 0, failed: 0 },
      };
      while (isUnfinished(run)) {
        await sleepUntil(run.retryAt ?? 0, this.signal);
        lock.check();
        run = this.signal.aborted ? this.conclude(run, 'interrupted') : await this.attempt(run, task);
      }
      return run;
    });
  }

  private async waitFor(name: 'next' | 'turn'): Promise<Lock | undefined> {
    while (!this.signal.aborted) {
      const lock = await Lock.tryAcquire(this.store.lockFolder(name));
      if (lock instanceof Lock) return lock;
      await sleepUntil(Date.now() + TURN_POLL_MILLIS, this.signal);
    }
    return undefined;
  }

  private async attempt(before: Run, task: Task): Promise<Run> {
    const { name, history, summaryFile } = this.store;
    const [number, zone] = [before.attempts.length + 1, findZone(task.timeZone) as Zone];
    const session = `${name}-${before.id}-${number}`;
    const interval = {
      intervalStart: spellTime(before.intervalStart, zone),
      intervalEnd: spellTime(before.intervalEnd, zone),
    };
    const child = new AttemptProcess(this.launcher, task);
    const attempt: Attempt = { status: 'running', startedAt: Date.now(), session, process: child.holder };
    const run: Run = { ...before, status: 'running', retryAt: undefined, attempts: [...before.attempts, attempt] };
    try {
      rmSync(summaryFile, { force: true });
      this.store.save(run);
    } catch (error) {
      child.dismiss();
      throw error;
    }
    const which = number > 1 ? `attempt ${number}` : run.reason;
    this.tell(
      'info',
      'run-started',
      run,
      `started (${which}) for ${interval.intervalStart} to ${interval.intervalEnd}.`,
      interval,
    );
    const conf = {
      'spark.app.name': name,
      ...task.conf,
      'spark.ui.enabled': 'false',
      'spark.app.id': session,
      'sluice.history': history,
    };
    // The scheduler has that address.
    Reflect.deleteProperty(conf, 'sluice.metrics.address');
    const outcome = await child.run({ ...task, conf, interval, summary: summaryFile }, session, this.signal);
    const ended = withOutcome(run, outcome);
    if (outcome.status === 'succeeded' || outcome.status === 'interrupted') return this.conclude(ended, outcome.status);
    if (outcome.isFinal || number > task.retries) return this.conclude(ended, 'failed');
    const { retryDelayMillis: first } = task;
    const delay = Math.min(first * 2 ** (number - 1), Math.max(first, LONGEST_BACKOFF_MILLIS));
    this.tell(
      'warn',
      'run-retrying',
      ended,
      `failed, and is tried again in ${formatMillis(delay)}. ${outcome.message ?? ''}`,
    );
    return this.store.save({ ...ended, status: 'retrying', retryAt: Date.now() + delay });
  }

  private async settle(run: Run): Promise<Run> {
    const attempt = run.attempts.at(-1);
    if (attempt?.status !== 'running') return this.conclude(run, 'interrupted');
    const outcome = await outcomeOfOrphan(attempt, run.task, this.store.summaryFile);
    return this.conclude(withOutcome(run, outcome), outcome.status === 'succeeded' ? 'succeeded' : 'interrupted');
  }

  private conclude(run: Run, status: 'succeeded' | 'failed' | 'interrupted'): Run {
    const saved = this.store.save({ ...run, status, retryAt: undefined, standing: standingAfter(run, status) });
    const { startedAt = 0, endedAt = 0, message = '' } = run.attempts.at(-1) ?? {};
    if (status === 'succeeded')
      this.tell('info', 'run-succeeded', run, `succeeded in ${formatMillis(endedAt - startedAt)}.`);
    else if (status === 'failed') this.tell('error', 'run-failed', run, `failed. ${message}`);
    else this.tell('warn', 'run-interrupted', run, 'was interrupted.');
    return saved;
  }

  private tell(level: Level, event: string, { id, attempts }: Run, news: string, more: object = {}): void {
    const { name } = this.store;
    logEvent(level, event, `${name}: run ${id} ${news}`, {
      schedule: name,
      run: id,
      attempt: attempts.length,
      ...more,
    });
  }
}

function withOutcome(run: Run, { status, message, rowsRead, rowsWritten }: Outcome): Run {
  const { startedAt, session } = run.attempts[run.attempts.length - 1];
  const ended = { status, startedAt, endedAt: Date.now(), session, message, rowsRead, rowsWritten };
  return { ...run, attempts: run.attempts.with(-1, ended) };
}

/** An interrupted run moves nothing, so its interval is due again. */
function standingAfter({ standing, reason, intervalEnd }: Run, status: Run['status']): Standing {
  if (status !== 'succeeded' && status !== 'failed') return standing;
  return {
    ...standing,
    [status]: standing[status] + 1,
    through: reason === 'schedule' || reason === 'catch-up' ? intervalEnd : standing.through,
    lastSuccessAt: status === 'succeeded' ? Date.now() : standing.lastSuccessAt,
  };
}
