import { type Ordering, Sorter } from '../compute/sort.js';
import { dealtOf } from './by-range.js';
import { ExternalSort } from './spill/external-sort.js';
import { DealtSort } from './spill/dealt-sort.js';
import { holding, type Memory, UNLIMITED } from './spill/memory.js';
import { batchElements, isEndOfTime, type Operator } from './stream.js';

export interface SortOptions extends Ordering {
  /** Only this many of the first rows are wanted. */
  readonly limit: number;
  readonly memory?: Memory;
  readonly batchRows: number;
}

/** Holds all rows until the end of time or of the epoch, and then emits them in order. Equal rows stay in order of arrival. */
export function sort(options: SortOptions): Operator {
  const { limit, memory = UNLIMITED, batchRows } = options;
  const sorter = new Sorter(options);
  return holding(memory, (allowance) => {
    const held = new ExternalSort(sorter, allowance, batchRows, limit);
    return function* (element) {
      if (element.kind === 'batch') return held.add(element.batch);
      if (isEndOfTime(element) || element.kind === 'barrier') yield* batchElements(held.drain());
      yield element;
    };
  });
}

/** For the bounded output of an exchange by range. Equal rows come in order of sender, and then of arrival. */
export function sortRanges(options: Omit<SortOptions, 'limit'>): Operator {
  const { memory = UNLIMITED, batchRows } = options;
  const sorter = new Sorter(options);
  return holding(memory, (allowance) => {
    const held = new DealtSort(sorter, allowance, batchRows);
    return function* (element) {
      if (element.kind === 'batch') return held.add(dealtOf(element.batch), Number(element.origin));
      if (isEndOfTime(element)) yield* batchElements(held.drain());
      yield element;
    };
  });
}
