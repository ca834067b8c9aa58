import type { Batch } from '../compute/batch.js';
import { type Ordering, Sorter } from '../compute/sort.js';
import { expandElements } from './emit.js';
import { batchElements, isEndOfTime, type Operator } from './stream.js';

export interface SortOptions extends Ordering {
  /** Only this many of the first rows are wanted. Then no more than about twice as many are ever held. */
  readonly limit: number;
  readonly batchRows: number;
}

/** Holds all rows until the end of time or of the epoch, and then emits them in order. Equal rows stay in order of arrival. */
export function sort(options: SortOptions): Operator {
  const { limit, batchRows } = options;
  const sorter = new Sorter(options);
  return expandElements(() => {
    let held: Batch[] = [];
    let heldRows = 0;
    return function* (element) {
      if (element.kind === 'batch') {
        held.push(element.batch);
        heldRows += element.batch.length;
        if (heldRows > 2 * limit) [held, heldRows] = [[...sorter.sort(held, batchRows, limit)], limit];
        return;
      }
      if (isEndOfTime(element) || element.kind === 'barrier') {
        yield* batchElements(sorter.sort(held.splice(0), batchRows, limit));
        heldRows = 0;
      }
      yield element;
    };
  });
}
