// What is known of a session. Recordings store a `SessionView` as it is, so fields may be added but never changed.
// Times are milliseconds since 1970. No text in here holds a secret.
import type { StageProfile } from '../plan/profile.js';

/** `interrupted` is for work whose process ended without a word. */
export type Status = 'running' | 'succeeded' | 'failed' | 'cancelled' | 'interrupted';

export interface Failure {
  readonly code?: string;
  readonly message: string;
}

export interface Span {
  readonly status: Status;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly error?: Failure;
}

export interface Totals {
  readonly rowsRead: number;
  readonly bytesRead: number;
  readonly rowsWritten: number;
  readonly malformedRows: number;
  readonly lateRows: number;
  readonly bytesSpilled: number;
}

export interface QueryView {
  readonly fillsCache: boolean;
  readonly stages: readonly StageProfile[];
}

/** One action, such as a `collect` or a write. */
export interface JobView extends Span, Totals {
  /** From 1. */
  readonly id: number;
  readonly action: string;
  /** The file and line that called it. */
  readonly site?: string;
  /** From 0 to 1. */
  readonly share: number;
  readonly tasks?: { readonly done: number; readonly total: number };
  readonly queries: readonly QueryView[];
}

/** The epochs of a stream that ended in one second. Counts are their sums, and the rest is as the last one left it. */
export interface StreamPoint {
  readonly time: number;
  /** Since the point before. */
  readonly spanMillis: number;
  readonly epochs: number;
  readonly busyMillis: number;
  readonly longestMillis: number;
  readonly rowsRead: number;
  readonly rowsWritten: number;
  readonly lateRows: number;
  readonly badRows: number;
  readonly lag: number;
  readonly stateRows: number;
  /** Null before the first, and after a drain. */
  readonly watermark: number | null;
}

export interface StreamView extends Span, Totals {
  /** From 1. */
  readonly id: number;
  /** The same in every run on one checkpoint. */
  readonly queryId: string;
  readonly name: string;
  readonly sink: string;
  readonly mode: string;
  readonly epochs: number;
  readonly busyMillis: number;
  readonly lastEpoch?: number;
  readonly heldBackBy?: string;
  readonly partitions: readonly { readonly name: string; readonly lag: number; readonly idle: boolean }[];
  readonly points: readonly StreamPoint[];
  readonly stages: readonly StageProfile[];
}

export interface SessionSummary extends Span, Totals {
  readonly id: string;
  readonly name: string;
  readonly master: string;
  /** When this was true. */
  readonly updatedAt: number;
  /** Of all there have been. Only the latest are kept. */
  readonly jobCounts: Readonly<Partial<Record<Status, number>>>;
  readonly streamCount: number;
}

export interface SessionView extends SessionSummary {
  readonly settings: Readonly<Record<string, string>>;
  readonly jobs: readonly JobView[];
  readonly streams: readonly StreamView[];
}
