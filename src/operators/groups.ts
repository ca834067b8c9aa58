// Keys, each with the state of some accumulators. As rows, the keys come first and then the states.

import type { Accumulator, Reducer } from '../compute/accumulators/accumulator.js';
import { type Batch, pieces } from '../compute/batch.js';
import { KeyShape, KeyTable } from '../compute/keys/key-table.js';
import { identityRows } from '../compute/take.js';

export class Groups {
  rowsAdded = 0;
  private readonly table: KeyTable;
  private accumulators: readonly Accumulator[];

  constructor(
    private readonly shape: KeyShape,
    private readonly reducers: readonly Reducer[],
  ) {
    this.table = new KeyTable(shape);
    this.accumulators = reducers.map((reducer) => reducer());
  }

  get size(): number {
    return this.table.size;
  }

  /** The group of each row, which is made if it is new. The result is valid until the next call. */
  find(keys: Batch): Int32Array {
    const ids = this.table.insert(keys);
    for (const accumulator of this.accumulators) accumulator.reserve(this.size);
    return ids;
  }

  /** Takes in rows of keys and then inputs, or of keys and then states. */
  add(rows: Batch, method: 'update' | 'merge'): Int32Array {
    const ids = this.find(rows);
    this.rowsAdded += rows.length;
    this.accumulators.forEach((accumulator, index) =>
      accumulator[method](rows.columns[this.shape.types.length + index], ids),
    );
    return ids;
  }

  keys(ids: Int32Array): Batch {
    return { length: ids.length, columns: this.table.keys(ids) };
  }

  rows(ids: Int32Array): Batch {
    const states = this.accumulators.map((accumulator) => accumulator.state(ids));
    return { length: ids.length, columns: [...this.table.keys(ids), ...states] };
  }

  *batches(batchRows: number, ids: Int32Array = identityRows(this.size)): Generator<Batch> {
    for (const [start, count] of pieces(ids.length, batchRows)) yield this.rows(ids.subarray(start, start + count));
  }

  /** Forgets all groups but these, which are numbered afresh in the same order. */
  keepOnly(ids: Int32Array): void {
    const kept = ids.length > 0 ? this.rows(ids) : undefined;
    this.table.clear();
    this.accumulators = this.reducers.map((reducer) => reducer());
    this.rowsAdded = 0;
    if (kept) this.add(kept, 'merge');
  }
}
