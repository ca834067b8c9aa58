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
  (types, count, level) => [count, level, ...types.map(layoutOf)].join(),
  (types: readonly DataType[], count: number, level: number) => compilePartitioner(types, count, level + 1),
);

/** The rows of each of `count` parts that gets any. */
export function* byHash(batch: Batch, keys: Batch, count: number, level: number): Generator<[number, Batch]> {
  const types = keys.columns.map(({ type }) => type);
  const { rows, starts } = bucketRows(partitionerFor(types, count, level)(keys), count);
  for (let part = 0; part < count; part++)
    if (starts[part + 1] > starts[part]) yield [part, takeRows(batch, rows.subarray(starts[part], starts[part + 1]))];
}

export class HashSpools {
  private open: { readonly scratch: Scratch; readonly parts: readonly Spool[] } | undefined;

  constructor(
    private readonly allowance: Allowance,
    private readonly level: number,
  ) {}

  /** A part that got no rows is empty. */
  get parts(): readonly Spool[] {
    if (!this.open) {
      const scratch = this.allowance.newScratch();
      this.open = { scratch, parts: Array.from({ length: FAN_OUT }, () => scratch.newSpool()) };
    }
    return this.open.parts;
  }

  add(batch: Batch, keys: Batch): void {
    for (const [part, rows] of byHash(batch, keys, FAN_OUT, this.level)) this.parts[part].add(rows);
  }

  /** Deletes all its rows. It can take more afterwards. */
  close(): void {
    this.open?.scratch.close();
    this.open = undefined;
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
