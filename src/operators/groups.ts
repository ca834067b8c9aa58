// Keys, each with the state of some accumulators. As rows, the keys come first and then the states.

import type { Accumulator, Reducer } from '../compute/accumulators/accumulator.js';
import { type Batch, byteSize, layoutOf, pieces } from '../compute/batch.js';
import { type Found, KeyShape, KeyTable } from '../compute/keys/key-table.js';
import { identityRows } from '../compute/take.js';
import type { DataType } from '../types/data-type.js';

/** What one state of fixed size takes at the most, with the room that its array has grown by. */
const STATE_BYTES = 24;

export class Groups {
  rowsAdded = 0;
  /** The bytes that were fed to the states which can grow, such as lists. They keep no more than about twice that. */
  private fedBytes = 0;
  private readonly table: KeyTable;
  private accumulators: readonly Accumulator[];

  constructor(
    private readonly shape: KeyShape,
    private readonly reducers: readonly Reducer[],
    private readonly stateTypes: readonly DataType[] = [],
  ) {
    this.table = new KeyTable(shape);
    this.accumulators = reducers.map((reducer) => reducer());
  }

  get size(): number {
    return this.table.size;
  }

  get keyCount(): number {
    return this.shape.types.length;
  }

  /** About how much memory it takes. */
  get bytes(): number {
    return (
      this.table.bytes +
      this.size * this.stateTypes.reduce((total, type) => total + fixedBytes(type), 0) +
      2 * this.fedBytes
    );
  }

  /** The group of each row, which is made if it is new. The result is valid until the next call. */
  find(keys: Batch): Int32Array {
    const ids = this.table.insert(keys);
    for (const accumulator of this.accumulators) accumulator.reserve(this.size);
    return ids;
  }

  /** Takes in rows of keys and then inputs, or of keys and then states. The result is valid until any table is used. */
  add(rows: Batch, method: 'update' | 'merge'): Found {
    const found = this.table.insertOnce(rows);
    this.rowsAdded += rows.length;
    this.fedBytes += byteSize({
      columns: rows.columns
        .slice(this.keyCount)
        .filter((_, index) => this.stateTypes.slice(index, index + 1).some(canGrow)),
    });
    const inputs = rows.columns.slice(this.keyCount);
    const { ids, repeats } = found;
    const byRow = this.accumulators.map((accumulator, index) => {
      accumulator.reserve(this.size);
      return !(repeats && method === 'update' && accumulator.updateRepeats?.(inputs[index], repeats, ids));
    });
    // From here on `repeats` is not read, since an accumulator may have a table of its own.
    const added = byRow.includes(true) ? { ids: this.idsByRow(found), repeats: undefined } : found;
    this.accumulators.forEach((accumulator, index) => byRow[index] && accumulator[method](inputs[index], added.ids));
    return added;
  }

  idsByRow(found: Found): Int32Array {
    return this.table.idsByRow(found);
  }

  /** Each row of keys and inputs as a group of its own. */
  alone({ length, columns }: Batch): Batch {
    let ids: Int32Array | undefined;
    const states = this.reducers.map((reducer, index) => {
      const [accumulator, values] = [reducer(), columns[this.keyCount + index]];
      const known = accumulator.statesOfRows?.(values);
      if (known) return known;
      accumulator.reserve(length);
      accumulator.update(values, (ids ??= identityRows(length)));
      return accumulator.state(ids);
    });
    return { length, columns: [...columns.slice(0, this.keyCount), ...states] };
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
    this.rowsAdded = this.fedBytes = 0;
    if (kept) this.add(kept, 'merge');
  }
}

function canGrow(type: DataType): boolean {
  return type.kind === 'struct'
    ? type.fields.some((field) => canGrow(field.type))
    : ['bytes', 'list'].includes(layoutOf(type));
}

/** A state that can grow is an object of its own. */
function fixedBytes(type: DataType): number {
  if (type.kind === 'struct') return type.fields.reduce((total, field) => total + fixedBytes(field.type), 0);
  return canGrow(type) ? 8 * STATE_BYTES : STATE_BYTES;
}
