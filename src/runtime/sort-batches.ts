import { input } from '../compute/codegen/formula.js';
import { Sorter } from '../compute/sort.js';
import { ExternalSort } from '../operators/spill/external-sort.js';
import type { Settings } from '../settings.js';
import type { BatchSort } from '../storage/state-log.js';
import { type Counters, memoryOf, newBudget, releaseBudget } from './memory-budget.js';

/** Sorts beneath the memory budget, for those that must do so outside a query. */
export function sorterFor(settings: Settings, session: Counters): BatchSort {
  return async function* (batches, types, by) {
    const budget = newBudget([], settings, session);
    const allowance = memoryOf(budget)();
    const keys = by.map((index) => ({ formula: input(types[index], index), descending: false, nullsFirst: true }));
    const sort = new ExternalSort(new Sorter({ types, keys }), allowance, settings.batchRows);
    try {
      for await (const batch of batches) sort.add(batch);
      for (const batch of sort.drain()) if (batch.length > 0) yield batch;
    } finally {
      allowance.close();
      releaseBudget(budget);
    }
  };
}
