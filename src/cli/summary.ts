// How a run ended, for programs. docs/deployment.md lists the fields, which may be added to but never changed.
import { writeFileSync } from 'node:fs';
import { isPlainObject } from '../arguments.js';
import { type ErrorPlace, SluiceError } from '../errors.js';
import { addTotals, failureOf, NOTHING } from '../monitor/outcome.js';
import type { Failure, SessionSummary, Totals } from '../monitor/views.js';
import { shownEntries } from '../secrets.js';
import { printNote, toJson } from '../stderr.js';
import { withFile } from '../storage/io-error.js';
import type { Params } from './job-params.js';

export interface Summary extends Totals {
  readonly version: 1;
  readonly job: string;
  readonly session?: string;
  readonly status: 'succeeded' | 'failed' | 'cancelled';
  readonly exitCode: number;
  readonly startedAt: Date;
  readonly endedAt: Date;
  readonly durationMillis: number;
  readonly params: Params;
  readonly result?: unknown;
  readonly error?: Failure & { readonly place?: ErrorPlace };
}

export interface RunEnd extends Pick<Summary, 'job' | 'exitCode' | 'params' | 'result'> {
  readonly session?: Pick<SessionSummary, 'id'> & Partial<Totals>;
  readonly error?: unknown;
}

export function summarize({ job, session, exitCode, params, result, error }: RunEnd): Summary {
  const [startedAt, endedAt] = [new Date(performance.timeOrigin), new Date()];
  const failure = exitCode === 0 ? undefined : failureOf(error ?? `The job ended its process with code ${exitCode}.`);
  return {
    version: 1,
    job,
    session: session?.id,
    status: failure ? (failure.code === 'CANCELLED' ? 'cancelled' : 'failed') : 'succeeded',
    exitCode,
    startedAt,
    endedAt,
    durationMillis: endedAt.getTime() - startedAt.getTime(),
    params: shownEntries(params),
    ...addTotals(NOTHING, session ?? {}),
    result: asJson(result),
    error: failure && { ...failure, place: error instanceof SluiceError ? error.place : undefined },
  };
}

/** Plain data only: a job may end by returning whatever its last call gave, such as a frame. */
function asJson(result: unknown): unknown {
  const isInstance = typeof result === 'object' && result !== null && !Array.isArray(result) && !isPlainObject(result);
  if (result === undefined || typeof result === 'function' || (isInstance && !(result instanceof Date)))
    return undefined;
  try {
    return JSON.parse(toJson(result));
  } catch {
    printNote("Warning: the job's result is left out of the summary, since it cannot be written as JSON.");
    return undefined;
  }
}

/** Before the work: it shows that the file can be written, and an earlier run's summary cannot pass for this one's. */
export function clearSummary(target: string | undefined): void {
  if (target !== undefined && target !== '-') withFile(target, () => writeFileSync(target, ''));
}

/** In place and not by a rename, since the file may be a mount, as Kubernetes' termination log is. */
export function writeSummary(target: string | undefined, summary: Summary): void {
  const line = `${toJson(summary)}\n`;
  if (target === '-') process.stdout.write(line);
  else if (target !== undefined) withFile(target, () => writeFileSync(target, line));
}
