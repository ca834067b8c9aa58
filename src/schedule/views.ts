// The schedules of a history folder as they are now, for the terminal and the web UI. It only reads.
import { messageOf } from '../errors.js';
import { Lock } from '../storage/lock.js';
import { type Attempt, type Definition, isUnfinished, type Run, type Standing } from './records.js';
import { ScheduleStore, scheduleNames } from './store.js';
import { Timetable } from './timetable.js';

export interface RunView extends Omit<Run, 'task' | 'hadSecrets' | 'standing' | 'attempts'> {
  readonly attempts: readonly Omit<Attempt, 'process'>[];
}

export interface ScheduleView extends Definition, Standing {
  readonly name: string;
  /** Whether a scheduler keeps it. */
  readonly isActive: boolean;
  /** In the past if it is behind. */
  readonly nextRunAt?: number;
  /** The newest first. */
  readonly runs: readonly RunView[];
  /** Why some of it cannot be read. */
  readonly problems: readonly string[];
}

export function readSchedules(history: string, maxRuns: number): ScheduleView[] {
  return scheduleNames(history).map((name) => readSchedule(new ScheduleStore(history, name), maxRuns));
}

export function readSchedule(store: ScheduleStore, maxRuns: number): ScheduleView {
  const problems: string[] = [];
  const readable = <Value>(read: () => Value): Value[] => {
    try {
      return [read()];
    } catch (error) {
      problems.push(messageOf(error));
      return [];
    }
  };
  const definition = readable(() => store.definition()).at(0) ?? { job: '', cron: '', timeZone: 'UTC' };
  // Asked before and after, so that a run which starts or ends meanwhile does not pass for an interrupted one.
  const wasBusy = Lock.isHeld(store.lockFolder('turn'));
  const runs = store
    .runIds()
    .slice(-maxRuns)
    .reverse()
    .flatMap((id) => readable(() => store.run(id)));
  const isBusy = wasBusy || Lock.isHeld(store.lockFolder('turn'));
  const last = runs.at(0);
  const standing = last?.standing ?? { succeeded: 0, failed: 0 };
  const isActive = Lock.isHeld(store.lockFolder('scheduler'));
  const isOnIt = last && isUnfinished(last) && ['schedule', 'catch-up'].includes(last.reason);
  const through = isOnIt ? last.intervalEnd : (standing.through ?? definition.since);
  return {
    name: store.name,
    ...definition,
    ...standing,
    isActive,
    nextRunAt:
      isActive && through !== undefined
        ? readable(() => new Timetable(definition.cron, definition.timeZone).after(through)).at(0)
        : undefined,
    runs: runs.map((run) => runView(run, isBusy)),
    problems,
  };
}

function runView(run: Run, isBusy: boolean): RunView {
  const { id, reason, intervalStart, intervalEnd, status, retryAt } = run;
  const isLeft = isUnfinished(run) && !isBusy;
  const attempts = run.attempts.map((attempt) => ({
    ...attempt,
    process: undefined,
    status: isLeft && attempt.status === 'running' ? 'interrupted' : attempt.status,
  }));
  return {
    id,
    reason,
    intervalStart,
    intervalEnd,
    ...(isLeft ? { status: 'interrupted' } : { status, retryAt }),
    attempts,
  };
}
