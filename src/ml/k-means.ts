// Lloyd's method. Each iteration is one aggregate over the points, grouped by their nearest centre.
import { type Column, type DataFrame, functions as F } from 'sluice';
import { checkCount, checkOptions, checkText, invalidArgument } from '../arguments.js';
import {
  allValid,
  checkBounded,
  checkHandleInvalid,
  checkNames,
  checkNumbers,
  type Figures,
  type HandleInvalid,
  neededNumber,
  numberIn,
  overValidRows,
  rowCount,
  total,
} from './columns.js';
import { checkConvergence, type Convergence, CONVERGENCE_OPTIONS, notConverged } from './convergence.js';
import { firstCenters, type Point, squaredDistance } from './k-means-start.js';
import { Model, readModel } from './model.js';

const MAX_K = 200;
const TERMS_IN_LOOP = 32;

/** It has converged once no centre moves further than `tol`. */
export interface KMeansOptions extends Convergence {
  /** Columns of numbers or booleans. They are not scaled. */
  readonly features: readonly string[];
  /** It can be left out if there are `initialCenters`. */
  readonly k?: number;
  readonly initialCenters?: readonly Point[];
  readonly seed?: number;
  readonly handleInvalid?: HandleInvalid;
  readonly predictionCol?: string;
}

interface Content {
  readonly features: readonly string[];
  readonly centers: readonly Point[];
  readonly predictionCol: string;
  /** The cost is the sum of the squared distances. It and the sizes are from the last iteration, before the centres moved. */
  readonly summary: {
    readonly rows: number;
    readonly skipped: number;
    readonly iterations: number;
    readonly converged: boolean;
    readonly cost: number;
    readonly sizes: readonly number[];
  };
}

export function distanceTo(center: Point, coordinates: readonly Column[]): Column {
  return total(
    coordinates.map((coordinate, index) => coordinate.minus(center[index]).multiply(coordinate.minus(center[index]))),
  );
}

export const leastOf = (values: readonly Column[]): Column =>
  values.length > 1 ? F.least(values[0], values[1], ...values.slice(2)) : values[0];

/** Of the values, the one in the place of the first distance that is the least. */
function firstAt(least: Column, distances: readonly Column[], values: readonly Column[]): Column {
  if (values.length === 1) return values[0];
  return distances
    .slice(1, -1)
    .reduce(
      (chain, distance, index) => chain.when(distance.eq(least), values[index + 1]),
      F.when(distances[0].eq(least), values[0]),
    )
    .otherwise(values[values.length - 1]);
}

/**
 * Adds `cluster` and `cost`. To work a distance out twice costs less than to store it and read it twice, so the centres
 * go in groups that make one loop each.
 */
function withNearest(points: DataFrame, centers: readonly Point[]): DataFrame {
  const coordinates = points.columns.map((name) => F.col(name));
  const size = Math.ceil(TERMS_IN_LOOP / coordinates.length);
  const groups = Array.from({ length: Math.ceil(centers.length / size) }, (_, group) => {
    const distances = centers.slice(group * size, (group + 1) * size).map((center) => distanceTo(center, coordinates));
    const places = distances.map((_, index) => F.lit(group * size + index));
    return { least: leastOf(distances), place: firstAt(F.col(`least${group}`), distances, places) };
  });
  const [leasts, places] = ['least', 'place'].map((name) => groups.map((_, group) => F.col(`${name}${group}`)));
  return points
    .select('*', ...groups.map(({ least }, group) => least.alias(`least${group}`)))
    .select('*', ...groups.map(({ place }, group) => place.alias(`place${group}`)), leastOf(leasts).alias('cost'))
    .withColumn('cluster', firstAt(F.col('cost'), leasts, places));
}

/** A centre that no point is nearest to stays where it is. */
async function iterate(
  points: DataFrame,
  centers: readonly Point[],
): Promise<{ centers: Point[]; cost: number; sizes: number[] }> {
  const clusters = withNearest(points, centers)
    .groupBy('cluster')
    .agg(rowCount.alias('size'), ...['cost', ...points.columns].map((name) => F.sum(name).alias(name)));
  const next = { centers: [...centers], cost: 0, sizes: centers.map(() => 0) };
  for (const sums of (await clusters.collect()) as Figures[]) {
    next.sizes[sums.cluster] = sums.size;
    next.centers[sums.cluster] = points.columns.map((name) => sums[name] / sums.size);
    next.cost += sums.cost;
  }
  return next;
}

