// Chooses the first centres by k-means++, from a sample of the points. The sample goes by their hashes, so a seed gives
// the same centres however the rows are ordered or partitioned.
import { createHash } from 'node:crypto';
import { type DataFrame, functions as F, SluiceError } from 'sluice';
import { counted } from '../figures.js';
import { type Figures, rowCount } from './columns.js';

export type Point = readonly number[];

const SAMPLE_POINTS = 4096;
const HASHES = 2 ** 31 - 1;
/** Of this many draws, the one that lowers the cost most is taken. */
const TRIALS = 8;

export function squaredDistance(a: Point, b: Point): number {
  return a.reduce((sum, value, index) => sum + (value - b[index]) ** 2, 0);
}

/** Distinct points, each with the number of its rows. */
async function sample(
  points: DataFrame,
  rows: number,
  k: number,
  seed: number,
): Promise<{ point: Point; weight: number }[]> {
  const [{ columns }, size] = [points, Math.max(SAMPLE_POINTS, 20 * k)];
  const hashed = points.withColumn('hash', F.pmod(F.hash(F.lit(seed), ...columns), F.lit(HASHES)));
  // Where many rows are equal, a share of the hashes has fewer points than that share of the rows.
  for (let share = (2 * size) / rows; ; share *= 32) {
    const chosen = hashed
      .filter(F.col('hash').lt(share * HASHES))
      .groupBy('hash', ...columns)
      .agg(rowCount.alias('count'));
    const found = (await chosen.orderBy('hash', ...columns).take(size)) as Figures[];
    if (found.length >= size / 2 || share >= 1)
      return found.map((row) => ({ point: columns.map((name) => row[name]), weight: row.count }));
  }
}

export async function firstCenters(points: DataFrame, rows: number, k: number, seed: number): Promise<Point[]> {
  const drawn = await sample(points, rows, k, seed);
  if (drawn.length < k)
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `k is ${k}, but the rows are only ${counted(drawn.length, 'distinct point')}.`,
    );
  let draws = 0;
  const draw = (chances: readonly number[]): Point => {
    const uniform = createHash('sha256').update(`${seed} ${draws++}`).digest().readUInt32BE() / 2 ** 32;
    let left = uniform * chances.reduce((sum, chance) => sum + chance, 0);
    const index = chances.findIndex((chance) => (left -= chance) < 0);
    return (drawn.at(index) as (typeof drawn)[number]).point;
  };
  const withCenter = (center: Point, before?: readonly number[]): { center: Point; costs: number[]; cost: number } => {
    const costs = drawn.map(({ point, weight }, index) =>
      Math.min(before?.[index] ?? Infinity, weight * squaredDistance(point, center)),
    );
    return { center, costs, cost: costs.reduce((sum, one) => sum + one, 0) };
  };
  const chosen = [withCenter(draw(drawn.map(({ weight }) => weight)))];
  while (chosen.length < k) {
    const { costs } = chosen[chosen.length - 1];
    const trials = Array.from({ length: TRIALS }, () => withCenter(draw(costs), costs));
    chosen.push(trials.reduce((best, trial) => (trial.cost < best.cost ? trial : best)));
  }
  return chosen.map(({ center }) => center);
}
