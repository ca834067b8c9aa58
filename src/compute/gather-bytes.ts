import { allocate, type Vector, vector } from './batch.js';
import { isValid } from './bitmap.js';
import { copyBytes } from './bytes.js';

export function gatherBytes(source: Vector, rows: Int32Array, validity: Uint8Array | null): Vector {
  const [bytes, starts] = [source.values as Uint8Array, source.offsets as Int32Array];
  const offsets = new Int32Array(rows.length + 1);
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    if (isValid(validity, i)) total += starts[rows[i] + 1] - starts[rows[i]];
    offsets[i + 1] = total;
  }
  const target = allocate('bytes', total) as Uint8Array;
  for (let i = 0; i < rows.length; i++) {
    const start = starts[rows[i]];
    copyBytes(bytes, start, start + offsets[i + 1] - offsets[i], target, offsets[i]);
  }
  return vector(source.type, rows.length, target, validity, offsets);
}
