// Samples of sort keys, from which to tell how rows are spread over their order.
import { DOUBLE } from '../types/data-type.js';
import { type Batch, vector } from './batch.js';
import { concatRows, sliceRows } from './concat.js';
import { Random } from './random.js';
import type { Sorter } from './sort.js';
import { takeRows } from './take.js';

/** One row of so many is sampled. */
const SAMPLE_STEP = 512;

/** The keys of some rows, and a last column that says how many rows each stands for. */
export type Sample = Batch;

export function sampleKeys(sorter: Sorter, batch: Batch, seed: number): Sample {
  const [rows, random] = [new Int32Array(Math.ceil(batch.length / SAMPLE_STEP)), new Random()];
  const step = batch.length / rows.length;
  random.restart(seed, 0);
  for (let at = 0; at < rows.length; at++) rows[at] = (at + random.next()) * step;
  const keys = sorter.keysOf(takeRows(batch, rows));
  return weighing(sliceRows(keys, 0, keys.length), step);
}

export function rowsSampled(samples: readonly Sample[]): number {
  return samples.reduce((total, sample) => weightsOf(sample).reduce((sum, weight) => sum + weight, total), 0);
}

/** One sample, in order, of the last keys of `count` equal shares of all. It is empty if they all are. */
export function quantiles(sorter: Sorter, samples: readonly Sample[], count: number): Sample {
  const all = concatRows([...sorter.keys.map(({ formula }) => formula.type), DOUBLE], samples);
  const keys = { length: all.length, columns: all.columns.slice(0, -1) };
  const [weights, share, rows] = [weightsOf(all), rowsSampled([all]) / count, sorter.rowsInOrder(keys)];
  const chosen = new Int32Array(rows.length > 0 ? count : 0);
  for (let place = 0, at = 0, before = 0; place < chosen.length; place++) {
    while (at + 1 < rows.length && before + weights[rows[at]] < (place + 1) * share) before += weights[rows[at++]];
    chosen[place] = rows[at];
  }
  return weighing(takeRows(keys, chosen), share);
}

const weightsOf = ({ columns }: Sample): Float64Array => columns[columns.length - 1].values as Float64Array;

function weighing({ length, columns }: Batch, weight: number): Sample {
  return { length, columns: [...columns, vector(DOUBLE, length, new Float64Array(length).fill(weight))] };
}
