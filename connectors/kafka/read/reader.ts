import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Batch, pieces } from '../../../src/compute/batch.js';
import type { ScanRequest } from '../../../src/plan/connector.js';
import type { PartitionBatch, PartReader, StreamReadContext } from '../../../src/plan/stream-connector.js';
import { partitionName } from '../client/wire.js';
import type { LogSlice } from '../records/log-slice.js';
import { RecordIndex } from '../records/record-index.js';
import type { Rows } from './columns.js';
import { rowDecoder } from './decode-rows.js';
import { type Cursor, Fetcher, unreadable } from './fetcher.js';
import type { ReadConfig } from './options.js';
import type { OffsetRange } from './position.js';

/** One task's share of an epoch. */
export interface Part {
  readonly config: ReadConfig;
  readonly ranges: readonly OffsetRange[];
}

/** The most memory that is held between epochs, for what was fetched past the end of one. */
const CARRIED_BYTES = 48 << 20;

interface Machinery {
  readonly fetcher: Fetcher;
  readonly index: RecordIndex;
  readonly decode: (rows: Rows) => Batch;
}

export class KafkaReader implements PartReader<Part> {
  private machinery: Machinery | undefined;
  private carried = new Map<string, Cursor>();
  private closed = false;

  constructor(
    private readonly scan: ScanRequest,
    private readonly context: StreamReadContext,
  ) {}

  async *read({ config, ranges }: Part): AsyncGenerator<PartitionBatch> {
    if (this.isClosed()) return;
    const machinery = (this.machinery ??= {
      fetcher: new Fetcher(config),
      index: new RecordIndex(config.skipTombstones),
      decode: rowDecoder(config, this.scan, this.context),
    });
    const cursors = ranges.map((range) => this.resume(range));
    this.carried.clear();
    const fetchMore = (): Promise<void> | undefined =>
      cursors.some(({ next, range }) => next < range.to) ? machinery.fetcher.advance(cursors) : undefined;
    try {
      let round = fetchMore();
      do {
        await round;
        round = fetchMore();
        // Its failure is met at the next await, unless the reading has ended by then.
        round?.catch(() => undefined);
        // Lets the request leave, so that the broker works while we decode.
        if (round) await nextTurn();
        for (const cursor of cursors) yield* this.drain(cursor, machinery);
      } while (round);
    } catch (error) {
      if (!this.isClosed()) throw error;
    }
    this.carry(cursors);
  }

  close(): void {
    this.closed = true;
    this.machinery?.fetcher.close();
  }

  private isClosed(): boolean {
    return this.closed;
  }

  private resume(range: OffsetRange): Cursor {
    const last = this.carried.get(partitionName(range));
    const continues = last?.range.id === range.id && last.range.to === range.from;
    return continues ? { ...last, range } : { range, next: range.from, slices: [] };
  }

  private carry(cursors: readonly Cursor[]): void {
    // A slice keeps the whole response that it came in.
    const held = new Set<ArrayBufferLike>();
    let bytes = 0;
    for (const cursor of cursors) {
      for (const { buffer } of cursor.slices.map((slice) => slice.bytes)) {
        if (!held.has(buffer)) bytes += buffer.byteLength;
        held.add(buffer);
      }
      if (bytes <= CARRIED_BYTES && !this.closed) this.carried.set(partitionName(cursor.range), cursor);
    }
  }

  /** Decodes what has been fetched of a range. */
  private *drain({ range, slices }: Cursor, { index, decode }: Machinery): Generator<PartitionBatch> {
    const { batchRows } = this.context.settings;
    const { topic, partition } = range;
    for (let more = true; more;) {
      index.clear();
      more = !fill(index, slices, range, batchRows);
      for (const [start, count] of pieces(index.count, batchRows)) {
        const batch = decode({ topic, partition, index, start, count });
        if (batch.length > 0) yield { partition: partitionName(range), batch };
      }
    }
  }
}

/** It is false if the index filled up first. */
function fill(index: RecordIndex, slices: LogSlice[], range: OffsetRange, maxRows: number): boolean {
  for (let slice = slices.at(0); slice; slice = slices.at(0)) {
    try {
      if (!slice.readInto(index, range.to, maxRows)) return false;
    } catch (error) {
      throw unreadable(range, slice.position, error);
    }
    if (slice.position < slice.end) break;
    slices.shift();
  }
  return true;
}
