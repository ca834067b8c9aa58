// Hash aggregation. The partial phase combines rows before an exchange, and the final phase merges states after it.
import type { Accumulator, Reducer } from '../compute/accumulators/accumulator.js';
import { type Batch, pieces } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection } from '../compute/evaluate.js';
import { KeyShape, KeyTable } from '../compute/keys/key-table.js';
import { expandElements } from './emit.js';
import { batchElement, type Element, isEndOfTime, type Operator } from './stream.js';

export interface AggregateOptions {
  readonly keys: readonly Formula[];
  /** Each reducer with what it is fed. The output has the keys, then each reducer's state. */
  readonly reducers: readonly { readonly reducer: Reducer; readonly input: Formula }[];
  /** Whether the inputs are the states of an earlier phase. */
  readonly merges: boolean;
  /**
   * Set for the partial phase, which may emit a group many times. It starts afresh at this many groups, and before
   * every watermark and barrier, so it holds nothing that would have to be stored.
   */
  readonly maxGroups?: number;
  readonly batchRows: number;
}

export function aggregate({ keys, reducers, merges, maxGroups, batchRows }: AggregateOptions): Operator {
  const shape = new KeyShape(keys.map(({ type }) => type));
  const evaluateKeys = compileProjection(keys);
  const evaluateInputs = compileProjection(reducers.map(({ input }) => input));
  return expandElements(() => {
    const groups = new Groups(
      new KeyTable(shape),
      reducers.map(({ reducer }) => reducer),
    );
    function* flush(): Generator<Element> {
      for (const [start, count] of pieces(groups.size, batchRows)) yield batchElement(groups.rows(start, count));
      groups.clear();
    }
    return function* (element) {
      if (element.kind === 'batch') {
        groups.add(evaluateKeys(element.batch), evaluateInputs(element.batch), merges);
        if (maxGroups !== undefined && (groups.size >= maxGroups || hasEarnedRestart(groups))) yield* flush();
        return;
      }
      if (maxGroups !== undefined) {
        yield* flush();
      } else if (isEndOfTime(element)) {
        // Without keys there is one group, even if there were no rows.
        if (keys.length === 0) groups.find({ length: 1, columns: [] });
        yield* flush();
      }
      yield element;
    };
  });
}

/** About as many groups as stay in a core's cache. */
const CACHED_GROUPS = 2048;

/** Where keys come in runs, as times do, the older groups are done with, and a small table combines as well as a large. */
function hasEarnedRestart({ size, rowsAdded }: Groups): boolean {
  return size >= CACHED_GROUPS && rowsAdded >= 16 * size && size < 8 * CACHED_GROUPS;
}

class Groups {
  rowsAdded = 0;
  private accumulators: readonly Accumulator[];

  constructor(
    private readonly table: KeyTable,
    private readonly reducers: readonly Reducer[],
  ) {
    this.accumulators = reducers.map((reducer) => reducer());
  }

  clear(): void {
    this.table.clear();
    this.accumulators = this.reducers.map((reducer) => reducer());
    this.rowsAdded = 0;
  }

  get size(): number {
    return this.table.size;
  }

  /** The group of each row, which is made if it is new. */
  find(keys: Batch): Int32Array {
    const ids = this.table.insert(keys);
    for (const accumulator of this.accumulators) accumulator.reserve(this.size);
    return ids;
  }

  add(keys: Batch, inputs: Batch, merges: boolean): void {
    const ids = this.find(keys);
    this.rowsAdded += keys.length;
    this.accumulators.forEach((accumulator, index) =>
      accumulator[merges ? 'merge' : 'update'](inputs.columns[index], ids),
    );
  }

  rows(start: number, count: number): Batch {
    const states = this.accumulators.map((accumulator) => accumulator.state(start, count));
    return { length: count, columns: [...this.table.keys(start, count), ...states] };
  }
}
