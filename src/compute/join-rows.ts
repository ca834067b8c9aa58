// Assembles the output of joins.
import { BOOLEAN, type DataType } from '../types/data-type.js';
import { type Batch, nullVector, vector } from './batch.js';
import { bitmapBytes } from './bitmap.js';

export function sideBySide(left: Batch, right: Batch): Batch {
  return { length: left.length, columns: [...left.columns, ...right.columns] };
}

export function nullRows(types: readonly DataType[], length: number): Batch {
  return { length, columns: types.map((type) => nullVector(type, length)) };
}

/** Sets the flag of each of `rows`, or of those at the `selected` positions. */
export function flagRows(flags: Uint8Array, rows: Int32Array, selected?: Int32Array): void {
  if (selected) for (let i = 0; i < selected.length; i++) flags[rows[selected[i]]] = 1;
  else for (let i = 0; i < rows.length; i++) flags[rows[i]] = 1;
}

export function rowsFlagged(flags: Uint8Array, wanted: 0 | 1): Int32Array {
  const rows = new Int32Array(flags.length);
  let count = 0;
  for (let row = 0; row < flags.length; row++) if (flags[row] === wanted) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The batch with one more column, which is true where the flag is set. */
export function withFlags({ length, columns }: Batch, flags: Uint8Array): Batch {
  const bits = new Uint8Array(bitmapBytes(length));
  for (let row = 0; row < length; row++) bits[row >> 3] |= flags[row] << (row & 7);
  return { length, columns: [...columns, vector(BOOLEAN, length, bits)] };
}
