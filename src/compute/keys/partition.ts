// Decides which partition each row goes to.
import { type DataType, INT } from '../../types/data-type.js';
import { allocate, type Batch, type Vector, vector } from '../batch.js';
import { codingOf } from '../coded.js';
import { gather } from '../take.js';
import { hashTexts } from '../text-words.js';
import { bucketedWhole, keysHashedWhole } from '../whole/hashes.js';
import { asText, fixedType, hashLoop, hasNulls, isText } from './key-words.js';

/**
 * Maps each key to a partition, the same on every thread. A partition owns a contiguous range of hashes, so state
 * kept by range can be handed to another number of partitions. Each `level` has a hash of its own.
 */
export function compilePartitioner(
  types: readonly DataType[],
  partitions: number,
  level: number = 0,
): (keys: Batch) => Int32Array {
  const [fixed, multiplier] = [types.map(fixedType), (0x85ebca6b + 2 * Math.imul(level, 0x27d4eb2f)) | 0];
  return ({ length, columns }) => {
    const keys = { length, columns: columns.map((column) => (isText(column.type) ? hashesOf(column) : column)) };
    const targets = allocate('int32', length) as Int32Array;
    if (keysHashedWhole(keys, targets, multiplier, partitions)) return targets;
    hashLoop(fixed, hasNulls(keys))(keys, targets, multiplier);
    scale(targets, partitions);
    return targets;
  };
}

function hashesOf(column: Vector): Vector {
  const coding = codingOf(column);
  const texts = coding?.dictionary ?? asText(column);
  const hashes = vector(INT, texts.length, allocate('int32', texts.length), column.validity);
  hashTexts(texts, hashes.values as Int32Array);
  return coding ? gather(hashes, coding.codes, column.validity) : hashes;
}

function scale(hashes: Int32Array, partitions: number): void {
  for (let row = 0; row < hashes.length; row++) hashes[row] = Math.imul(hashes[row] >>> 16, partitions) >>> 16;
}

/** Rows sorted into buckets: those of bucket `b` are `rows[starts[b]]` up to `rows[starts[b + 1]]`, in order. */
export interface Buckets {
  readonly rows: Int32Array;
  readonly starts: Int32Array;
}

/** A counting sort of row numbers by their bucket. */
export function bucketRows(bucketOfRow: Int32Array, bucketCount: number): Buckets {
  const [rows, starts] = [allocate('int32', bucketOfRow.length) as Int32Array, new Int32Array(bucketCount + 1)];
  if (bucketedWhole(bucketOfRow, rows, starts)) return { rows, starts };
  for (let row = 0; row < bucketOfRow.length; row++) starts[bucketOfRow[row] + 1]++;
  for (let bucket = 0; bucket < bucketCount; bucket++) starts[bucket + 1] += starts[bucket];
  const next = starts.slice();
  for (let row = 0; row < bucketOfRow.length; row++) rows[next[bucketOfRow[row]]++] = row;
  return { rows, starts };
}
