// Stops a result that is collected before it exhausts the memory.
import { getHeapStatistics } from 'node:v8';
import { type Batch, byteSize, type Vector } from '../compute/batch.js';
import { SluiceError } from '../errors.js';
import type { Settings } from '../settings.js';

const LEAST_DEFAULT_BYTES = 64 << 20;

/** In the heap: a row's object, and a value beside its text. A `Date` is the largest by far. */
const [ROW_BYTES, VALUE_BYTES, DATE_BYTES] = [32, 32, 112];

/** Of the free heap. Asking for that takes time, so smaller results are not held against it. */
const [HEAP_SHARE, SMALL_BYTES] = [0.75, 8 << 20];

function heapBytes({ type, length, values, offsets, children = [] }: Vector): number {
  const own = length * (type.kind.startsWith('timestamp') ? DATE_BYTES : VALUE_BYTES) + (offsets ? values.length : 0);
  return children.reduce((total, child) => total + heapBytes(child), own);
}

/** Gives a check to make of each batch in turn. */
export function resultLimit({ maxResultBytes, memoryBytes }: Settings, asObjects: boolean): (batch: Batch) => void {
  const most = maxResultBytes ?? Math.max(memoryBytes, LEAST_DEFAULT_BYTES);
  let [rows, bytes, inHeap] = [0, 0, 0];
  const tooLarge = (reason: string, remedy: string): SluiceError =>
    new SluiceError(
      'LIMIT_EXCEEDED',
      `The result is too large to collect: its first ${rows} rows ${reason}. Loop over the frame with for await, write it, or use limit; or ${remedy}.`,
    );
  return (batch) => {
    rows += batch.length;
    bytes += byteSize(batch);
    if (most > 0 && bytes > most)
      throw tooLarge(`take over ${Math.ceil(most / 2 ** 20)} MiB`, 'raise spark.driver.maxResultSize');
    if (!asObjects) return;
    inHeap += batch.columns.reduce((total, column) => total + heapBytes(column), ROW_BYTES * batch.length);
    if (inHeap > SMALL_BYTES && inHeap > HEAP_SHARE * getHeapStatistics().total_available_size)
      throw tooLarge("would fill JavaScript's heap as objects", 'use toArrow');
  };
}
