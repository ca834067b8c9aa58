import { errorAt } from '../errors.js';
import { KMeansModel } from './k-means.js';
import { LinearRegressionModel } from './linear-regression.js';
import { LogisticRegressionModel } from './logistic-regression.js';
import { type Model, readModel } from './model.js';
import { OneHotEncoderModel } from './one-hot-encoder.js';
import { StandardScalerModel } from './standard-scaler.js';

const KINDS: ReadonlyMap<string, new (content: never) => Model> = new Map(
  Object.entries({
    KMeans: KMeansModel,
    LinearRegression: LinearRegressionModel,
    LogisticRegression: LogisticRegressionModel,
    OneHotEncoder: OneHotEncoderModel,
    StandardScaler: StandardScalerModel,
  }),
);

/** A saved model of any kind. Each class has a `load` that gives its own type. */
export async function loadModel(path: string): Promise<Model> {
  const { kind, model } = await readModel<never>(path);
  const Kind = KINDS.get(kind);
  if (!Kind)
    throw errorAt(
      'UNSUPPORTED_FEATURE',
      { file: path },
      `this version of Sluice has no model ${kind}. Upgrade to read it.`,
    );
  return new Kind(model);
}
