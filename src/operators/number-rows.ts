import { defer } from 'rxjs';
import { steps } from '../compute/steps.js';
import { mapBatches } from './emit.js';
import type { Operator } from './stream.js';

/** Adds a column that counts the rows from 0, with the partition above bit 33, as Spark's ids have it. */
export function numberRows(partition: number): Operator {
  return (source) =>
    defer(() => {
      let next = partition * 2 ** 33;
      return source.pipe(
        mapBatches(({ length, columns }) => ({
          length,
          columns: [...columns, steps((next += length) - length, 1, length)],
        })),
      );
    });
}
