// The runs of a schedule as lines, the oldest first. Times are on the schedule's clock.
import { findZone, UTC } from '../compute/time/zone.js';
import { formatCount, formatMillis } from '../figures.js';
import { spellTime } from '../schedule/timetable.js';
import type { ScheduleView } from '../schedule/views.js';

const MAX_MESSAGE = 120;

const clockOf =
  ({ timeZone }: ScheduleView) =>
  (time: number | undefined): string | undefined =>
    time === undefined ? undefined : spellTime(time, findZone(timeZone) ?? UTC);

export function runsAsJson(view: ScheduleView): string[] {
  const spelt = clockOf(view);
  return view.runs.toReversed().map(({ id, reason, status, intervalStart, intervalEnd, retryAt, attempts }) =>
    JSON.stringify({
      schedule: view.name,
      run: id,
      reason,
      status,
      intervalStart: spelt(intervalStart),
      intervalEnd: spelt(intervalEnd),
      retryAt: spelt(retryAt),
      attempts: attempts.map((attempt) => ({
        ...attempt,
        startedAt: spelt(attempt.startedAt),
        endedAt: spelt(attempt.endedAt),
      })),
    }),
  );
}

export function runsAsTable(view: ScheduleView): string[] {
  const { name, job, cron, timeZone, isActive, nextRunAt, runs } = view;
  const spelt = clockOf(view);
  const state = isActive ? `the next run is at ${spelt(nextRunAt) ?? 'an unknown time'}` : 'no scheduler is running';
  const rows = runs.toReversed().map(({ id, reason, status, intervalStart, intervalEnd, attempts }) => {
    const { startedAt = 0, endedAt, rowsWritten, message = '' } = attempts.at(-1) ?? {};
    // A message may quote data, which must not steer the terminal.
    const line = message.replaceAll(/\p{Cc}+/gu, ' ');
    return [
      String(id),
      spelt(intervalStart) ?? '',
      spelt(intervalEnd) ?? '',
      reason,
      status,
      String(attempts.length),
      endedAt === undefined ? '' : formatMillis(endedAt - startedAt),
      rowsWritten === undefined ? '' : formatCount(rowsWritten),
      line.length > MAX_MESSAGE ? `${line.slice(0, MAX_MESSAGE)}...` : line,
    ];
  });
  const table = [['run', 'from', 'to', 'reason', 'status', 'attempts', 'took', 'written', 'message'], ...rows];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  const lines = table.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
  return [`${name}: ${job} at "${cron}" in ${timeZone}; ${state}`, ...(rows.length > 0 ? lines : [])];
}
