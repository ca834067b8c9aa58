// The first row with each key, in a bounded input. Rows pass at once while their keys fit in memory. After that, those
// with new keys wait on disk, and are dealt with part by part at the end.

import type { Batch } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection, keepRows } from '../compute/evaluate.js';
import { flagRows, rowsFlagged, withFlags } from '../compute/join-rows.js';
import { KeyShape, KeyTable } from '../compute/keys/key-table.js';
import { firstRows } from './deduplicate.js';
import { HashSpools, MAX_LEVEL, regrouped } from './spill/hash-spools.js';
import { type Allowance, holding, type Memory } from './spill/memory.js';
import { batchElement, batchElements, isEndOfTime, type Operator } from './stream.js';

export interface DistinctOptions {
  readonly keys: readonly Formula[];
  /** Keeps every row, and adds a column that says whether it is the first. */
  readonly marks: boolean;
  readonly memory: Memory;
  readonly batchRows: number;
}

export function distinctRows({ keys, marks, memory, batchRows }: DistinctOptions): Operator {
  const [shape, keysOf] = [new KeyShape(keys.map(({ type }) => type)), compileProjection(keys)];

  function output(batch: Batch, first: Int32Array): Batch {
    if (!marks) return keepRows(batch, first);
    const flags = new Uint8Array(batch.length);
    flagRows(flags, first);
    return withFlags(batch, flags);
  }

  class Seen {
    private table = new KeyTable(shape);
    private waiting: HashSpools | undefined;

    constructor(
      private readonly allowance: Allowance,
      private readonly level: number,
    ) {}

    add(batch: Batch): Batch {
      const { table, waiting } = this;
      if (waiting) {
        const isKnown = Uint8Array.from(table.find(keysOf(batch)), (id) => (id < 0 ? 0 : 1));
        const unknown = keepRows(batch, rowsFlagged(isKnown, 0));
        waiting.add(unknown, keysOf(unknown));
        return output(keepRows(batch, marks ? rowsFlagged(isKnown, 1) : new Int32Array(0)), new Int32Array(0));
      }
      const known = table.size;
      const first = firstRows(table.insert(keysOf(batch)), known);
      if (!this.allowance.hold(table.bytes) && this.level <= MAX_LEVEL)
        this.waiting = new HashSpools(this.allowance, this.level);
      return output(batch, first);
    }

    *drain(): Generator<Batch> {
      this.table = new KeyTable(shape);
      this.allowance.hold(0);
      for (const part of this.waiting?.parts.filter(({ rows }) => rows > 0) ?? []) {
        const seen = new Seen(this.allowance, this.level + 1);
        for (const batch of regrouped(part, batchRows, this.allowance)) yield seen.add(batch);
        yield* seen.drain();
      }
      this.waiting?.close();
    }
  }

  return holding(memory, (allowance) => {
    const seen = new Seen(allowance, 0);
    return function* (element) {
      if (isEndOfTime(element)) yield* batchElements(seen.drain());
      yield element.kind === 'batch' ? batchElement(seen.add(element.batch)) : element;
    };
  });
}
