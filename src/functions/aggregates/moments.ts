import { JOINT, type Moments, momentsReducer, momentsType, SHAPE, SPREAD } from '../../compute/accumulators/moments.js';
import { together } from '../../compute/codegen/formula.js';
import { callingOrNull, identity } from '../../compute/codegen/kernels.js';
import { aggregate, type AggregateFunction, type Declared, type State } from '../definition.js';
import { allPresent } from './counts.js';
import { COUNT_STATE } from './states.js';

/** Gets the fields of the moments of one row or more. */
type Statistic = (fields: number[]) => number | null;

function fromMoments(moments: Moments, statistic: Statistic): Pick<AggregateFunction, 'states' | 'finish'> {
  const state: State = { type: momentsType(moments), reducer: () => momentsReducer(moments) };
  return {
    states: () => [state],
    finish: () => callingOrNull((fields: number[]) => (fields[0] === 0 ? null : statistic(fields))),
  };
}

function ofOne(
  moments: Moments,
  statistic: Statistic,
): Declared<AggregateFunction, ['value: double'], 'double', 'always'> {
  return aggregate({ takes: ['value: double'], gives: 'double', ...fromMoments(moments, statistic) });
}

/** As in SQL, `y` comes first. */
function ofTwo(statistic: Statistic): Declared<AggregateFunction, ['y: double', 'x: double'], 'double', 'always'> {
  return aggregate({
    takes: ['y: double', 'x: double'],
    gives: 'double',
    feed: ([y, x]) => together([x, y]),
    ...fromMoments(JOINT, statistic),
  });
}

const ratio = (above: number, below: number): number | null => (below === 0 ? null : above / below);

/**
 * The variance of a sample, which is null for a single value.
 * @example SELECT var_samp(x) FROM VALUES (1), (2), (6) AS t(x)
 */
export const var_samp = ofOne(SPREAD, ([count, , m2]) => ratio(m2, count - 1));

/** The same as `var_samp`. */
export const variance = var_samp;

/**
 * The variance of a whole population.
 * @example SELECT var_pop(x) FROM VALUES (1), (3) AS t(x)
 */
export const var_pop = ofOne(SPREAD, ([count, , m2]) => m2 / count);

/**
 * The standard deviation of a sample, which is null for a single value.
 * @example SELECT stddev_samp(x) FROM VALUES (1), (3), (5) AS t(x)
 */
export const stddev_samp = ofOne(SPREAD, ([count, , m2]) => (count === 1 ? null : Math.sqrt(m2 / (count - 1))));

/** The same as `stddev_samp`. */
export const stddev = stddev_samp;

/** The same as `stddev_samp`. */
export const std = stddev_samp;

/**
 * The standard deviation of a whole population.
 * @example SELECT stddev_pop(x) FROM VALUES (1), (3) AS t(x)
 */
export const stddev_pop = ofOne(SPREAD, ([count, , m2]) => Math.sqrt(m2 / count));

/**
 * How far the values lean to one side of their mean. It is null if they are all equal.
 * @example SELECT round(skewness(x), 3) FROM VALUES (1), (2), (9) AS t(x)
 */
export const skewness = ofOne(SHAPE, ([count, , m2, m3]) => ratio(Math.sqrt(count) * m3, m2 * Math.sqrt(m2)));

/**
 * How heavy the tails are, with 0 for a normal distribution. It is null if the values are all equal.
 * @example SELECT kurtosis(x) FROM VALUES (1), (3) AS t(x)
 */
export const kurtosis = ofOne(SHAPE, ([count, , m2, , m4]) => (m2 === 0 ? null : (count * m4) / (m2 * m2) - 3));

/**
 * The covariance of a sample, over the rows that have both values.
 * @example SELECT covar_samp(y, x) FROM VALUES (1, 2), (3, 6) AS t(x, y)
 */
export const covar_samp = ofTwo(([count, , , , , xy]) => ratio(xy, count - 1));

/**
 * The covariance of a whole population, over the rows that have both values.
 * @example SELECT covar_pop(y, x) FROM VALUES (1, 2), (3, 6) AS t(x, y)
 */
export const covar_pop = ofTwo(([count, , , , , xy]) => xy / count);

/**
 * Pearson's correlation, over the rows that have both values. It is null if either never varies.
 * @example SELECT corr(y, x) FROM VALUES (1, 6), (3, 2) AS t(x, y)
 */
export const corr = ofTwo(([count, , xx, , yy, xy]) => (count === 1 ? null : ratio(xy, Math.sqrt(xx * yy))));

/**
 * The slope of the least-squares line through the points.
 * @example SELECT regr_slope(y, x) FROM VALUES (1, 3), (3, 7) AS t(x, y)
 */
export const regr_slope = ofTwo(([, , xx, , , xy]) => ratio(xy, xx));

/**
 * The `y` of the least-squares line where `x` is 0.
 * @example SELECT regr_intercept(y, x) FROM VALUES (1, 3), (3, 7) AS t(x, y)
 */
export const regr_intercept = ofTwo(([, meanX, xx, meanY, , xy]) => (xx === 0 ? null : meanY - (xy / xx) * meanX));

/**
 * The share of the variance of `y` that the least-squares line explains.
 * @example SELECT regr_r2(y, x) FROM VALUES (1, 3), (3, 7) AS t(x, y)
 */
export const regr_r2 = ofTwo(([, , xx, , yy, xy]) => (xx === 0 ? null : yy === 0 ? 1 : (xy * xy) / (xx * yy)));

/**
 * The mean of `x`, over the rows that have both values.
 * @example SELECT regr_avgx(y, x) FROM VALUES (1, 3), (3, 7), (9, NULL) AS t(x, y)
 */
export const regr_avgx = ofTwo(([, meanX]) => meanX);

/**
 * The mean of `y`, over the rows that have both values.
 * @example SELECT regr_avgy(y, x) FROM VALUES (1, 3), (3, 7), (NULL, 9) AS t(x, y)
 */
export const regr_avgy = ofTwo(([, , , meanY]) => meanY);

/**
 * The sum of the squared distances of `x` from its mean, over the rows that have both values.
 * @example SELECT regr_sxx(y, x) FROM VALUES (1, 3), (3, 7) AS t(x, y)
 */
export const regr_sxx = ofTwo(([, , xx]) => xx);

/**
 * The sum of the squared distances of `y` from its mean, over the rows that have both values.
 * @example SELECT regr_syy(y, x) FROM VALUES (1, 3), (3, 7) AS t(x, y)
 */
export const regr_syy = ofTwo(([, , , , yy]) => yy);

/**
 * The sum of the products of the distances of `x` and `y` from their means.
 * @example SELECT regr_sxy(y, x) FROM VALUES (1, 3), (3, 7) AS t(x, y)
 */
export const regr_sxy = ofTwo(([, , , , , xy]) => xy);

/**
 * The number of rows that have both values.
 * @example SELECT regr_count(y, x) FROM VALUES (1, 3), (3, NULL) AS t(x, y)
 */
export const regr_count = aggregate({
  takes: ['y: double', 'x: double'],
  gives: 'bigint',
  nulls: 'never',
  feed: allPresent,
  states: () => [COUNT_STATE],
  finish: () => identity,
});
