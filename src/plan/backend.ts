// What the API needs from whatever runs its plans.
import type { Observable } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import { SluiceError } from '../errors.js';
import type { Settings } from '../settings.js';
import type { ReadRequest, Table, WriteRequest } from './connector.js';
import { isStreaming, type Plan } from './logical.js';
import type { StageProfile } from './profile.js';
import type { StreamTable } from './stream-connector.js';
import type { RunningStream, StreamRequest } from './stream-request.js';

/** How far one running query has come. */
export interface Progress {
  /** Counts the session's queries from 1. */
  readonly query: number;
  readonly rowsRead: number;
  /** In bytes as stored, so compressed ones for a compressed file. */
  readonly bytesRead: number;
  readonly totalBytes: number;
  /** The rows that PERMISSIVE kept with nulls or DROPMALFORMED dropped. It is absent if there are none. */
  readonly malformedRows?: number;
  /** Written to temporary files, for want of memory. */
  readonly bytesSpilled: number;
  /** Only on Spark, for a query of a few seconds or more. It gives the rows, the total bytes and the spilled ones no sooner than at the end. */
  readonly tasks?: { readonly done: number; readonly total: number };
  /** Set in a query's last event, whether it succeeded or not. */
  readonly done: boolean;
}

export interface WriteResult {
  /** The rows that the query's scans read. It is absent on Spark, which does not say. */
  readonly rowsRead?: number;
  readonly rowsWritten: number;
  /** The rows that PERMISSIVE kept with nulls or DROPMALFORMED dropped. It is absent if there are none. */
  readonly malformedRows?: number;
}

/** A query that has started. It can be asked until its action ends. */
export interface LiveQuery {
  /** Whether it only fills a cache for the query to come. */
  readonly fillsCache?: boolean;
  /** A stream reports by epoch instead. */
  readonly progress?: () => Progress;
  /** Spark keeps its measurements to itself. */
  readonly profile?: () => StageProfile[];
}

/** Is told of each query of an action: those that fill caches, and one for each attempt. Only then are operators measured. */
export type Watch = (query: LiveQuery) => void;

export interface RunOptions {
  readonly watch?: Watch;
  /** It is part of an action that is watched as a whole. */
  readonly isPart?: boolean;
  /** The caller keeps every batch anyway, so partitions need not wait for their turn. */
  readonly keepsAll?: boolean;
  readonly signal?: AbortSignal;
  /** Drops the batches given so far. With it, a query whose worker dies can run again after it has given some. */
  readonly startOver?: () => void;
}

export interface Backend {
  readonly progress: Observable<Progress>;
  open(request: ReadRequest, settings: Settings): Promise<Table>;
  openStream(request: ReadRequest, settings: Settings): Promise<StreamTable>;
  detectFormat(paths: readonly string[], settings: Settings): Promise<string>;
  /** Runs only as fast as it is iterated, and stops when the iteration does. */
  run(plan: Plan, settings: Settings, options: RunOptions): AsyncIterable<Batch>;
  write(plan: Plan, request: WriteRequest, settings: Settings, watch?: Watch): Promise<WriteResult>;
  /** Keeps a plan's rows until the table is released. Its fields may have other names. */
  checkpoint(plan: Plan, settings: Settings, watch?: Watch): Promise<Table>;
  startStream(plan: Plan, request: StreamRequest, settings: Settings, watch?: Watch): Promise<RunningStream>;
  explain(plan: Plan, settings: Settings): Promise<string>;
  /** Stops streams after their epoch, cancels what else is running, and frees all threads. */
  stop(): Promise<void>;
}

export function checkBounded(plan: Plan): void {
  if (isStreaming(plan))
    throw new SluiceError(
      'UNSUPPORTED_ON_STREAM',
      'This frame is a stream, and has no last row. Run it with writeStream.',
    );
}
