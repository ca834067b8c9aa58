// One run of a job, from its session to its summary. However the process ends, short of SIGKILL, that is told once.
import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Job } from '../api/job.js';
import { Session } from '../api/session.js';
import { formatMillis } from '../figures.js';
import { failedWith } from '../monitor/outcome.js';
import { noteSecrets, shownEntries } from '../secrets.js';
import { logEvent, logsJson, printNote } from '../stderr.js';
import { isStdoutFault } from '../stdout.js';
import { defaultHistory } from '../storage/history-folder.js';
import { type CommonFlags, DEFAULT_GRACE_MILLIS, settingsOf } from './common-flags.js';
import { exitCodeFor, FAILED, interruption, reportError } from './exit.js';
import type { Params } from './job-params.js';
import { clearSummary, type RunEnd, summarize, writeSummary } from './summary.js';

export interface JobRun {
  readonly name: string;
  readonly job: Job;
  readonly params: Params;
  readonly flags: CommonFlags;
  /** A tool such as `sql` is recorded and serves the UI only if asked. A replay would take the port of the job that it feeds. */
  readonly isTool?: boolean;
}

/** A job in a read-only container is not recorded, and that is no cause for a warning. */
function writableHistory(): string | undefined {
  const history = defaultHistory();
  if (process.env.SLUICE_HISTORY) return history;
  try {
    accessSync(existsSync(history) ? history : dirname(history), constants.W_OK);
    return history;
  } catch {
    return undefined;
  }
}

function sessionFor({ name, flags, isTool = false }: JobRun): Session {
  const { ui, history } = flags;
  const config: Record<string, string | undefined> = {
    'spark.app.name': name,
    'spark.ui.showConsoleProgress': 'true',
    'sluice.history': !isTool || ui === true ? writableHistory() : undefined,
    'spark.ui.enabled': isTool ? 'false' : undefined,
    ...settingsOf(flags),
    ...(ui !== undefined && { 'spark.ui.enabled': String(ui) }),
    ...(history !== undefined && { 'sluice.history': history || undefined }),
  };
  const given = Object.entries(config).filter((entry): entry is [string, string] => entry[1] !== undefined);
  const session = Session.builder().config(Object.fromEntries(given)).getOrCreate();
  session.monitor.alwaysWatches = flags.summary !== undefined || logsJson();
  session.monitor.outlets.announce = (url) => logEvent('info', 'ui', `Web UI: ${url}`, { url });
  return session;
}

/** For the steps before a job runs, which fail as the run. */
export async function reportingFailure<Result>(
  job: string,
  flags: CommonFlags,
  steps: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await steps();
  } catch (error) {
    const [id, exitCode] = [settingsOf(flags)['spark.app.id'] as string | undefined, exitCodeFor(error)];
    if (exitCode !== 0)
      writeSummary(
        flags.summary,
        summarize({ job, session: id === undefined ? id : { id }, exitCode, params: {}, error }),
      );
    throw error;
  }
}

/** Rejects if an error escapes the job's promise, or if nothing is left that could settle it. */
function strayFailure(over: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    const onIdle = (): void => reject(new Error('The job is waiting for something that can never happen.'));
    process.on('uncaughtException', reject).on('beforeExit', onIdle);
    over.addEventListener('abort', () => process.off('uncaughtException', reject).off('beforeExit', onIdle));
  });
}

export async function runJob(run: JobRun): Promise<void> {
  const { name, job, params, flags } = run;
  const { grace = DEFAULT_GRACE_MILLIS } = flags;
  noteSecrets(params);
  clearSummary(flags.summary);
  const session = await reportingFailure(name, flags, () => sessionFor(run));
  const [signal, over] = [interruption(), new AbortController()];
  const end: { result?: unknown; error?: unknown } = {};
  const fail = (error: unknown): void => {
    end.error ??= error;
    session.monitor.verdict ??= failedWith(error);
  };
  // Only then is the exit code certain.
  process.on('uncaughtExceptionMonitor', fail).on('exit', (exitCode) => {
    tell(flags, { job: name, session: session.monitor.log.summary(), exitCode, params, ...end });
  });
  signal.addEventListener('abort', () => {
    fail(signal.reason);
    void session.stop();
    setTimeout(() => process.exit(), grace).unref();
  });
  if (logsJson())
    logEvent('info', 'started', `${name} started.`, {
      job: name,
      session: session.monitor.log.id,
      params: shownEntries(params),
    });
  try {
    end.result = await Promise.race([strayFailure(over.signal), job.run({ session, params, signal })]);
  } catch (error) {
    if (isStdoutFault(error)) return;
    fail(error);
    process.exitCode ??= exitCodeFor(error);
    throw end.error;
  } finally {
    await session.stop();
    over.abort();
    setTimeout(leaveAnyway, grace).unref();
  }
}

function tell({ summary: target }: CommonFlags, end: RunEnd): void {
  if (target === undefined && !logsJson()) return;
  const summary = summarize(end);
  const { job, status, durationMillis } = summary;
  const level = status === 'failed' ? 'error' : 'info';
  if (logsJson()) logEvent(level, 'ended', `${job} ${status} after ${formatMillis(durationMillis)}.`, summary);
  try {
    writeSummary(target, summary);
  } catch (error) {
    reportError(error, false);
    process.exitCode = FAILED;
  }
}

/** A timer or a connection that a job has left open must not hold up whatever waits for this process. */
function leaveAnyway(): void {
  process.stdout.write('', () => {
    printNote('Warning: the job has ended, but left a timer or a connection open. The process ends now.');
    process.exit();
  });
}
