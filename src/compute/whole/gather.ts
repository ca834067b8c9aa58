// Gathers from a source that is no longer than a batch. Each function says whether it could.
import { allocate, type Values, type Vector, vector } from '../batch.js';
import {
  BITS,
  copyOut,
  MAX_ROWS,
  OFFSETS,
  OTHERS,
  PART_BYTES,
  put,
  RESULT,
  ROWS,
  scratch,
  suits,
  VALUES,
} from './scratch.js';

/** Whether it is worth copying the whole source. */
function isWorthIt(sourceRows: number, rows: Int32Array): boolean {
  return suits(rows.length) && sourceRows <= Math.min(MAX_ROWS, 8 * rows.length);
}

const LOOPS = { 1: 'gatherBits', 32: 'gather32', 64: 'gather64', 128: 'gather128' } as const;

export function gatheredWhole(bits: keyof typeof LOOPS, source: Values, rows: Int32Array, target: Values): boolean {
  if (!isWorthIt((8 * source.byteLength) / bits, rows)) return false;
  scratch.exports[LOOPS[bits]](put(VALUES, source), put(ROWS, rows), rows.length, RESULT);
  copyOut(RESULT, target);
  return true;
}

export function textsGatheredWhole(source: Vector, rows: Int32Array, validity: Uint8Array | null): Vector | undefined {
  if (!isWorthIt(source.length, rows)) return undefined;
  const [loops, starts] = [scratch.exports, (source.offsets as Int32Array).subarray(0, source.length + 1)];
  if (starts[source.length] > PART_BYTES) return undefined;
  const size = loops.sumLengths(put(OTHERS, starts), put(ROWS, rows), rows.length, put(BITS, validity), OFFSETS);
  if (size > PART_BYTES) return undefined;
  loops.gatherTexts(
    put(VALUES, source.values.subarray(0, starts[source.length])),
    OTHERS,
    ROWS,
    rows.length,
    OFFSETS,
    RESULT,
  );
  const offsets = copyOut(OFFSETS, allocate('int32', rows.length + 1) as Int32Array);
  return vector(source.type, rows.length, copyOut(RESULT, allocate('bytes', size)), validity, offsets);
}
