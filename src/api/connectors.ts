// The interfaces behind which a user's own connector stands. They speak in Arrow and plain rows, so that the engine's
// own interfaces can change. All their methods are called on the calling thread.
import type { RecordBatch, Table } from 'apache-arrow';
import type { OutputMode } from '../plan/stream-connector.js';
import type { Schema, SchemaLike } from './schema.js';

/** Some rows, as `createDataFrame` takes them: Arrow, or an array of objects or tuples. */
export type Chunk = RecordBatch | Table | readonly object[];

/** The next chunk is asked for only when the query can take it. A query that ends early ends the iteration. */
export type Chunks = Iterable<Chunk> | AsyncIterable<Chunk>;

export interface ScanContext {
  /** The columns that the query uses. Others may be left out. */
  readonly columns: readonly string[];
}

/** A bounded input, for `session.read.source`. */
export interface Source<Given extends SchemaLike = SchemaLike> {
  /** For plans and errors. */
  readonly name: string;
  readonly schema: Given;
  /** Is called each time a query scans it. */
  read(context: ScanContext): Chunks;
}

/** An input that grows, for `session.readStream.source`. An offset is a whole number that grows by about one a row. */
export interface StreamSource<Given extends SchemaLike = SchemaLike> {
  /** A checkpoint knows the source by this. */
  readonly name: string;
  readonly schema: Given;
  /** Where a query with no checkpoint starts. The default is 0. */
  start?(): number | Promise<number>;
  /** The offset after the last row that there is now. */
  end(): number | Promise<number>;
  /** The rows from one offset up to another. After a crash it is asked again, and must give the same rows. */
  read(from: number, to: number, context: ScanContext): Chunks;
  /** The rows before this offset will not be asked for again. */
  commit?(offset: number): void | Promise<void>;
  /** The query has ended. */
  close?(): void | Promise<void>;
}

export interface WriteContext {
  readonly schema: Schema;
  /** For a stream. The id is the same in every run on one checkpoint. */
  readonly stream?: { readonly id: string; readonly mode: OutputMode };
}

/** No call overlaps another. A bounded write is one epoch, whose number is 0. */
export interface SinkWriter {
  /** The last epoch that was committed under the stream's id. With it, no epoch is given twice. */
  readonly lastEpoch?: number;
  write(batch: RecordBatch, epoch: number): unknown;
  /** Makes the epoch's rows durable, in one step with its number. A stream skips epochs with no rows. */
  commit(epoch: number): unknown;
  /** Comes last, whatever has happened. It drops what is not committed. */
  close?(): unknown;
}

/** An output, for `write.sink` and `writeStream.sink`. */
export interface Sink {
  /** For plans, errors and checkpoints. */
  readonly name: string;
  open(context: WriteContext): SinkWriter | Promise<SinkWriter>;
}
