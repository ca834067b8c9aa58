// Runs the function of `mapPartitions`, which takes and gives plain rows.
import { invalidArgument } from '../../arguments.js';
import { callbackFailed, SluiceError } from '../../errors.js';
import type { Field } from '../../types/data-type.js';
import type { Batch } from '../batch.js';
import { slices } from '../concat.js';
import type { Zone } from '../time/zone.js';
import type { BatchTransform, PlainFunction } from '../user-code.js';
import { conformedRows } from './conform.js';
import { isArrowRows } from './from-arrow.js';
import { rowKeys, toBatch, toRows } from './values.js';

/** Few enough objects that they die young. */
const CHUNK_ROWS = 2048;
const RESULT = 'A result of mapPartitions';

export interface RowTransformShape {
  readonly before: readonly Field[];
  readonly after: readonly Field[];
  readonly argument: unknown;
  readonly zone: Zone;
  readonly batchRows: number;
}

export function rowTransform(
  load: () => PlainFunction | Promise<PlainFunction>,
  { before, after, argument, zone, batchRows }: RowTransformShape,
): BatchTransform {
  const keys = rowKeys(before.map(({ name }) => name));
  async function* chunksOf(batches: AsyncIterable<Batch>): AsyncGenerator<object[]> {
    for await (const batch of batches) for (const rows of slices(batch, CHUNK_ROWS)) yield toRows(rows, keys);
  }
  const batchOf = (chunk: unknown): Batch => {
    if (Array.isArray(chunk)) return toBatch(chunk, after, zone);
    if (isArrowRows(chunk)) return conformedRows(chunk, after, RESULT);
    throw invalidArgument(RESULT, 'an array of rows, or a RecordBatch or a Table of apache-arrow', chunk);
  };
  return async function* (batches) {
    try {
      const chunks = (await (await load())(chunksOf(batches), argument)) as AsyncIterable<unknown>;
      for await (const chunk of chunks) yield* slices(batchOf(chunk), batchRows);
    } catch (cause) {
      // The failure of an earlier step comes through the function too.
      throw cause instanceof SluiceError ? cause : callbackFailed('The function of mapPartitions', cause);
    }
  };
}