export class KMeans {
  readonly #options: Required<Omit<KMeansOptions, 'initialCenters'>> & Pick<KMeansOptions, 'initialCenters'>;

  constructor(options: KMeansOptions) {
    const known = [
      'features',
      'k',
      'initialCenters',
      'seed',
      'handleInvalid',
      'predictionCol',
      ...CONVERGENCE_OPTIONS,
    ] as const;
    const {
      initialCenters,
      k = initialCenters?.length,
      seed = 0,
      predictionCol = 'prediction',
    } = checkOptions('KMeans', options, known);
    const features = checkNames('features', options.features, 1);
    const isPoint = (center: unknown): boolean =>
      Array.isArray(center) && center.length === features.length && center.every(Number.isFinite);
    if (
      initialCenters !== undefined &&
      !(Array.isArray(initialCenters) && initialCenters.length === k && initialCenters.every(isPoint))
    )
      throw invalidArgument('initialCenters', 'k arrays, each with a number for each feature', initialCenters);
    this.#options = {
      ...checkConvergence(options, { maxIter: 100, tol: 1e-4 }),
      features,
      initialCenters: structuredClone(initialCenters),
      k: checkCount('k', k, 1, MAX_K),
      seed: checkCount('The seed', seed, 0),
      handleInvalid: checkHandleInvalid(options.handleInvalid),
      predictionCol: checkText('The option predictionCol', predictionCol),
    };
  }

  async fit(frame: DataFrame): Promise<KMeansModel> {
    const { features, k, initialCenters, seed, maxIter, tol, handleInvalid, predictionCol } = this.#options;
    checkNumbers(checkBounded(frame), features);
    const needed = features.map(neededNumber);
    const { rows, skipped } = await overValidRows(frame, needed, handleInvalid);
    const valid = skipped > 0 ? frame.filter(allValid(needed)) : frame;
    const points: DataFrame = await valid
      .select(...features.map((name, index) => numberIn(name).alias(`x${index}`)))
      .localCheckpoint();
    try {
      let centers = initialCenters ?? (await firstCenters(points, rows, k, seed));
      for (let iterations = 1; ; iterations++) {
        const { centers: next, cost, sizes } = await iterate(points, centers);
        const moved = Math.sqrt(Math.max(...centers.map((center, index) => squaredDistance(center, next[index]))));
        centers = next;
        if (moved > tol && iterations < maxIter) continue;
        if (moved > tol)
          notConverged(
            this.#options,
            `KMeans has not converged: a centre still moved by ${moved.toPrecision(2)} in iteration ${maxIter}. Raise maxIter or tol.`,
          );
        return new KMeansModel({
          features,
          centers,
          predictionCol,
          summary: { rows, skipped, iterations, converged: moved <= tol, cost, sizes },
        });
      }
    } finally {
      points.unpersist();
    }
  }
}

/** It adds the place of the nearest centre, from 0. */
export class KMeansModel extends Model<Content> {
  readonly centers: readonly Point[];
  readonly summary: Content['summary'];
  readonly columns: Readonly<Record<string, Column>>;

  /** @internal */
  constructor(content: Content) {
    const { features, centers, predictionCol } = content;
    super('KMeans', content, features);
    ({ centers: this.centers, summary: this.summary } = structuredClone(this.content));
    const distances = F.array(...centers.map((center) => distanceTo(center, features.map(numberIn))));
    const nearest = F.array_position(distances, F.array_min(distances)).minus(1).cast('int');
    this.columns = { [predictionCol]: F.when(allValid(features.map(neededNumber)), nearest) };
  }

  static async load(path: string): Promise<KMeansModel> {
    return new KMeansModel((await readModel<Content>(path, 'KMeans')).model);
  }
}
