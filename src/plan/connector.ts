// What the engine knows of formats and systems. Handles and parts are plain data, since they go to other threads.
import type { BatchMemory } from '../compute/batch-memory.js';
import type { BatchWriter } from '../compute/batch-writer.js';
import type { Batch, Vector } from '../compute/batch.js';
import type { Datum } from '../compute/datum.js';
import type { Zone } from '../compute/time/zone.js';
import type { Settings } from '../settings.js';
import type { DataType, Field } from '../types/data-type.js';
import type { StreamSink, StreamSource } from './stream-connector.js';

/** Most values are text, numbers or booleans. A connector checks its own. */
export type Options = Readonly<Record<string, unknown>>;

export interface ReadRequest {
  readonly format: string;
  readonly paths: readonly string[];
  readonly options: Options;
  /** The schema that the user gave, if any. */
  readonly fields?: readonly Field[];
}

/** An opened input. */
export interface Table<Handle = unknown> {
  readonly format: string;
  /** What a printed plan calls it. */
  readonly label: string;
  readonly fields: readonly Field[];
  /** Its size as stored. Reading all of it reports this many bytes in all. */
  readonly bytes: number;
  /** About how much larger it is once decompressed. */
  readonly expansion: number;
  /** How many rows it has, if that is known without reading them. */
  readonly rows?: number;
  /** The most parts that it is worth splitting into. */
  readonly maxParts: number;
  /** How many the user has asked for, if any. */
  readonly parts?: number;
  /** The paths of the files that it reads, if any. */
  readonly files?: readonly string[];
  /** Set if its parts are no plain data, and so must be read on the calling thread. */
  readonly onDriver?: boolean;
  readonly handle: Handle;
  /** For a cache whose rows are not freed with this object. */
  release?(): void;
  /** Keeps it from being freed until the result is called. It throws if that is too late. */
  retain?(): () => void;
}

/** A condition on one of a scan's columns. A source may use it to skip data; the engine still tests every row. */
export type Predicate =
  | { readonly column: number; readonly test: 'isnull' | 'isnotnull' }
  | { readonly column: number; readonly test: '<' | '<=' | '>' | '>='; readonly value: NonNullable<Datum> }
  | { readonly column: number; readonly test: 'in'; readonly values: readonly NonNullable<Datum>[] };

export interface ScanRequest {
  /** The columns to read, and their positions in the table. */
  readonly fields: readonly Field[];
  readonly positions: readonly number[];
  readonly predicates: readonly Predicate[];
}

export interface OpenContext {
  readonly settings: Settings;
  /** Says how much data is coming, so that workers can start while the source reads its metadata. */
  expect(bytes: number): void;
  /** Scans a table on the workers: for a source that must see its data to know its schema. */
  collect(table: Table): Promise<Batch[]>;
  /** Sorts any number of rows by some of their columns, beneath the memory budget. Equal rows keep their order. */
  readonly sort: (
    batches: Iterable<Batch> | AsyncIterable<Batch>,
    types: readonly DataType[],
    by: readonly number[],
  ) => AsyncIterable<Batch>;
  /** Makes a table of any number of rows. */
  keep(batches: AsyncIterable<Batch>, fields: readonly Field[]): Promise<Table>;
}

export interface ReadContext {
  readonly settings: Settings;
  /** Where values may go, if the source makes each batch only when it is asked for. */
  readonly memory?: BatchMemory;
  /** Reports stored bytes that were read or skipped. */
  readonly advance: (bytes: number) => void;
  /** Reports malformed rows, what became of them, and the error that one would have been. A stream has no such count. */
  readonly countMalformed?: (rows: number, outcome: string, example: string) => void;
}

export interface Source<Handle = unknown, Part = unknown> {
  open(request: ReadRequest, context: OpenContext): Table<Handle> | Promise<Table<Handle>>;
  /** Exactly `count` parts, which in order hold the table's rows in order. */
  split(handle: Handle, scan: ScanRequest, count: number, settings: Settings): Part[];
  /** Batches of at most `settings.batchRows` rows. The engine asks for one only when it can take it; it ignores an empty one. */
  read(part: Part, scan: ScanRequest, context: ReadContext): Iterable<Batch> | AsyncIterable<Batch>;
}

/** The option `input` of the format `custom`: a source of the user's own. */
export interface CustomInput {
  readonly name: string;
  readonly fields: readonly Field[];
  read(scan: ScanRequest): AsyncIterable<Batch>;
}

export type SaveMode = 'error' | 'overwrite' | 'append' | 'ignore';

export interface WriteRequest {
  readonly format: string;
  readonly path: string;
  readonly mode: SaveMode;
  /** The columns whose values name the folders that rows go to. */
  readonly partitionBy?: readonly string[];
  readonly options: Options;
}

/** A write under way. Nothing that its writers write can be seen before `commit`. */
export interface Transaction<Handle = unknown> {
  readonly handle: Handle;
  commit(): void;
  abort(): void;
  /** A writer's failure, as the user should see it. */
  explain(error: unknown): unknown;
}

export interface Sink<Handle = unknown> {
  /** `undefined` if the mode says that there is nothing to do. */
  begin(
    request: WriteRequest,
    fields: readonly Field[],
    settings: Settings,
    filesRead?: () => readonly string[],
  ): Transaction<Handle> | undefined;
  writer(handle: Handle, partition: number, settings: Settings): Promise<BatchWriter>;
}

/** Finds connectors by format. */
export interface Connectors {
  source(format: string): Promise<Source>;
  sink(format: string): Promise<Sink>;
  streamSource(format: string): Promise<StreamSource>;
  streamSink(format: string): Promise<StreamSink>;
  detectFormat(paths: readonly string[]): Promise<string>;
  /** Makes a STRING of each row. */
  jsonEncoder(fields: readonly Field[], zone: Zone): (batch: Batch) => Vector;
}

/** Makes the text of a header, if the format has one, and of each batch. */
export type TextFormat = (
  fields: readonly Field[],
  zone: Zone,
) => { header?: Uint8Array; lines(batch: Batch): Uint8Array };

export type TextFormats = Readonly<Record<'csv' | 'json', TextFormat>>;
