// The entry point `sluice/ml`.
export type { HandleInvalid } from './columns.js';
export type { Convergence } from './convergence.js';
export type { Coefficient } from './design.js';
export { KMeans, KMeansModel, type KMeansOptions } from './k-means.js';
export { LinearRegression, LinearRegressionModel, type RegressionOptions } from './linear-regression.js';
export { LogisticRegression, LogisticRegressionModel, type LogisticRegressionOptions } from './logistic-regression.js';
export { classificationMetrics, clusteringMetrics, regressionMetrics } from './metrics.js';
export { loadModel } from './load-model.js';
export type { Model } from './model.js';
export { OneHotEncoder, OneHotEncoderModel, type OneHotEncoderOptions } from './one-hot-encoder.js';
export { randomSplit, type SplitOptions } from './random-split.js';
export { StandardScaler, StandardScalerModel, type StandardScalerOptions } from './standard-scaler.js';
