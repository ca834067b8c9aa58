// Drops rows that cannot be among the first few of their group, before they are shuffled and sorted for a window.
// It may let others through as well, and leaves the rows in their order. It keeps and emits only copies, so its input
// may be borrowed.
import { Leaders } from '../compute/analytic/leaders.js';
import { type Batch, byteSize, overheadOf } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { sliceRows } from '../compute/concat.js';
import { compileProjection } from '../compute/evaluate.js';
import { KeyShape, KeyTable } from '../compute/keys/key-table.js';
import { compileEntry } from '../compute/sort-scores.js';
import type { SortColumn } from '../compute/sort.js';
import { identityRows, takeRows } from '../compute/take.js';
import { type Allowance, holding, type Memory } from './spill/memory.js';
import { batchElements, type Operator } from './stream.js';

/** Held rows are gone through again once they have doubled, and are at least this many. */
const MIN_SWEEP_ROWS = 1 << 16;

/** It gives up if, after so many rows, more than this share of them is left. */
const [TRIAL_ROWS, MAX_KEPT] = [1 << 20, 0.8];

export interface TopRowsOptions {
  readonly partitionKeys: readonly Formula[];
  /** The first of the keys that order a group. */
  readonly key: SortColumn;
  readonly count: number;
  /** Whether it is values of the key that are counted, and not rows. */
  readonly dense: boolean;
  readonly memory: Memory;
}

/** Rows, with the group and the score of each. */
interface Entrants {
  readonly batch: Batch;
  readonly groups: Int32Array;
  readonly scores: Float64Array;
}

export function topRows({ partitionKeys, key, count, dense, memory }: TopRowsOptions): Operator {
  const shape = new KeyShape(partitionKeys.map(({ type }) => type));
  const [keysOf, enter] = [compileProjection(partitionKeys), compileEntry(key)];

  class Contest {
    seenRows = 0;
    heldRows = 0;
    private readonly table = new KeyTable(shape);
    private readonly leaders = new Leaders(count, dense);
    private readonly held: Entrants[] = [];
    private heldBytes = 0;
    private sweepRows = MIN_SWEEP_ROWS;

    constructor(private readonly allowance: Allowance) {}

    /** Gives false, and leaves the batch out, if there is no room or no point in going on. */
    add(batch: Batch): boolean {
      const { table, leaders } = this;
      if (this.heldRows >= this.sweepRows) {
        this.sweep();
        if (this.seenRows >= TRIAL_ROWS && this.heldRows > MAX_KEPT * this.seenRows) return false;
      }
      const groups = table.insert(keysOf(batch));
      if (!this.allowance.hold(table.bytes + leaders.bytesFor(table.size) + this.heldBytes)) return false;
      const { rows, scores } = enter(batch, groups, table.size, leaders);
      this.keep({ batch, groups, scores }, rows);
      this.seenRows += batch.length;
      return true;
    }

    *drain(): Generator<Batch> {
      this.sweep();
      for (let next; (next = this.held.shift());) yield next.batch;
      this.allowance.hold(0);
    }

    private sweep(): void {
      [this.heldRows, this.heldBytes] = [0, 0];
      for (const entrants of this.held.splice(0)) this.keep(entrants, identityRows(entrants.batch.length));
      this.sweepRows = Math.max(2 * this.heldRows, MIN_SWEEP_ROWS);
    }

    private keep({ batch, groups, scores }: Entrants, among: Int32Array): void {
      const rows = this.leaders.contenders(groups, scores, among);
      if (rows.length === 0) return;
      const kept = {
        batch: takeRows(batch, rows),
        groups: new Int32Array(rows.length),
        scores: new Float64Array(rows.length),
      };
      for (let at = 0; at < rows.length; at++) {
        kept.groups[at] = groups[rows[at]];
        kept.scores[at] = scores[rows[at]];
      }
      this.held.push(kept);
      this.heldRows += rows.length;
      this.heldBytes += byteSize(kept.batch) + overheadOf(batch) + kept.groups.byteLength + kept.scores.byteLength;
    }
  }

  return holding(memory, (allowance) => {
    let contest: Contest | undefined = new Contest(allowance);
    return function* (element) {
      if (element.kind === 'batch' && contest?.add(element.batch)) return;
      if (contest) {
        yield* batchElements(contest.drain());
        contest = contest.heldRows < MAX_KEPT * contest.seenRows ? new Contest(allowance) : undefined;
      }
      yield element.kind === 'batch'
        ? { ...element, batch: sliceRows(element.batch, 0, element.batch.length) }
        : element;
    };
  });
}
