import type { Batch } from '../batch.js';
import { getBit } from '../bitmap.js';
import { type KeyShape, KeyTable } from './key-table.js';
import { bucketRows, type Buckets } from './partition.js';

/** Row `probe[i]` of the probing batch has the key of row `build[i]` of the indexed side. */
export interface Pairs {
  readonly probe: Int32Array;
  readonly build: Int32Array;
}

/** Finds the rows of a join's build side by key. With no key columns, every row matches every other. */
export class JoinIndex {
  private readonly table: KeyTable;
  private readonly rowsByKey: Buckets;

  constructor(shape: KeyShape, keys: Batch) {
    this.table = new KeyTable(shape);
    const ids = this.table.insert(keys);
    this.rowsByKey = bucketRows(ids, this.table.size);
  }

  /** For each row, its key's id if the build side has that key, or else -1. A null matches only in the `nullSafe` columns. */
  lookUp(keys: Batch, nullSafe: readonly boolean[] = []): Int32Array {
    const ids = this.table.find(keys).slice();
    for (const { validity } of keys.columns.filter((_, index) => !nullSafe[index])) {
      if (validity) for (let row = 0; row < ids.length; row++) if (getBit(validity, row) === 0) ids[row] = -1;
    }
    return ids;
  }

  /** All matches for the result of `lookUp`, at most `size` at a time, since one row may match millions. */
  *pairs(ids: Int32Array, size: number): Generator<Pairs> {
    const cursor = { row: 0, skip: 0 };
    while (cursor.row < ids.length) {
      const pairs = this.nextPairs(ids, cursor, size);
      if (pairs.probe.length > 0) yield pairs;
    }
  }

  private nextPairs(ids: Int32Array, cursor: { row: number; skip: number }, size: number): Pairs {
    const { rows, starts } = this.rowsByKey;
    const [probe, build] = [new Int32Array(size), new Int32Array(size)];
    let count = 0;
    for (; cursor.row < ids.length; cursor.row++, cursor.skip = 0) {
      const id = ids[cursor.row];
      if (id < 0) continue;
      for (let at = starts[id] + cursor.skip; at < starts[id + 1]; at++, cursor.skip++) {
        if (count === size) return { probe, build };
        probe[count] = cursor.row;
        build[count++] = rows[at];
      }
    }
    return { probe: probe.subarray(0, count), build: build.subarray(0, count) };
  }
}
