// Least squares by the normal equations, which one pass over the data gives.
import { type Column, type DataFrame, functions as F } from 'sluice';
import { checkOptions } from '../arguments.js';
import { solve } from './cholesky.js';
import {
  checkRegression,
  type Coefficient,
  Design,
  type LinearFunction,
  numbersOf,
  REGRESSION_OPTIONS,
  type RegressionOptions,
  valueOf,
} from './design.js';
import { Model, readModel } from './model.js';
import { normalEquations, variancesIn, withPenalty } from './normal-equations.js';

export type { RegressionOptions };

interface Content extends LinearFunction {
  readonly predictionCol: string;
  readonly summary: { readonly rows: number; readonly skipped: number };
}

export class LinearRegression {
  readonly #options: Required<RegressionOptions>;

  constructor(options: RegressionOptions) {
    this.#options = checkRegression(checkOptions('LinearRegression', options, REGRESSION_OPTIONS));
  }

  async fit(frame: DataFrame): Promise<LinearRegressionModel> {
    const { regParam, predictionCol } = this.#options;
    const design = await Design.of(frame, this.#options);
    const { label, counts } = design;
    const centred = design.rows.withColumn('residual', F.col('y').minus(label.mean));
    const equations = await normalEquations(design, centred.withColumn('loss', F.expr('residual * residual')));
    // MLlib divides the penalty by the label's deviation.
    const penalty = label.range > 0 ? (regParam * counts.rows) / Math.sqrt(equations.loss / counts.rows) : 0;
    const matrix = withPenalty(
      equations.matrix,
      variancesIn(equations).map((variance) => penalty * variance),
    );
    const { solution, dependent } = solve(matrix, equations.right, new Set());
    solution[0] += label.mean;
    return new LinearRegressionModel({
      ...design.functionOf(solution, new Set(dependent)),
      predictionCol,
      summary: counts,
    });
  }
}

export class LinearRegressionModel extends Model<Content> {
  readonly intercept: number;
  readonly coefficients: readonly Coefficient[];
  /** How many rows it was fitted on, and how many were skipped. */
  readonly summary: Content['summary'];
  readonly columns: Readonly<Record<string, Column>>;

  /** @internal */
  constructor(content: Content) {
    super('LinearRegression', content, numbersOf(content));
    ({
      intercept: this.intercept,
      coefficients: this.coefficients,
      summary: this.summary,
    } = structuredClone(this.content));
    this.columns = { [content.predictionCol]: valueOf(content) };
  }

  static async load(path: string): Promise<LinearRegressionModel> {
    return new LinearRegressionModel((await readModel<Content>(path, 'LinearRegression')).model);
  }
}
