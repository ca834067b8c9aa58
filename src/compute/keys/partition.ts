// Decides which partition each row goes to.
import type { DataType } from '../../types/data-type.js';
import type { Batch } from '../batch.js';
import { hashBytes } from '../bytes.js';
import { Program } from '../codegen/program.js';
import { emitHash, emitKeyWords } from './key-words.js';

/**
 * Maps each key to a partition, the same on every thread. A partition owns a contiguous range of hashes, so state
 * kept by range can be handed to another number of partitions. Each `level` has a hash of its own.
 */
export function compilePartitioner(
  types: readonly DataType[],
  partitions: number,
  level: number = 0,
): (keys: Batch) => Int32Array {
  const program = new Program();
  const targets = program.hoist('targets', 'new Int32Array(length)');
  program.forEachRow(() => {
    const words = emitKeyWords(program, types, (_, ...range) => `${program.bind(hashBytes)}(${range.join(', ')})`);
    const hash = emitHash(program, words, 0x85ebca6b + 2 * Math.imul(level, 0x27d4eb2f));
    program.line(`${targets}[row] = ((${hash} >>> 16) * ${program.bind(partitions)}) >>> 16;`);
  });
  program.line(`return ${targets};`);
  return program.compile('partition', '{ columns, length }');
}

/** Rows sorted into buckets: those of bucket `b` are `rows[starts[b]]` up to `rows[starts[b + 1]]`, in order. */
export interface Buckets {
  readonly rows: Int32Array;
  readonly starts: Int32Array;
}

/** A counting sort of row numbers by their bucket. */
export function bucketRows(bucketOfRow: Int32Array, bucketCount: number): Buckets {
  const starts = new Int32Array(bucketCount + 1);
  for (let row = 0; row < bucketOfRow.length; row++) starts[bucketOfRow[row] + 1]++;
  for (let bucket = 0; bucket < bucketCount; bucket++) starts[bucket + 1] += starts[bucket];
  const next = starts.slice();
  const rows = new Int32Array(bucketOfRow.length);
  for (let row = 0; row < bucketOfRow.length; row++) rows[next[bucketOfRow[row]]++] = row;
  return { rows, starts };
}
