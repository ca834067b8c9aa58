// Rows on disk, split by the hash of their keys so that each part can be dealt with alone. A part that is still too
// large is split again, at the next level, by another hash.

import { type Batch, byteSize, layoutOf } from '../../compute/batch.js';
import { memoized } from '../../compute/codegen/memoized.js';
import { concatRows } from '../../compute/concat.js';
import { bucketRows, compilePartitioner } from '../../compute/keys/partition.js';
import { takeRows } from '../../compute/take.js';
import type { DataType } from '../../types/data-type.js';
import type { Allowance, Scratch, Spool } from './memory.js';

/** One level then serves an input of about sixty times an operator's share. */
const FAN_OUT = 64;

/** Keys that are still together after this many levels are taken to be one key. */
export const MAX_LEVEL = 3;

/** Level 0 of the hashes is the exchange's, by which these rows have been chosen already. */
const partitionerFor = memoized(
  (types, level) => [level, ...types.map(layoutOf)].join(),
  (types: readonly DataType[], level: number) => compilePartitioner(types, FAN_OUT, level + 1),
);

export class HashSpools {
  /** A part that got no rows is empty. */
  readonly parts: readonly Spool[];
  private readonly scratch: Scratch;

  constructor(
    allowance: Allowance,
    private readonly level: number,
  ) {
    this.scratch = allowance.newScratch();
    this.parts = Array.from({ length: FAN_OUT }, () => this.scratch.newSpool());
  }

  add(batch: Batch, keys: Batch): void {
    const partition = partitionerFor(
      keys.columns.map(({ type }) => type),
      this.level,
    );
    const { rows, starts } = bucketRows(partition(keys), FAN_OUT);
    this.parts.forEach((part, index) => {
      if (starts[index + 1] > starts[index]) part.add(takeRows(batch, rows.subarray(starts[index], starts[index + 1])));
    });
  }

  close(): void {
    this.scratch.close();
  }
}

/** The small pieces of a part, joined to batches that are worth a loop. */
export function* regrouped(pieces: Iterable<Batch>, batchRows: number, allowance: Allowance): Generator<Batch> {
  let [held, rows, bytes] = [new Array<Batch>(), 0, 0];
  const joined = (): Batch =>
    concatRows(
      held[0].columns.map(({ type }) => type),
      held,
    );
  for (const piece of pieces) {
    if (rows > 0 && (rows + piece.length > batchRows || bytes > allowance.share / 8)) {
      yield joined();
      [held, rows, bytes] = [[], 0, 0];
    }
    held.push(piece);
    rows += piece.length;
    bytes += byteSize(piece);
  }
  if (rows > 0) yield joined();
}
