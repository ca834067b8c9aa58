// How good a model's predictions are. Each is an aggregate or two over the scored frame.
import { type Column, type DataFrame, functions as F, SluiceError, Window } from 'sluice';
import { checkOptions, checkText } from '../arguments.js';
import { quoted } from '../errors.js';
import {
  allValid,
  checkBounded,
  checkHandleInvalid,
  checkNames,
  checkNumbers,
  double,
  type Figures,
  type HandleInvalid,
  type Needed,
  neededNumber,
  numberIn,
  overValidRows,
  rowCount,
} from './columns.js';
import { distanceTo, leastOf } from './k-means.js';

/** The nearest to 0 and 1 that a probability counts as, so that one confident mistake is not an infinite loss. */
const LEAST_PROBABILITY = 1e-15;
const MAX_CLUSTERS = 200;

interface Scored {
  readonly predictionCol?: string;
  readonly handleInvalid?: HandleInvalid;
}

interface Counts {
  readonly rows: number;
  readonly skipped: number;
}

function neededIn(frame: DataFrame, ...names: readonly unknown[]): Needed[] {
  const checked = names.map((name) => checkText('A column name', name));
  checkNumbers(checkBounded(frame), checked);
  return checked.map(neededNumber);
}

/** `r2` is NaN if all labels are equal. */
export async function regressionMetrics(
  scored: DataFrame,
  options: Scored & { readonly label: string },
): Promise<Counts & { rmse: number; mse: number; mae: number; r2: number }> {
  const {
    label,
    predictionCol = 'prediction',
    handleInvalid,
  } = checkOptions('regressionMetrics', options, ['label', 'predictionCol', 'handleInvalid']);
  const needed = neededIn(scored, label, predictionCol);
  const error = numberIn(predictionCol).minus(numberIn(label));
  const { figures, ...counts } = await overValidRows(scored, needed, checkHandleInvalid(handleInvalid), {
    mse: F.avg(error.multiply(error)),
    mae: F.avg(F.abs(error)),
    variance: F.var_pop(numberIn(label)),
  });
  const { mse, mae, variance } = figures;
  return { ...counts, rmse: Math.sqrt(mse), mse, mae, r2: variance > 0 ? 1 - mse / variance : NaN };
}

/** For two classes. Precision, recall and F1 are those of the label 1. A figure that would divide by 0 is NaN. */
export async function classificationMetrics(
  scored: DataFrame,
  options: Scored & { readonly label: string; readonly probabilityCol?: string },
): Promise<
  Counts & { accuracy: number; precision: number; recall: number; f1: number; logLoss: number; areaUnderROC: number }
> {
  const known = ['label', 'predictionCol', 'probabilityCol', 'handleInvalid'] as const;
  const {
    label,
    predictionCol = 'prediction',
    probabilityCol = 'probability',
    handleInvalid,
  } = checkOptions('classificationMetrics', options, known);
  const needed = neededIn(scored, label, predictionCol, probabilityCol);
  const [truth, guess, chance] = [label, predictionCol, probabilityCol].map(numberIn);
  const chanceOfTruth = F.when(truth.eq(1), chance).otherwise(double(1).minus(chance));
  const { figures, ...counts } = await overValidRows(scored, needed, checkHandleInvalid(handleInvalid), {
    others: F.count_if(truth.isin(0, 1).and(guess.isin(0, 1)).and(chance.between(0, 1)).not()),
    positives: F.sum(truth),
    guessed: F.sum(guess),
    hits: F.sum(truth.multiply(guess)),
    logLoss: F.avg(F.negate(F.ln(F.greatest(chanceOfTruth, F.lit(LEAST_PROBABILITY))))),
  });
  const { others, positives, guessed, hits, logLoss } = figures;
  if (others > 0)
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `${quoted(label)} and ${quoted(predictionCol)} must be 0 or 1, and ${quoted(probabilityCol)} between them. ${others} rows have other values.`,
    );

  // The area is the share of the pairs of a 1 and a 0 in which the 1 has the higher probability. A tie counts half.
  const ties: DataFrame = scored
    .filter(allValid(needed))
    .groupBy(chance.alias('chance'))
    .agg(F.sum(truth).alias('ones'), F.sum(double(1).minus(truth)).alias('zeros'));
  const ranked = ties.withColumn('upTo', F.sum('zeros').over(Window.orderBy('chance')));
  const [{ pairs }] = (await ranked.selectExpr('sum(ones * (upTo - zeros / 2)) AS pairs').collect()) as Figures[];
  return {
    ...counts,
    accuracy: 1 - (positives + guessed - 2 * hits) / counts.rows,
    precision: hits / guessed,
    recall: hits / positives,
    f1: (2 * hits) / (positives + guessed),
    logLoss,
    areaUnderROC: pairs / (positives * (counts.rows - positives)),
  };
}

