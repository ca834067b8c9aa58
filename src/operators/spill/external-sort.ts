// A stable sort of more rows than fit in memory. Each memoryful is sorted and written as a run, and the runs are merged.

import { type Batch, byteSize, overheadOf, pieces } from '../../compute/batch.js';
import { bucketSort } from '../../compute/bucket-sort.js';
import { concatRows, sliceRows, slices } from '../../compute/concat.js';
import { keepRows } from '../../compute/evaluate.js';
import { Sorter } from '../../compute/sort.js';
import type { Allowance, Scratch, Spool } from './memory.js';

/** How many runs are merged at once. More take several passes. */
const FAN_IN = 32;

const MIN_PIECE_ROWS = 64;
const MIN_PIECE_BYTES = 1 << 16;

/** At worst, as when most keys are equal, sorting holds the rows twice, and five words for each. */
export const sortingCost = (batch: Batch): number => 2 * byteSize(batch) + overheadOf(batch) + 20 * batch.length;

export class ExternalSort {
  private readonly held: Batch[] = [];
  private readonly runs: Spool[] = [];
  private heldRows = 0;
  private heldCost = 0;
  /** Once `limit` rows are known, the keys of the last of them. */
  private cutoff: Batch | undefined;
  private scratch: Scratch | undefined;
  /** Of the pieces in which runs are written, so that a merge can hold a few of every run. */
  private pieceRows: number;

  /** Only the first `limit` rows are wanted. Then no more than about twice as many are ever held. */
  constructor(
    private readonly sorter: Sorter,
    private readonly allowance: Allowance,
    private readonly batchRows: number,
    private readonly limit: number = Infinity,
  ) {
    this.pieceRows = batchRows;
  }

  /** What it needs while it is drained. */
  get bytes(): number {
    return this.scratch ? this.allowance.share : this.heldCost;
  }

  add(batch: Batch): void {
    this.keep(this.cutoff ? keepRows(batch, this.sorter.rowsBefore(batch, this.cutoff)) : batch);
    if (this.heldRows > 2 * this.limit) this.trim();
    if (!this.allowance.hold(this.heldCost)) this.spill();
  }

  /** Gives all rows in order, and leaves it empty. */
  *drain(): Generator<Batch> {
    this.cutoff = undefined;
    if (this.runs.length === 0) {
      yield* this.sorted(this.takeHeld(), this.batchRows);
    } else {
      this.spill();
      this.allowance.hold(this.allowance.share);
      let runs = this.runs.splice(0);
      while (runs.length > FAN_IN) runs = yield* this.mergePass(runs);
      yield* this.merge(runs, this.batchRows);
    }
    this.scratch?.close();
    this.scratch = undefined;
    this.allowance.hold(0);
  }

  private keep(batch: Batch): void {
    if (batch.length === 0) return;
    this.held.push(batch);
    this.heldRows += batch.length;
    this.heldCost += sortingCost(batch);
  }

  private trim(): void {
    const best = [...this.sorted(this.takeHeld(), this.batchRows)];
    for (const batch of best) this.keep(batch);
    const last = this.heldRows === this.limit ? best.at(-1) : undefined;
    if (last) this.cutoff = this.sorter.keysOf(sliceRows(last, last.length - 1, 1));
  }

  private takeHeld(): Batch[] {
    [this.heldRows, this.heldCost] = [0, 0];
    return this.held.splice(0);
  }

  /** It empties `held`. */
  private sorted(held: Batch[], batchRows: number, limit: number = this.limit): Generator<Batch> {
    const undealt = held.splice(0).map((batch) => ({ batch }));
    return bucketSort(this.sorter, undealt, batchRows, limit);
  }

  private spill(): void {
    if (this.heldRows === 0) return;
    const fitting = Math.ceil((this.allowance.share * this.heldRows) / this.heldCost / (3 * FAN_IN));
    this.pieceRows = Math.min(this.pieceRows, Math.max(fitting, MIN_PIECE_ROWS));
    const run = (this.scratch ??= this.allowance.newScratch()).newSpool();
    for (const piece of this.sorted(this.takeHeld(), this.pieceRows)) this.write(run, piece);
    this.runs.push(run);
    this.allowance.hold(0);
  }

  /** Long rows make smaller pieces, also where the sort has brought a few of them together. */
  private write(run: Spool, piece: Batch): void {
    const parts = byteSize(piece) / Math.max(this.allowance.share / (3 * FAN_IN), MIN_PIECE_BYTES);
    if (parts <= 1 || piece.length === 1) run.add(piece);
    else for (const part of slices(piece, Math.ceil(piece.length / Math.ceil(parts)))) this.write(run, part);
  }

  /** Ends with fewer runs. It gives only empty batches, so that it can be cancelled. */
  private *mergePass(runs: readonly Spool[]): Generator<Batch, Spool[]> {
    const [old, scratch] = [this.scratch, this.allowance.newScratch()];
    const longer: Spool[] = [];
    this.scratch = scratch;
    for (const [start, count] of pieces(runs.length, FAN_IN)) {
      const merged = scratch.newSpool();
      for (const piece of this.merge(runs.slice(start, start + count), this.pieceRows)) {
        this.write(merged, piece);
        yield sliceRows(piece, 0, 0);
      }
      longer.push(merged);
    }
    old?.close();
    return longer;
  }

  /** In each round, the rows that come before anything still on disk are sorted together. */
  private *merge(runs: readonly Spool[], batchRows: number): Generator<Batch> {
    const { sorter } = this;
    let inputs = runs.map((run) => ({ pieces: run[Symbol.iterator](), head: concatRows(sorter.types, []), low: 0 }));
    for (let left = this.limit; left > 0;) {
      // A short head would make a short round. Fewer runs leave room for longer heads.
      for (const input of inputs.filter(({ head, low }) => head.length <= low)) {
        const next = leading(input.pieces, Math.floor(FAN_IN / runs.length));
        if (next.length === 0) continue;
        const before = input.head.length;
        input.head = concatRows(sorter.types, [input.head, ...next]);
        input.low = (input.head.length - before) / 2;
      }
      inputs = inputs.filter(({ head }) => head.length > 0);
      if (inputs.length === 0) return;
      const counts = sorter.settledRows(inputs.map(({ head }) => head));
      const settled = inputs.map(({ head }, index) => sliceRows(head, 0, counts[index]));
      inputs.forEach((input, index) => {
        if (counts[index] > 0) input.head = sliceRows(input.head, counts[index], input.head.length - counts[index]);
      });
      for (const batch of this.sorted(settled, batchRows, left)) {
        left -= batch.length;
        yield batch;
      }
    }
  }
}

function leading(batches: Iterator<Batch>, count: number): Batch[] {
  const found: Batch[] = [];
  for (let next; found.length < count && !(next = batches.next()).done;) found.push(next.value);
  return found;
}
