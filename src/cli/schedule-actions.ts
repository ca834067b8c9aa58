// What the commands of `sluice schedule` do.
import { resolve } from 'node:path';
import { encodeText } from '../compute/bytes.js';
import { parseTimestamp } from '../compute/text/parse-time.js';
import { findZone, type Zone } from '../compute/time/zone.js';
import { quoted, SluiceError, suggest } from '../errors.js';
import { counted } from '../figures.js';
import { Outlets } from '../monitor/outlets.js';
import type { Launcher } from '../schedule/attempt.js';
import type { Run } from '../schedule/records.js';
import { Runner } from '../schedule/runner.js';
import { backfill, claimSchedule, keepSchedule, repeat } from '../schedule/scheduler.js';
import { scheduleNames, ScheduleStore } from '../schedule/store.js';
import { readSchedule } from '../schedule/views.js';
import { parseSettings } from '../settings.js';
import { logEvent } from '../stderr.js';
import { printLine } from '../stdout.js';
import { defaultHistory } from '../storage/history-folder.js';
import type { Lock } from '../storage/lock.js';
import { serveMetrics, serveUi } from '../ui/server.js';
import { settingsOf } from './common-flags.js';
import { FAILED, interruption } from './exit.js';
import { type Invocation, readSchedules } from './read-schedules.js';
import { runsAsJson, runsAsTable } from './run-listing.js';
import type { ScheduleFlags } from './schedule-flags.js';
import { TAKE_ORDER } from './take-order.js';

export interface HistoryFlags extends Pick<ScheduleFlags, 'history'> {
  readonly runs: number;
  readonly format: 'table' | 'json';
}

function historyOf(flags: ScheduleFlags): string {
  return resolve(flags.history || (settingsOf(flags)['sluice.history'] ?? defaultHistory()));
}

const launcher = ({ verbose }: ScheduleFlags): Launcher => [
  process.argv[1],
  TAKE_ORDER,
  ...(verbose ? ['--verbose'] : []),
];

function storeNamed(name: string, history: string): ScheduleStore {
  const names = scheduleNames(history);
  if (names.includes(name)) return new ScheduleStore(history, name);
  throw new SluiceError('INVALID_PARAMETER', `${history} has no schedule ${quoted(name)}. ${suggest(name, names)}`);
}

function openOutlets(flags: ScheduleFlags, byDefault: boolean): Outlets {
  const outlets = new Outlets({ serveUi, serveMetrics }, { history: historyOf(flags) });
  const settings = parseSettings(new Map(Object.entries(settingsOf(flags))));
  outlets.announce = (url) => logEvent('info', 'ui', `Web UI: ${url}`, { url });
  outlets.open(settings, flags.ui ?? settings.servesUi ?? byDefault);
  return outlets;
}

export async function keepSchedules(invocation: Invocation): Promise<void> {
  const { schedules, flags } = await readSchedules(invocation);
  const stores = schedules.map(({ name }) => new ScheduleStore(historyOf(flags), name));
  const stopping = new AbortController();
  interruption().addEventListener('abort', () => stopping.abort());
  const locks: Lock[] = [];
  let outlets: Outlets | undefined;
  try {
    for (const [index, schedule] of schedules.entries()) locks.push(await claimSchedule(stores[index], schedule));
    outlets = openOutlets(flags, true);
    // A schedule that cannot store its runs stops them all, since a supervisor watches only the process.
    const ends = await Promise.allSettled(
      schedules.map((schedule, index) =>
        keepSchedule(new Runner(stores[index], launcher(flags), stopping.signal), schedule, locks[index]).finally(() =>
          stopping.abort(),
        ),
      ),
    );
    for (const end of ends) if (end.status === 'rejected') throw end.reason;
  } finally {
    for (const lock of locks) lock.release();
    await outlets?.close();
  }
}

/** A date alone stands for the start of that day, or with `wholeDay` for its end. */
function parseBound(flag: string, given: string | undefined, zone: Zone, wholeDay: boolean): number {
  const bytes = encodeText(given ?? '');
  const isDate = /^\d{4}-\d\d-\d\d$/.test(given ?? '');
  const micros = /^\d{4}-\d\d-\d\d/.test(given ?? '')
    ? parseTimestamp(bytes, 0, bytes.length, isDate ? null : zone)
    : undefined;
  if (micros === undefined)
    throw new SluiceError(
      'INVALID_PARAMETER',
      `A backfill needs ${flag}, with a date such as 2024-03-01 or a time such as "2024-03-01 06:00".`,
    );
  if (!isDate) return Number(micros) / 1000;
  return 1000 * zone.instantOf(Number(micros) / 1e6 + (wholeDay ? 86_400 : 0));
}

export async function backfillSchedules(invocation: Invocation): Promise<void> {
  const { schedules, flags } = await readSchedules(invocation);
  const ranges = schedules.map(({ task }) => {
    const zone = findZone(task.timeZone) as Zone;
    return [parseBound('--from', flags.from, zone, false), parseBound('--to', flags.to, zone, true)] as const;
  });
  const [signal, outlets, statuses] = [interruption(), openOutlets(flags, false), new Array<Run['status']>()];
  try {
    for (const [index, schedule] of schedules.entries()) {
      const runner = new Runner(new ScheduleStore(historyOf(flags), schedule.name), launcher(flags), signal);
      for (const status of await backfill(runner, schedule, ...ranges[index])) statuses.push(status);
    }
  } finally {
    await outlets.close();
  }
  signal.throwIfAborted();
  if (statuses.length === 0)
    throw new SluiceError(
      'INVALID_PARAMETER',
      'No interval that has ended starts in that range. Check --from, --to and --cron.',
    );
  const failed = statuses.filter((status) => status === 'failed').length;
  const message = `The backfill made ${counted(statuses.length, 'run')}, of which ${failed} failed.`;
  logEvent(failed > 0 ? 'error' : 'info', 'backfill-ended', message, { runs: statuses.length, failed });
  if (failed > 0) process.exitCode = FAILED;
}

export async function repeatRun(name: string, id: number, flags: ScheduleFlags): Promise<void> {
  const run = await repeat(new Runner(storeNamed(name, historyOf(flags)), launcher(flags), interruption()), id);
  if (run?.status !== 'succeeded') process.exitCode ??= FAILED;
}

export function listRuns(name: string | undefined, flags: HistoryFlags): void {
  const history = historyOf(flags);
  const views = (name === undefined ? scheduleNames(history) : [name]).map((each) =>
    readSchedule(storeNamed(each, history), Math.max(flags.runs, 1)),
  );
  if (views.length === 0) logEvent('info', 'note', `No schedule has run with the history ${history}.`);
  for (const view of views) {
    const lines = flags.format === 'json' ? runsAsJson(view) : [...runsAsTable(view), ''];
    if (lines.length > 0) printLine(lines.join('\n'));
    for (const problem of view.problems) logEvent('error', 'error', `error: ${problem}`);
    if (view.problems.length > 0) process.exitCode = FAILED;
  }
}
