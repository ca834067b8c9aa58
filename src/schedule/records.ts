// What is stored of a schedule and its runs, so fields may be added but never changed. Times are milliseconds since 1970.
import type { Holder } from '../storage/lock.js';

export type ParamValue = string | number | boolean | readonly string[];

/** What a run does, and how hard it tries. */
export interface Task {
  /** The name of a built-in job, or the path of a file. */
  readonly job: string;
  /** Where it runs, which relative paths start from. */
  readonly folder: string;
  readonly params: Readonly<Record<string, ParamValue>>;
  readonly conf: Readonly<Record<string, string>>;
  readonly timeZone: string;
  readonly retries: number;
  readonly retryDelayMillis: number;
  readonly timeoutMillis?: number;
  readonly graceMillis: number;
}

/** Which of the intervals that were missed are run: each in turn, all as one, or only the last. */
export const CATCH_UPS = ['all', 'merge', 'latest'] as const;

export interface Schedule {
  readonly name: string;
  readonly cron: string;
  readonly catchUp: (typeof CATCH_UPS)[number];
  readonly task: Task;
}

export interface Definition {
  readonly job: string;
  readonly cron: string;
  readonly timeZone: string;
  /** The start of the first scheduled interval. It is absent while there have only been backfills. */
  readonly since?: number;
}

export interface Attempt {
  readonly status: 'running' | 'succeeded' | 'failed' | 'timed-out' | 'interrupted';
  readonly startedAt: number;
  readonly endedAt?: number;
  /** The id of its recording. */
  readonly session: string;
  readonly process?: Holder;
  readonly message?: string;
  readonly rowsRead?: number;
  readonly rowsWritten?: number;
}

/** Where a schedule stands. Each run stores it, so one write both ends a run and moves the schedule on. */
export interface Standing {
  /** The end of the last scheduled interval that succeeded, or failed for good. */
  readonly through?: number;
  readonly succeeded: number;
  readonly failed: number;
  readonly lastSuccessAt?: number;
}

export interface Run {
  /** From 1. */
  readonly id: number;
  readonly reason: 'schedule' | 'catch-up' | 'backfill' | 'repeat';
  readonly intervalStart: number;
  readonly intervalEnd: number;
  readonly status: 'running' | 'retrying' | 'succeeded' | 'failed' | 'interrupted';
  readonly retryAt?: number;
  readonly attempts: readonly Attempt[];
  /** Without its secrets. If it had any, it cannot be repeated from here. */
  readonly task: Task;
  readonly hadSecrets: boolean;
  readonly standing: Standing;
}

export function isUnfinished({ status }: Run): boolean {
  return status === 'running' || status === 'retrying';
}
