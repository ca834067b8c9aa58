// What the engine knows of unbounded inputs and outputs. An epoch is a micro-batch: the input between two positions.

import type { Batch } from '../compute/batch.js';
import type { Settings } from '../settings.js';
import type { Field } from '../types/data-type.js';
import { parseFields } from '../types/ddl.js';
import type { OpenContext, Options, ReadRequest, ScanRequest, Table } from './connector.js';

/** An opened stream. `bytes` stands for how much is expected, and decides how many threads it gets. */
export interface StreamTable<Handle = unknown> extends Table<Handle> {
  /** What is read, such as `kafka trips`. A checkpoint knows its sources by this, so it holds no address or secret. */
  readonly identity: string;
  /** The user's limit on the rows of an epoch. */
  readonly maxRows?: number;
}

export function isStreamTable(table: Table): table is StreamTable {
  return 'identity' in table;
}

/** One ordered part of an input, with an event time of its own. */
export interface PartitionStatus {
  readonly name: string;
  /** How much of it the epoch takes, and how much is then left: in rows where that is known, and else in files. */
  readonly taken: number;
  readonly lag: number;
}

export interface Advance<Position> {
  /** Where the epoch ends. An epoch is run only if this differs, as JSON, from where it starts. */
  readonly position: Position;
  /** Every partition, also those with nothing new. */
  readonly partitions: readonly PartitionStatus[];
  /** Set if `position` is the end: the one that `freeze` fixed, or that of a bounded input. */
  readonly end?: 'frozen' | 'exhausted';
}

/** The driver's view of an input, for one run of one query. Positions are JSON, and are stored in checkpoints. */
export interface Feed<Position = unknown, Part = unknown> {
  /** Called first, with the last logged position if there is one. Gives that, or else where a new query starts. */
  start(stored: Position | undefined): Position | Promise<Position>;
  /** Looks how far the next epoch can go, taking about `maxRows` at the most. It does not wait for input. */
  poll(from: Position, maxRows: number): Advance<Position> | Promise<Advance<Position>>;
  /** Settles when there may be something after `from`, and after `millis` at the latest. It never rejects. */
  wait(from: Position, millis: number): Promise<void>;
  /** From now on, `poll` goes no further than what is available at this moment. */
  freeze(): void | Promise<void>;
  /**
   * Exactly `count` parts, as plain data, that hold the rows between two positions. The positions may come from the
   * log of an earlier run, and the rows must be the same then. It is called once for each scan of the input.
   */
  split(from: Position, to: Position, scan: ScanRequest, count: number): Part[] | Promise<Part[]>;
  /** Everything before this position is committed. */
  committed?(position: Position): void;
  close(): void | Promise<void>;
}

/** What a dead-letter sink is given. */
export const BAD_ROW_FIELDS: readonly Field[] = parseFields(
  'key BINARY, value BINARY, source_topic STRING, source_partition INT, source_offset BIGINT, reason STRING',
);

export interface StreamReadContext {
  readonly settings: Settings;
  /** Takes malformed messages, as rows of `BAD_ROW_FIELDS`. Without it, one is an error. */
  readonly reject?: (rows: Batch) => void;
}

/** One task's reader. It lives as long as the query, so it can keep its connections and its compiled loops. */
export interface PartReader<Part = unknown> {
  /** Each batch is of one partition, and the rows of a partition come in order. */
  read(part: Part): Iterable<PartitionBatch> | AsyncIterable<PartitionBatch>;
  /** It may be called while `read` waits, which should then end. */
  close?(): void;
}

export interface PartitionBatch {
  readonly partition: string;
  readonly batch: Batch;
}

export interface FeedContext {
  readonly settings: Settings;
  /** The same in every run on one checkpoint. */
  readonly queryId: string;
  readonly queryName: string | undefined;
  /** Aborts when the query is told to stop. Whatever is being tried again should then give up. */
  readonly signal: AbortSignal;
}

/** The handle stays on the calling thread, so it may hold anything. */
export interface StreamSource<Handle = unknown, Position = unknown, Part = unknown> {
  open(request: ReadRequest, context: OpenContext): StreamTable<Handle> | Promise<StreamTable<Handle>>;
  feed(handle: Handle, context: FeedContext): Feed<Position, Part> | Promise<Feed<Position, Part>>;
  /** Runs on a worker. */
  reader(scan: ScanRequest, context: StreamReadContext): PartReader<Part>;
}

/** The option `input` of the format `rows`: an Observable or an iterable. */
export interface PushedInput {
  readonly rows: object;
  toBatch(rows: readonly unknown[]): Batch;
}

/** The option `input` of the format `replay`. */
export interface ReplayInput {
  readonly fields: readonly Field[];
  /** The position of the event time. */
  readonly time: number;
  read(): AsyncIterable<Batch>;
}

/** The option `input` of the format `custom`: a stream of the user's own, whose positions are offsets. */
export interface CustomStreamInput {
  readonly name: string;
  readonly fields: readonly Field[];
  start(): Promise<number>;
  end(): Promise<number>;
  read(from: number, to: number, scan: ScanRequest): AsyncIterable<Batch>;
  commit(offset: number): Promise<void>;
  close(): Promise<void>;
}

export type OutputMode = 'append' | 'update' | 'complete';

export interface StreamWriteRequest {
  readonly format: string;
  readonly path?: string;
  readonly options: Options;
}

export interface SinkContext extends FeedContext {
  /** Tells the sinks of one query apart: `output`, `late` or `bad`. */
  readonly role: string;
  /** Whether the query has a checkpoint, and so may be run again under its id. */
  readonly durable: boolean;
}

/** Takes a query's output on the calling thread, one epoch after another. No call overlaps another. */
export interface EpochWriter {
  /**
   * The last epoch that an earlier run of this query committed here. The engine never gives it that one again, or one
   * before it. `undefined` if there is none, or if the sink cannot know, in which case it may get an epoch twice.
   */
  readonly lastEpoch?: number;
  write(batch: Batch, epoch: number): void | Promise<void>;
  /** Makes the epoch's rows and its number durable, in one step. An epoch with no rows is skipped, except in complete mode. */
  commit(epoch: number): void | Promise<void>;
  /** Called between epochs at least once a second, and with `last` before a clean end: for a sink that holds rows back. */
  publish?(last: boolean): void | Promise<void>;
  /** Drops what is not committed. */
  close(): void | Promise<void>;
}

/** A sink whose options are checked, and which has touched nothing yet. */
export interface SinkPlan {
  /** Where it writes, for a checkpoint to remember. It holds no address or secret. */
  readonly identity: string;
  open(context: SinkContext): EpochWriter | Promise<EpochWriter>;
}

export interface StreamSink {
  plan(request: StreamWriteRequest, fields: readonly Field[], mode: OutputMode): SinkPlan;
}
