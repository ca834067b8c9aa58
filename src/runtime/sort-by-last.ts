import type { Batch } from '../compute/batch.js';
import { input } from '../compute/codegen/formula.js';
import { Sorter } from '../compute/sort.js';
import { ExternalSort } from '../operators/spill/external-sort.js';
import type { Settings } from '../settings.js';
import type { DataType } from '../types/data-type.js';
import { memoryOf, newBudget } from './memory-budget.js';

/** Sorts batches by their last column beneath the memory budget, for a source that must. Equal rows keep their order. */
export async function* sortByLast(
  batches: AsyncIterable<Batch>,
  types: readonly DataType[],
  settings: Settings,
): AsyncGenerator<Batch> {
  const allowance = memoryOf(newBudget([], settings))();
  const key = { formula: input(types[types.length - 1], types.length - 1), descending: false, nullsFirst: true };
  const sort = new ExternalSort(new Sorter({ types, keys: [key] }), allowance, settings.batchRows);
  try {
    for await (const batch of batches) sort.add(batch);
    for (const batch of sort.drain()) if (batch.length > 0) yield batch;
  } finally {
    allowance.close();
  }
}
