// A stable sort of rows that arrive in buckets by key range. What does not fit is written bucket by bucket, unsorted, so
// that a row is sorted once and nothing is merged. Only a bucket that does not fit by itself needs sorted runs.

import { type Batch, byteSize, rowsPerBatch } from '../../compute/batch.js';
import { BUCKET_ROWS, bucketSort, type Dealt, rowsIn } from '../../compute/bucket-sort.js';
import { slices } from '../../compute/concat.js';
import type { Sorter } from '../../compute/sort.js';
import { ExternalSort, sortingCost } from './external-sort.js';
import type { Allowance, Scratch, Spool } from './memory.js';

export class DealtSort {
  /** By lane. */
  private readonly held: Required<Dealt>[][] = [];
  private heldCost = 0;
  private buckets = 0;
  /** By bucket, and then by lane. */
  private readonly spools: (Spool[] | undefined)[] = [];
  private scratch: Scratch | undefined;

  constructor(
    private readonly sorter: Sorter,
    private readonly allowance: Allowance,
    private readonly batchRows: number,
  ) {}

  /** Equal rows come out in order of lane, and then of arrival. */
  add(dealt: Required<Dealt>, lane: number): void {
    (this.held[lane] ??= []).push(dealt);
    this.buckets = Math.max(this.buckets, dealt.starts.length);
    this.heldCost += sortingCost(dealt.batch) + dealt.starts.byteLength;
    if (!this.allowance.hold(this.heldCost)) this.spill();
  }

  *drain(): Generator<Batch> {
    if (this.scratch) yield* this.fromDisk();
    else yield* bucketSort(this.sorter, this.held.splice(0).flat(), this.batchRows, Infinity);
    this.scratch?.close();
    this.allowance.hold(0);
  }

  private spill(): void {
    const scratch = (this.scratch ??= this.allowance.newScratch());
    this.held.splice(0).forEach((held, lane) => {
      for (let bucket = 0; bucket < this.buckets; bucket++) {
        const rows = rowsIn(this.sorter.types, held, bucket, bucket + 1);
        if (rows.length === 0) continue;
        const spool = ((this.spools[bucket] ??= [])[lane] ??= scratch.newSpool());
        for (const piece of slices(rows, rowsPerBatch(this.batchRows, byteSize(rows) / rows.length))) spool.add(piece);
      }
    });
    this.allowance.hold((this.heldCost = 0));
  }

  private *fromDisk(): Generator<Batch> {
    this.spill();
    const sort = new ExternalSort(this.sorter, this.allowance, this.batchRows);
    let rows = 0;
    for (const lanes of this.spools) {
      // Buckets and lanes that got no rows are holes.
      for (const spool of lanes?.flat() ?? []) {
        for (const piece of spool) sort.add(piece);
        rows += spool.rows;
      }
      // Small buckets are sorted together, while they fit.
      if (rows < BUCKET_ROWS / 2 && sort.bytes < this.allowance.share / 2) continue;
      yield* sort.drain();
      rows = 0;
    }
    yield* sort.drain();
  }
}
