// Hashes and buckets of one batch. Each function says whether it could.
import { type Batch, layoutOf, strideOf, type Vector } from '../batch.js';
import { copyOut, MAX_ROWS, OFFSETS, PART_BYTES, put, RESULT, scratch, suits, VALUES, wordsAt } from './scratch.js';

/** With `partitions`, each hash is scaled to one of them. */
export function keysHashedWhole(
  { length, columns }: Batch,
  hashes: Int32Array,
  multiplier: number,
  partitions?: number,
): boolean {
  const isPlain = ({ type, validity }: Vector): boolean => !validity && ['int32', 'int64'].includes(layoutOf(type));
  if (!suits(length) || !columns.every(isPlain)) return false;
  const loops = scratch.exports;
  wordsAt(RESULT, length).fill(0);
  for (const { type, values } of columns)
    loops.mixWords(put(VALUES, values), length, RESULT, multiplier, strideOf(layoutOf(type)));
  loops.finishHashes(RESULT, length);
  if (partitions) loops.scaleHashes(RESULT, length, partitions);
  copyOut(RESULT, hashes.subarray(0, length));
  return true;
}

export function textsHashedWhole({ length, values, offsets }: Vector, hashes: Int32Array): boolean {
  const end = (offsets as Int32Array)[length];
  if (!suits(length) || end > PART_BYTES) return false;
  scratch.exports.hashTexts(put(VALUES, values.subarray(0, end)), put(OFFSETS, offsets), length, RESULT);
  copyOut(RESULT, hashes.subarray(0, length));
  return true;
}

/** Fills `rows` and `starts`, as `Buckets` has them. */
export function bucketedWhole(bucketOfRow: Int32Array, rows: Int32Array, starts: Int32Array): boolean {
  const count = starts.length - 1;
  if (!suits(rows.length) || count > MAX_ROWS) return false;
  wordsAt(OFFSETS, count).fill(0);
  scratch.exports.bucketRows(put(VALUES, bucketOfRow), rows.length, OFFSETS, count, RESULT);
  copyOut(RESULT, rows);
  copyOut(OFFSETS, starts.subarray(1));
  return true;
}
