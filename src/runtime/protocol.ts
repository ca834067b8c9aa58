// The messages between threads. Host 0 is the calling thread, which drives queries; the others are its workers.
import type { MessagePort } from 'node:worker_threads';
import type { Sample } from '../compute/key-samples.js';
import { type ErrorCode, type ErrorPlace, messageOf, SluiceError } from '../errors.js';
import type { Packet, Reply } from '../operators/channel.js';
import type { Stage } from '../plan/physical/stages.js';
import { isStackOverflow, tooDeep } from '../plan/sql-position.js';
import type { Settings } from '../settings.js';
import type { MalformedRows } from './malformed-rows.js';
import type { Budget } from './memory-budget.js';
import type { EpochOrder, EpochReport, StreamSpec } from './streaming/messages.js';

export const DRIVER = 0;

export interface QuerySpec {
  readonly id: number;
  readonly stages: readonly Stage[];
  readonly threads: number;
  readonly settings: Settings;
  readonly budget: Budget;
  /** What each partition of each scan reads. */
  readonly parts: readonly (readonly unknown[])[];
  /** Lets the tasks that feed the result run far ahead. */
  readonly keepsAll: boolean;
  readonly stream?: StreamSpec;
  /** The meters of all its steps, if anybody watches it. */
  readonly readings?: Float64Array;
}

export interface ReadCounts {
  rows: number;
  bytes: number;
  malformed?: MalformedRows;
}

/** A channel's packet or reply, a sample of sort keys, or a stream's order or report, on its way to a mailbox. */
export interface Envelope {
  readonly kind: 'envelope';
  readonly query: number;
  readonly mailbox: string;
  readonly content: Packet | Reply | Sample | EpochOrder | EpochReport;
}

export type ToWorker =
  | Envelope
  | { readonly kind: 'peer'; readonly host: number; readonly port: MessagePort }
  | { readonly kind: 'start'; readonly spec: QuerySpec }
  | { readonly kind: 'stop'; readonly query: number };

export type Report =
  /** What the worker has read so far. After `stopped`, it touches nothing of the query again. */
  | {
      readonly kind: 'progress' | 'stopped';
      readonly query: number;
      readonly host: number;
      readonly counts: ReadCounts;
    }
  | { readonly kind: 'failed'; readonly query: number; readonly error: PackedError };

export type ToDriver = Envelope | Report;

export interface PackedError {
  readonly code: ErrorCode;
  readonly message: string;
  readonly place: ErrorPlace;
  readonly stack: string | undefined;
}

/** Anything else that a task throws is a fault of ours, or memory running out. */
export function asSluiceError(error: unknown): SluiceError {
  if (error instanceof SluiceError) return error;
  if (isStackOverflow(error)) return tooDeep();
  const outOfMemory =
    error instanceof RangeError && /allocation failed|invalid typed array length/i.test(error.message);
  const wrapped = outOfMemory
    ? new SluiceError('LIMIT_EXCEEDED', 'The query ran out of memory. Lower sluice.memory, so that it spills sooner.', {
        cause: error,
      })
    : new SluiceError('INTERNAL_ERROR', `Sluice failed unexpectedly: ${messageOf(error)}`, { cause: error });
  if (error instanceof Error) wrapped.stack = error.stack;
  return wrapped;
}

/** `postMessage` would drop an error's class and code. */
export function packError(error: unknown): PackedError {
  const { code, message, place, stack } = asSluiceError(error);
  return { code, message, place, stack };
}

export function unpackError({ code, message, place, stack }: PackedError): SluiceError {
  return Object.assign(new SluiceError(code, message, { place }), { stack });
}

/** The host of a task. The stages' first partitions are spread, since many stages have only one. */
export function hostOf({ threads }: QuerySpec, stage: Stage, task: number): number {
  return threads === 1 || stage.onDriver ? DRIVER : 1 + ((stage.id + task) % threads);
}
