// Spreads rows evenly without looking at them.
import type { Batch } from '../compute/batch.js';
import { sliceRows } from '../compute/concat.js';
import type { Partitioner } from './exchange.js';

/** How far apart the receivers may be, as a part of what each has had. */
const LEEWAY = 1 / 16;

/**
 * Deals out runs of rows to the receivers that have had the fewest, who so stay within one run of each other. At first
 * each batch is cut for all of them. As their shares grow so do the runs, until batches go whole. It always copies,
 * so its input may be borrowed.
 */
export function inTurn(partitions: number, first: number): Partitioner {
  const receivers = Array.from({ length: partitions }, (_, turn) => ({ index: (first + turn) % partitions, rows: 0 }));
  let dealt = 0;
  return (batch) => {
    const { length } = batch;
    const shares: Batch[] = [];
    if (length === 0) return shares;
    const runs = Math.min(length, partitions, Math.ceil((length * partitions) / (LEEWAY * dealt)));
    receivers.sort((a, b) => a.rows - b.rows);
    for (let run = 0, start = 0; run < runs; run++) {
      const count = Math.ceil((length - start) / (runs - run));
      shares[receivers[run].index] = sliceRows(batch, start, count);
      receivers[run].rows += count;
      start += count;
    }
    dealt += length;
    return shares;
  };
}
