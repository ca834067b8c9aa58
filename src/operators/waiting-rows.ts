// The rows that a user's function has not seen yet, since the watermark has not passed them. As stored, a row is its id
// and then its columns. Here the id comes last, so that formulas over the input can read the rows.

import { type Batch, byteSize, type Vector } from '../compute/batch.js';
import { concatRows, slices } from '../compute/concat.js';
import { keepRows } from '../compute/evaluate.js';
import type { DataType } from '../types/data-type.js';
import { Deadlines } from './deadlines.js';
import { type Holding, ID_COLUMNS, type StateLog } from './state.js';

export class WaitingRows implements Holding {
  size = 0;
  bytes = 0;
  private batches: Batch[] = [];

  constructor(
    /** Of the input and the id. */
    private readonly types: readonly DataType[],
    private readonly deadlines: Deadlines,
    private readonly log: StateLog | undefined,
  ) {}

  restore(rows: Batch): void {
    this.keep(rotated(rows, ID_COLUMNS));
  }

  all(): Batch[] {
    return this.batches.map(stored);
  }

  add({ length, columns }: Batch, ids: readonly Vector[]): void {
    const rows = { length, columns: [...columns, ...ids] };
    this.keep(rows);
    this.log?.put(stored(rows));
  }

  /** Gives up the rows that the watermark has passed. */
  release(watermark: number): Batch[] {
    const [all, ready] = [concatRows(this.types, this.batches), new Array<Batch>()];
    [this.batches, this.size, this.bytes] = [[], 0, 0];
    for (const rows of slices(all, PIECE_ROWS)) {
      const { open, closed } = this.deadlines.split(rows, watermark);
      this.keep(keepRows(rows, open));
      ready.push(keepRows(rows, closed));
    }
    for (const rows of ready) this.log?.remove(stored(rows));
    return ready;
  }

  private keep(rows: Batch): void {
    this.batches.push(rows);
    this.size += rows.length;
    // Releasing holds them three times over.
    this.bytes += 3 * byteSize(rows);
  }
}

const PIECE_ROWS = 1 << 16;

function rotated({ length, columns }: Batch, at: number): Batch {
  return { length, columns: [...columns.slice(at), ...columns.slice(0, at)] };
}

const stored = (rows: Batch): Batch => rotated(rows, rows.columns.length - ID_COLUMNS);
