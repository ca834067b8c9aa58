import { readFileSync } from 'node:fs';
import {
  classificationMetrics,
  clusteringMetrics,
  KMeans,
  LinearRegression,
  LogisticRegression,
  regressionMetrics,
} from 'sluice/ml';
import { expect } from 'vitest';
import { dataPath } from '../support/files.js';

export const MLLIB = JSON.parse(readFileSync('test/ml/recorded/mllib.json', 'utf8'));

/** Of each figure, or of 1 if it is less. MLlib's logistic regression stops a little short of the optimum. */
const TOLERANCES = { linear: 1e-9, logistic: 1e-6, kMeans: 1e-9 };

export async function greenTrips(session) {
  (await session.read.parquet(dataPath('taxi/spark-input/green/*/*'))).createOrReplaceTempView('green');
  return session.sql(readFileSync('test/ml/trips.sql', 'utf8'));
}

export function expectClose(actual, expected, tolerance) {
  expect(actual).toHaveLength(expected.length);
  expect(
    Math.max(...expected.map((value, index) => Math.abs(actual[index] - value) / Math.max(1, Math.abs(value)))),
  ).toBeLessThan(tolerance);
}

export async function expectRegression(kind, trips, { options, rows, intercept, coefficients, metrics }) {
  const [Estimator, measure] =
    kind === 'linear' ? [LinearRegression, regressionMetrics] : [LogisticRegression, classificationMetrics];
  const model = await new Estimator({ ...options, handleInvalid: 'skip' }).fit(trips);
  expect(model.summary.rows).toBe(rows);
  const ours = coefficients.map(
    ({ feature, category }) =>
      model.coefficients.find((own) => own.feature === feature && own.category === category).value,
  );
  expectClose([model.intercept, ...ours], [intercept, ...coefficients.map(({ value }) => value)], TOLERANCES[kind]);
  const measured = await measure(model.transform(trips), { label: options.label, handleInvalid: 'skip' });
  expectClose(
    Object.keys(metrics).map((name) => measured[name]),
    Object.values(metrics),
    TOLERANCES[kind],
  );
}

export async function expectKMeans(trips, { options, centers, iterations, cost, sizes, silhouette }) {
  const model = await new KMeans(options).fit(trips);
  expect(model.summary).toMatchObject({ iterations, converged: iterations < options.maxIter });
  const scored = model.transform(trips);
  const measured = await clusteringMetrics(scored, { features: options.features });
  expectClose(
    [...model.centers.flat(), model.summary.cost, measured.silhouette],
    [...centers.flat(), cost, silhouette],
    TOLERANCES.kMeans,
  );
  expect(
    (await scored.groupBy('prediction').count().orderBy('prediction').collect()).map(({ count }) => Number(count)),
  ).toEqual(sizes);
}
