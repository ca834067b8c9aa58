import { compileBounds, type Partitions } from '../compute/analytic/partitions.js';
import type { Batch, Vector } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { concatRows, sliceRows, slices } from '../compute/concat.js';
import { type Ordering, Sorter } from '../compute/sort.js';
import { ExternalSort } from './spill/external-sort.js';
import { holding, type Memory, UNLIMITED } from './spill/memory.js';
import { batchElements, isEndOfTime, type Operator } from './stream.js';

/** Gives a value for each row of a run of whole, sorted partitions. */
export type AnalyticCall = (rows: Batch, partitions: Partitions) => Vector;

/** Its `keys` order the rows within a partition. */
export interface AnalyticOptions extends Ordering {
  readonly partitionKeys: readonly Formula[];
  readonly calls: readonly AnalyticCall[];
  readonly memory?: Memory;
  readonly batchRows: number;
}

/**
 * Window functions. Holds all rows until the end of time or of the epoch, and then emits them sorted, with a column
 * added for each call. All the rows of a partition must come to the same operator, and fit in memory.
 */
export function analytic({
  types,
  partitionKeys,
  keys,
  calls,
  memory = UNLIMITED,
  batchRows,
}: AnalyticOptions): Operator {
  const byPartition = partitionKeys.map((formula) => ({ formula, descending: false, nullsFirst: true }));
  const sorter = new Sorter({ types, keys: [...byPartition, ...keys] });
  const findPartitions = compileBounds(partitionKeys);
  const findPeers = compileBounds([...partitionKeys, ...keys.map(({ formula }) => formula)]);

  function* evaluate(run: readonly Batch[]): Generator<Batch> {
    const rows = concatRows(types, run);
    const partitions = { length: rows.length, bounds: findPartitions(rows), peerBounds: findPeers(rows) };
    const results = calls.map((call) => call(rows, partitions));
    yield* slices({ length: rows.length, columns: [...rows.columns, ...results] }, batchRows);
  }

  /** Cuts the rows into runs where partitions end, so that evaluation needs little more memory than the largest. */
  function* evaluateAll(sorted: Iterable<Batch>): Generator<Batch> {
    let run: Batch[] = [];
    for (const batch of sorted) {
      if (batch.length === 0) {
        yield batch;
        continue;
      }
      const cut = findPartitions(batch).at(-2) ?? 0;
      if (cut === 0) {
        run.push(batch);
        continue;
      }
      yield* evaluate([...run, sliceRows(batch, 0, cut)]);
      run = [sliceRows(batch, cut, batch.length - cut)];
    }
    if (run.length > 0) yield* evaluate(run);
  }

  return holding(memory, (allowance) => {
    const held = new ExternalSort(sorter, allowance, batchRows);
    return function* (element) {
      if (element.kind === 'batch') {
        held.add(element.batch);
        return;
      }
      if (isEndOfTime(element) || element.kind === 'barrier') yield* batchElements(evaluateAll(held.drain()));
      yield element;
    };
  });
}
