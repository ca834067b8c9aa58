import type { InPieces } from '../compute/analytic/in-pieces.js';
import { compileBounds, type Partitions } from '../compute/analytic/partitions.js';
import { type Batch, byteSize, type Vector } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { concatRows, slice, sliceRows } from '../compute/concat.js';
import { type Ordering, Sorter } from '../compute/sort.js';
import { ExternalSort } from './spill/external-sort.js';
import { evaluateLarge, isBoundary } from './spill/large-partition.js';
import { type Allowance, holding, type Memory, type Scratch, type Spool, UNLIMITED } from './spill/memory.js';
import { batchElements, isEndOfTime, type Operator } from './stream.js';

/** Evaluating a partition takes about this many times the memory of its rows. */
const WORKING_COPIES = 4;

/** Gives a value for each row of a run of whole, sorted partitions. */
export type AnalyticCall = (rows: Batch, partitions: Partitions) => Vector;

/** Its `keys` order the rows within a partition. */
export interface AnalyticOptions extends Ordering {
  readonly partitionKeys: readonly Formula[];
  readonly calls: readonly AnalyticCall[];
  /** The same calls, for a partition that is too large for memory. Unless all have a way, it is held all the same. */
  readonly inPieces?: readonly ((() => InPieces) | undefined)[];
  readonly memory?: Memory;
  readonly batchRows: number;
}

/**
 * Window functions. Holds all rows until the end of time or of the epoch, and then emits them sorted, with a column
 * added for each call. All the rows of a partition must come to the same operator.
 */
export function analytic({
  types,
  partitionKeys,
  keys,
  calls,
  inPieces = [undefined],
  memory = UNLIMITED,
  batchRows,
}: AnalyticOptions): Operator {
  const byPartition = partitionKeys.map((formula) => ({ formula, descending: false, nullsFirst: true }));
  const sorter = new Sorter({ types, keys: [...byPartition, ...keys] });
  const findPartitions = compileBounds(partitionKeys);
  const findPeers = compileBounds(keys.map(({ formula }) => formula));

  function* evaluate(run: readonly Batch[]): Generator<Batch> {
    const rows = concatRows(types, run);
    const bounds = findPartitions(rows);
    let peerBounds: Int32Array | undefined;
    const partitions = {
      length: rows.length,
      bounds,
      get peerBounds() {
        return (peerBounds ??= findPeers(rows, bounds));
      },
    };
    const results = calls.map((call) => call(rows, partitions));
    let start = 0;
    for (const { length, columns } of run) {
      const own = run.length === 1 ? results : results.map((result) => slice(result, start, length));
      start += length;
      yield { length, columns: [...columns, ...own] };
    }
  }

  /** Cuts the rows into runs where partitions end, so that evaluation needs little more memory than the largest. */
  function* evaluateAll(held: ExternalSort, allowance: Allowance): Generator<Batch> {
    const [canSpool, sortBytes] = [inPieces.every((compile) => compile !== undefined), held.bytes];
    const fits = (bytes: number): boolean => bytes <= allowance.share || allowance.hold(sortBytes + bytes);
    // The last partition so far: its batches that are in memory, and before those any on disk.
    const open: Batch[] = [];
    let openBytes = 0;
    let large: { readonly scratch: Scratch; readonly spool: Spool } | undefined;
    function* close(): Generator<Batch> {
      const rows = open.splice(0).filter(({ length }) => length > 0);
      if (large) {
        for (const batch of rows) large.spool.add(batch);
        yield* evaluateLarge(
          large.spool,
          inPieces.flatMap((compile) => compile?.() ?? []),
          findPeers,
          allowance,
          batchRows,
        );
        large.scratch.close();
      } else if (rows.length > 0) {
        yield* evaluate(rows);
      }
      [large, openBytes] = [undefined, 0];
    }

    for (const batch of held.drain()) {
      yield sliceRows(batch, 0, 0);
      if (batch.length === 0) continue;
      if (open.length > 0 && isBoundary(open[open.length - 1], batch, findPartitions)) yield* close();
      const bounds = findPartitions(batch);
      const cut = bounds[bounds.length - 2];
      if (cut > 0) {
        const own = large ? bounds[1] : cut;
        open.push(sliceRows(batch, 0, own));
        yield* close();
        if (own < cut) yield* evaluate([sliceRows(batch, own, cut - own)]);
      }
      openBytes += byteSize(batch);
      if (canSpool && open.length > 0 && (large || !fits(WORKING_COPIES * openBytes))) {
        const scratch = large?.scratch ?? allowance.newScratch();
        large ??= { scratch, spool: scratch.newSpool() };
        for (const rows of open.splice(0)) large.spool.add(rows);
      }
      open.push(cut > 0 ? sliceRows(batch, cut, batch.length - cut) : batch);
    }
    yield* close();
    allowance.hold(0);
  }

  return holding(memory, (allowance) => {
    const held = new ExternalSort(sorter, allowance, batchRows);
    return function* (element) {
      if (element.kind === 'batch') {
        held.add(element.batch);
        return;
      }
      if (isEndOfTime(element) || element.kind === 'barrier') yield* batchElements(evaluateAll(held, allowance));
      yield element;
    };
  });
}
