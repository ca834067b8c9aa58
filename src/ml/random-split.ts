import { type DataFrame, functions as F } from 'sluice';
import { checkCount, checkOptions, invalidArgument } from '../arguments.js';
import { checkFrame, checkNames, named } from './columns.js';

const HASHES = 2 ** 31 - 1;

export interface SplitOptions {
  /** The default is 0. */
  readonly seed?: number;
  /** The columns that decide a row's part. The default is all, and rows that are equal in them stay together. */
  readonly by?: readonly string[];
}

/**
 * Splits a frame into parts of about these proportions. A row's part follows from its values and the seed, so the parts
 * never overlap, and are the same in every action, on any number of threads and on Spark.
 */
export function randomSplit<Row>(
  frame: DataFrame<Row>,
  weights: readonly number[],
  options: SplitOptions = {},
): DataFrame<Row>[] {
  const rows = checkFrame(frame);
  const { seed = 0, by = rows.columns } = checkOptions('randomSplit', options, ['seed', 'by']);
  const isWeight = (weight: unknown): boolean => Number.isFinite(weight) && Number(weight) >= 0;
  const sumOf = (count: number): number => weights.slice(0, count).reduce((sum, weight) => sum + weight, 0);
  if (!Array.isArray(weights) || !weights.every(isWeight) || sumOf(weights.length) === 0)
    throw invalidArgument('The weights', 'an array of numbers from 0 up, such as [0.8, 0.2]', weights);
  const hash = F.pmod(
    F.hash(F.lit(checkCount('The seed', seed, 0)), ...checkNames('by', by, 1).map(named)),
    F.lit(HASHES),
  );
  const bound = (count: number): number => Math.round((HASHES * sumOf(count)) / sumOf(weights.length));
  return weights.map((_, index) => rows.filter(hash.between(bound(index), bound(index + 1) - 1)) as DataFrame<Row>);
}
