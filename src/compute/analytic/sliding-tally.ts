// Percentiles and modes of every frame. Their states are as large as a frame, so merging those would be quadratic.
// Here one tally follows the frames. It is a binary tree whose leaves are the distinct values in order.
import type { Vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import { sortedValues, valueOrder } from '../sort.js';
import { type Frames, slide } from './frames.js';
import { NO_ROW } from './positions.js';

export class SlidingTally {
  /** The leaf of each row, and a row of each leaf. */
  private readonly leaves: Int32Array;
  private readonly rows: number[] = [];
  private readonly firstLeaf: number;
  /** For each node, of the counts below it: their sum, and the greatest. The root is 1, and `2n` is the first child of `n`. */
  private readonly totals: Float64Array;
  private readonly peaks: Float64Array;

  /** Without weights, each value counts once. */
  constructor(
    private readonly values: Vector,
    private readonly weights?: Vector,
  ) {
    const compare = valueOrder(values);
    this.leaves = new Int32Array(values.length);
    for (const row of sortedValues(values)) {
      if (this.rows.length === 0 || compare(row, this.rows[this.rows.length - 1]) !== 0) this.rows.push(row);
      this.leaves[row] = this.rows.length - 1;
    }
    this.firstLeaf = 2 ** (32 - Math.clz32(this.rows.length));
    this.totals = new Float64Array(2 * this.firstLeaf);
    this.peaks = new Float64Array(2 * this.firstLeaf);
  }

  /** Visits each frame while the tally is of its rows. */
  follow(frames: Frames, visit: (frame: number) => void): void {
    slide(
      frames,
      (row) => this.count(row, 1),
      (row) => this.count(row, -1),
      visit,
    );
  }

  get total(): number {
    return this.totals[1];
  }

  /** A row that has the value of this rank, counted from 1. */
  rowOfRank(rank: number): number {
    let node = 1;
    for (let left = rank; node < this.firstLeaf;) {
      node *= 2;
      if (this.totals[node] < left) left -= this.totals[node++];
    }
    return this.rows[node - this.firstLeaf];
  }

  /** A row that has the most frequent value, or the least or greatest of several. */
  rowOfMode(ofEquals: 'min' | 'max'): number {
    if (this.total === 0) return NO_ROW;
    let node = 1;
    while (node < this.firstLeaf) {
      const favoured = 2 * node + (ofEquals === 'max' ? 1 : 0);
      node = this.peaks[favoured] === this.peaks[node] ? favoured : favoured ^ 1;
    }
    return this.rows[node - this.firstLeaf];
  }

  private count(row: number, sign: 1 | -1): void {
    const { totals, peaks, values, weights } = this;
    if (!isValid(values.validity, row) || !isValid(weights?.validity ?? null, row)) return;
    let node = this.firstLeaf + this.leaves[row];
    peaks[node] = totals[node] += sign * (weights?.values[row] ?? 1);
    for (node >>= 1; node > 0; node >>= 1) {
      totals[node] = totals[2 * node] + totals[2 * node + 1];
      peaks[node] = Math.max(peaks[2 * node], peaks[2 * node + 1]);
    }
  }
}
