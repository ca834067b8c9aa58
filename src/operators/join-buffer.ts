// The rows that one side of a join of two streams is holding, in indexed segments. As stored, a row is its id, whether
// it has matched, its keys, and then its columns.

import { allocate, type Batch, byteSize, selectColumns, type Vector, vector } from '../compute/batch.js';
import { fullBitmap, getBit, validityWhere } from '../compute/bitmap.js';
import { concatRows } from '../compute/concat.js';
import { keepRows } from '../compute/evaluate.js';
import { JoinIndex } from '../compute/keys/join-index.js';
import { KeyShape } from '../compute/keys/key-table.js';
import { identityRows, takeRows } from '../compute/take.js';
import { BOOLEAN } from '../types/data-type.js';
import { Deadlines } from './deadlines.js';
import { type Holding, ID_COLUMNS, type StateLog } from './state.js';

export const FIRST_JOIN_KEY = ID_COLUMNS + 1;

/** Segments are merged up to this size. Larger ones would make dropping their oldest rows costly. */
const SEGMENT_ROWS = 1 << 16;

export interface Segment {
  readonly rows: Batch;
  readonly keys: Batch;
  /** The side's own columns. */
  readonly data: Batch;
  readonly index: JoinIndex;
  readonly earliest: readonly number[];
  /** Whether each row has matched, which may be newer than what `rows` says. */
  readonly matched: Uint8Array;
  /** What the log says of each row: 0 or 1 for whether it has matched, or `UNLOGGED`. */
  readonly logged: Uint8Array;
}

const UNLOGGED = 2;

export class JoinBuffer implements Holding {
  segments: Segment[] = [];
  private readonly arrived: Batch[] = [];

  constructor(
    private readonly shape: KeyShape,
    /** Over the side's own columns. */
    private readonly deadlines: Deadlines,
    private readonly log: StateLog | undefined,
  ) {}

  get size(): number {
    return this.batches.reduce((total, { length }) => total + length, 0);
  }

  /** The rows twice, since segments are merged by copying, and their index. */
  get bytes(): number {
    return this.batches.reduce(
      (total, rows) => total + 2 * byteSize(rows) + (32 + 8 * this.shape.width) * rows.length,
      0,
    );
  }

  private get batches(): Batch[] {
    return [...this.segments.map(({ rows }) => rows), ...this.arrived];
  }

  restore(rows: Batch): void {
    const matched = Uint8Array.from({ length: rows.length }, (_, row) => getBit(rows.columns[ID_COLUMNS].values, row));
    this.segments.push(this.segment(rows, matched, matched.slice()));
  }

  all(): Batch[] {
    return this.segments.map(stored);
  }

  add(ids: readonly Vector[], keys: Batch, data: Batch): void {
    const { length } = data;
    const unmatched = vector(BOOLEAN, length, allocate('bit', length));
    this.arrived.push({ length, columns: [...ids, unmatched, ...keys.columns, ...data.columns] });
  }

  /** Makes a segment of the rows that have arrived since the last call. It is not yet among `segments`. */
  takeArrived(): Segment | undefined {
    if (this.arrived.length === 0) return undefined;
    const rows = joined(this.arrived.splice(0));
    return this.segment(rows, new Uint8Array(rows.length), new Uint8Array(rows.length).fill(UNLOGGED));
  }

  /** Forgets the rows that the watermark has closed, and gives those among them that never matched. */
  expire(watermark: number): Batch[] {
    const unmatched: Batch[] = [];
    this.segments = this.segments.flatMap((segment) => {
      if (!this.deadlines.closesAny(segment.earliest, watermark)) return [segment];
      const { rows, data, matched, logged } = segment;
      const { open, closed } = this.deadlines.split(data, watermark);
      unmatched.push(
        takeRows(
          data,
          closed.filter((row) => matched[row] === 0),
        ),
      );
      this.log?.remove(
        takeRows(
          selectColumns(rows, [0, 1]),
          closed.filter((row) => logged[row] !== UNLOGGED),
        ),
      );
      const kept = (flags: Uint8Array): Uint8Array => Uint8Array.from(open, (row) => flags[row]);
      return open.length > 0 ? [this.segment(takeRows(rows, open), kept(matched), kept(logged))] : [];
    });
    return unmatched;
  }

  /** Logs the new and the newly matched rows, and merges small segments. */
  settle(): void {
    const { log, segments } = this;
    for (const segment of segments) {
      const { matched, logged } = segment;
      if (!log || Buffer.compare(matched, logged) === 0) continue;
      log.put(
        keepRows(
          stored(segment),
          identityRows(matched.length).filter((row) => matched[row] !== logged[row]),
        ),
      );
      logged.set(matched);
    }
    while (segments.length > 1) {
      const pair = segments.slice(-2);
      const [older, newer] = pair.map(({ rows }) => rows.length);
      if (older > 2 * newer || older + newer > SEGMENT_ROWS) break;
      const both = (name: 'matched' | 'logged'): Uint8Array =>
        new Uint8Array(Buffer.concat(pair.map((segment) => segment[name])));
      segments.splice(-2, 2, this.segment(joined(pair.map(({ rows }) => rows)), both('matched'), both('logged')));
    }
  }

  private segment(rows: Batch, matched: Uint8Array, logged: Uint8Array): Segment {
    const { length, columns } = rows;
    const dataAt = FIRST_JOIN_KEY + this.shape.types.length;
    const keys = { length, columns: columns.slice(FIRST_JOIN_KEY, dataAt) };
    const data = { length, columns: columns.slice(dataAt) };
    return {
      rows,
      keys,
      data,
      matched,
      logged,
      index: new JoinIndex(this.shape, [keys], length),
      earliest: this.deadlines.earliest(data),
    };
  }
}

function joined(batches: readonly Batch[]): Batch {
  return concatRows(
    batches[0].columns.map(({ type }) => type),
    batches,
  );
}

function stored({ rows: { length, columns }, matched }: Segment): Batch {
  const bits = validityWhere(length, (row) => matched[row] === 1) ?? fullBitmap(length);
  return { length, columns: columns.with(ID_COLUMNS, vector(BOOLEAN, length, bits)) };
}
