// Rows in order of play, each with the time at which it is due as a last column. They are on disk if they are many.

import { type Batch, byteSize, selectColumns } from '../../src/compute/batch.js';
import { concatRows, sliceRows } from '../../src/compute/concat.js';
import type { Settings } from '../../src/settings.js';
import { SpillFile } from '../../src/storage/spill-file.js';
import type { DataType } from '../../src/types/data-type.js';

/** Of the budget. */
const IN_MEMORY = 1 / 8;

interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly lastDue: number;
  readonly load: () => Batch;
}

const dueTimes = ({ columns }: Batch): Float64Array => columns[columns.length - 1].values as Float64Array;

/** How many of the first items pass a test that, once failed, stays so. */
function countWhile(length: number, test: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (test(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export class Reel {
  length = 0;
  private readonly stretches: Stretch[] = [];
  private bytes = 0;
  private file: SpillFile | undefined;
  private recent: { readonly stretch: Stretch; readonly rows: Batch } | undefined;

  constructor(
    private readonly types: readonly DataType[],
    private readonly settings: Settings,
  ) {}

  add(batch: Batch): void {
    this.bytes += byteSize(batch);
    const load = this.bytes > IN_MEMORY * this.settings.memoryBytes ? this.spill(batch) : keeping(batch);
    this.stretches.push({
      start: this.length,
      end: (this.length += batch.length),
      lastDue: dueTimes(batch)[batch.length - 1],
      load,
    });
  }

  /** Zero after the last row. */
  dueAt(row: number): number {
    const stretch = this.stretches.at(this.stretchOf(row));
    return stretch ? dueTimes(this.rowsOf(stretch))[row - stretch.start] : 0;
  }

  /** How many rows are due by this time. */
  dueBy(time: number): number {
    const { stretches } = this;
    const stretch = stretches.at(countWhile(stretches.length, (index) => stretches[index].lastDue <= time));
    if (!stretch) return this.length;
    const times = dueTimes(this.rowsOf(stretch));
    return stretch.start + countWhile(times.length, (row) => times[row] <= time);
  }

  read(from: number, to: number, positions: readonly number[]): Batch {
    const parts = this.stretches.slice(this.stretchOf(from), this.stretchOf(to - 1) + 1).map((stretch) => {
      const start = Math.max(from, stretch.start);
      return sliceRows(
        selectColumns(this.rowsOf(stretch), positions),
        start - stretch.start,
        Math.min(to, stretch.end) - start,
      );
    });
    return concatRows(
      positions.map((position) => this.types[position]),
      parts,
    );
  }

  close(): void {
    this.file?.close();
  }

  private spill(batch: Batch): () => Batch {
    const file = (this.file ??= new SpillFile(this.settings.spillFolder));
    const block = file.append(batch);
    return () => file.read(block, this.types);
  }

  private stretchOf(row: number): number {
    return countWhile(this.stretches.length, (index) => this.stretches[index].end <= row);
  }

  private rowsOf(stretch: Stretch): Batch {
    if (this.recent?.stretch !== stretch) this.recent = { stretch, rows: stretch.load() };
    return this.recent.rows;
  }
}

const keeping = (batch: Batch) => (): Batch => batch;