/** `cost` is the sum of the squared distances to each cluster's mean. The silhouette is MLlib's, by squared distances, and NaN for one cluster. */
export async function clusteringMetrics(
  scored: DataFrame,
  options: Scored & { readonly features: readonly string[] },
): Promise<Counts & { cost: number; silhouette: number }> {
  const {
    features,
    predictionCol = 'prediction',
    handleInvalid,
  } = checkOptions('clusteringMetrics', options, ['features', 'predictionCol', 'handleInvalid']);
  const needed = neededIn(scored, predictionCol, ...checkNames('features', features, 1));
  const { rows, skipped } = await overValidRows(scored, needed, checkHandleInvalid(handleInvalid));
  const names = features.map((_, index) => `x${index}`);
  const points: DataFrame = scored
    .filter(allValid(needed))
    .select(
      numberIn(predictionCol).alias('cluster'),
      ...features.map((name, index) => numberIn(name).alias(names[index])),
    );
  const moments = names.flatMap((name) => [F.avg(name).alias(name), F.var_pop(name).alias(`v${name}`)]);
  const found = (await points
    .groupBy('cluster')
    .agg(rowCount.alias('size'), ...moments)
    .take(MAX_CLUSTERS + 1)) as Figures[];
  if (found.length > MAX_CLUSTERS)
    throw new SluiceError('LIMIT_EXCEEDED', `${quoted(predictionCol)} has more than ${MAX_CLUSTERS} clusters.`);
  const clusters = found.map((own) => ({
    id: own.cluster,
    size: own.size,
    mean: names.map((name) => own[name]),
    spread: names.reduce((sum, name) => sum + own[`v${name}`], 0),
  }));
  const cost = clusters.reduce((sum, { size, spread }) => sum + size * spread, 0);
  if (clusters.length < 2) return { rows, skipped, cost, silhouette: NaN };

  // The mean squared distance from a point to a cluster's points is that to their mean, plus their spread.
  const coordinates = names.map((name) => F.col(name));
  const apart = ({ mean, spread }: (typeof clusters)[number]): Column => distanceTo(mean, coordinates).plus(spread);
  const isIn = ({ id }: (typeof clusters)[number]): Column => F.col('cluster').eq(id);
  // A point that is alone has no distance to its own cluster, and a silhouette of 0.
  const own = leastOf(
    clusters.map((cluster) =>
      F.when(
        isIn(cluster).and(cluster.size > 1),
        apart(cluster).multiply(cluster.size / Math.max(cluster.size - 1, 1)),
      ),
    ),
  );
  const other = leastOf(clusters.map((cluster) => F.when(isIn(cluster).not(), apart(cluster))));
  const silhouettes = points
    .withColumns({ own, other })
    .selectExpr('avg(coalesce(try_divide(other - own, greatest(own, other)), 0)) AS silhouette');
  const [{ silhouette }] = (await silhouettes.collect()) as Figures[];
  return { rows, skipped, cost, silhouette };
}
