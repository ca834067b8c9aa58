import { allocate, type Vector, vector } from './batch.js';
import { isValid } from './bitmap.js';
import { viewOf } from './bytes.js';
import { copyText } from './text-words.js';
import { textsGatheredWhole } from './whole/gather.js';

/** From this length, a call of `set` beats a loop. */
const LONG_TEXT = 96;

/** The strings of these rows, spelt out. Those under the nulls of `validity` are left empty. */
export function gatherBytes(source: Vector, rows: Int32Array, validity: Uint8Array | null): Vector {
  const whole = textsGatheredWhole(source, rows, validity);
  if (whole) return whole;
  const [bytes, starts] = [source.values as Uint8Array, source.offsets as Int32Array];
  const offsets = allocate('int32', rows.length + 1) as Int32Array;
  const target = allocate('bytes', addLengths(starts, rows, validity, offsets)) as Uint8Array;
  copyTexts(bytes, starts, rows, target, offsets);
  return vector(source.type, rows.length, target, validity, offsets);
}

function addLengths(starts: Int32Array, rows: Int32Array, validity: Uint8Array | null, offsets: Int32Array): number {
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    if (isValid(validity, i)) total += starts[rows[i] + 1] - starts[rows[i]];
    offsets[i + 1] = total;
  }
  return total;
}

function copyTexts(
  bytes: Uint8Array,
  starts: Int32Array,
  rows: Int32Array,
  target: Uint8Array,
  offsets: Int32Array,
): void {
  const [from, to] = [viewOf(bytes), viewOf(target)];
  for (let i = 0; i < rows.length; i++) {
    const start = starts[rows[i]];
    const length = offsets[i + 1] - offsets[i];
    if (length < LONG_TEXT) copyText(from, start, to, offsets[i], length);
    else target.set(bytes.subarray(start, start + length), offsets[i]);
  }
}
