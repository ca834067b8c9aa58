import { inLengths } from '../../compute/analytic/cursor.js';
import type { InPieces } from '../../compute/analytic/in-pieces.js';
import type { Batch } from '../../compute/batch.js';
import { concatRows, sliceRows } from '../../compute/concat.js';
import { regrouped } from './hash-spools.js';
import type { Allowance, Spool } from './memory.js';

/** The rows of a window's partition that is on disk, each followed by the results of the calls. */
export function* evaluateLarge(
  spool: Spool,
  calls: readonly InPieces[],
  findPeers: (rows: Batch) => Int32Array,
  allowance: Allowance,
  batchRows: number,
): Generator<Batch> {
  const batches = (): Generator<Batch> => regrouped(spool, batchRows, allowance);
  function* withPeerEnds(): Generator<[Batch, Int32Array]> {
    let previous: Batch | undefined;
    for (const batch of batches()) {
      if (previous)
        yield [previous, findPeers(previous).subarray(1, isBoundary(previous, batch, findPeers) ? undefined : -1)];
      previous = batch;
    }
    if (previous) yield [previous, findPeers(previous).subarray(1)];
  }
  const results = calls.map((call) =>
    inLengths(call({ rows: spool.rows, [Symbol.iterator]: batches, findPeers, withPeerEnds })),
  );
  for (const { length, columns } of batches())
    yield { length, columns: [...columns, ...results.map((next) => next(length))] };
}

/** Whether a stretch ends between two batches. */
export function isBoundary(before: Batch, after: Batch, findBounds: (rows: Batch) => Int32Array): boolean {
  const pair = [sliceRows(before, before.length - 1, 1), sliceRows(after, 0, 1)];
  return (
    findBounds(
      concatRows(
        after.columns.map(({ type }) => type),
        pair,
      ),
    ).length > 2
  );
}
