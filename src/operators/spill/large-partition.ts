import type { InPieces } from '../../compute/analytic/in-pieces.js';
import type { Batch, Vector } from '../../compute/batch.js';
import { concat, concatRows, slice, sliceRows } from '../../compute/concat.js';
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
  const results = calls.map((call) => inLengths(call({ rows: spool.rows, [Symbol.iterator]: batches, withPeerEnds })));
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

/** Hands the values of some vectors out in other lengths. */
function inLengths(vectors: Iterable<Vector>): (length: number) => Vector {
  const iterator = vectors[Symbol.iterator]();
  let [current, used]: [Vector | undefined, number] = [undefined, 0];
  return (length) => {
    const parts: Vector[] = [];
    for (let left = length; left > 0;) {
      if (!current || used === current.length) [current, used] = [iterator.next().value as Vector, 0];
      const count = Math.min(left, current.length - used);
      parts.push(slice(current, used, count));
      [used, left] = [used + count, left - count];
    }
    return concat(parts[0].type, parts);
  };
}
