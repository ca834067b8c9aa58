// Newton's method on the log loss. Each iteration is one pass over the data, and about eight are enough.
import { type Column, type DataFrame, functions as F, SluiceError } from 'sluice';
import { checkNumber, checkOptions, checkText } from '../arguments.js';
import { quoted } from '../errors.js';
import { solve } from './cholesky.js';
import { checkConvergence, type Convergence, CONVERGENCE_OPTIONS, notConverged } from './convergence.js';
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
import { type Equations, normalEquations, variancesIn, withPenalty } from './normal-equations.js';

/** The label is a boolean, or 0 and 1. It has converged once a step would lower the mean loss by less than `tol`. */
export interface LogisticRegressionOptions extends RegressionOptions, Convergence {
  /** The prediction is 1 above this probability. The default is 0.5. */
  readonly threshold?: number;
  readonly probabilityCol?: string;
}

interface Content
  extends LinearFunction, Required<Pick<LogisticRegressionOptions, 'predictionCol' | 'probabilityCol' | 'threshold'>> {
  readonly summary: {
    readonly rows: number;
    readonly skipped: number;
    readonly iterations: number;
    readonly converged: boolean;
  };
}

interface Descent {
  readonly unknowns: Float64Array;
  readonly dependent: ReadonlySet<number>;
  readonly iterations: number;
  readonly problem?: string;
}

/** Where the classes can be told apart for certain, each step moves some log odds by about 1, however little the loss falls. */
const RUNAWAY_STEP = 0.5;
/** A loss that has risen by less than this share has done so by rounding. */
const ROUNDING = 1e-10;

const sigmoid = (logOdds: Column): Column => F.lit(1).divide(F.exp(F.negate(logOdds)).plus(1));

function pass(design: Design, rows: DataFrame, unknowns: Float64Array): Promise<Equations> {
  // By way of the less likely class, whose odds never overflow.
  const terms = rows
    .withColumn('z', design.combination(unknowns))
    .withColumn('odds', F.expr('exp(-abs(z))'))
    .withColumns({
      weight: F.expr('odds / ((1 + odds) * (1 + odds))'),
      residual: F.expr('y - if(z > 0, 1, odds) / (1 + odds)'),
      loss: F.expr('log1p(odds) + if(z > 0, z, 0) - y * z'),
    });
  return normalEquations(design, terms);
}

async function descend(
  design: Design,
  rows: DataFrame,
  { regParam, maxIter, tol }: Required<LogisticRegressionOptions>,
): Promise<Descent> {
  const [{ mean }, count] = [design.label, design.counts.rows];
  let unknowns = new Float64Array(design.size).fill(Math.log(mean / (1 - mean)), 0, 1);
  let [penalties, dependent] = [new Float64Array(design.size), new Set<number>()];
  let best = { unknowns, loss: Infinity };
  for (let iterations = 1; iterations <= maxIter; iterations++) {
    const equations = await pass(design, rows, unknowns);
    // In the first pass all rows weigh the same. MLlib scales by the deviation of a sample.
    if (iterations === 1)
      penalties = variancesIn(equations).map((variance) => (regParam * variance * count * count) / (count - 1));
    const loss = unknowns.reduce((sum, value, index) => sum + (penalties[index] * value * value) / 2, equations.loss);
    if (!(loss <= best.loss * (1 + ROUNDING))) {
      unknowns = unknowns.map((value, index) => (value + best.unknowns[index]) / 2);
      continue;
    }
    best = { unknowns, loss };
    const slope = equations.right.map((value, index) => value - penalties[index] * unknowns[index]);
    const { solution: step, dependent: found } = solve(withPenalty(equations.matrix, penalties), slope, dependent);
    if (iterations === 1) dependent = new Set(found);
    unknowns = unknowns.map((value, index) => value + step[index]);
    if (step.reduce((gain, value, index) => gain + value * slope[index], 0) / 2 / count > tol) continue;

    // A number's step is for its whole range, which one outlier can make wide, so it is weighed by its share of the weight.
    const reach = (index: number): number =>
      index > 0 && index <= design.numbers.length
        ? Math.sqrt(equations.matrix[index][index] / equations.matrix[0][0])
        : 1;
    const runaways = [...step.keys()].filter(
      (index) =>
        !dependent.has(index) && (found.includes(index) || Math.abs(step[index]) * reach(index) > RUNAWAY_STEP),
    );
    if (runaways.length === 0 || regParam > 0) return { unknowns, dependent, iterations };
    const problem = `${design.namesOf(runaways)} can tell some rows' labels for certain, so no finite coefficients are best. Set regParam, say to 0.001.`;
    return { unknowns, dependent, iterations, problem };
  }
  return {
    unknowns: best.unknowns,
    dependent,
    iterations: maxIter,
    problem: `it has used its ${maxIter} iterations. Raise maxIter, or set regParam.`,
  };
}

export class LogisticRegression {
  readonly #options: Required<LogisticRegressionOptions>;

  constructor(options: LogisticRegressionOptions) {
    const { threshold = 0.5, probabilityCol = 'probability' } = checkOptions('LogisticRegression', options, [
      ...REGRESSION_OPTIONS,
      ...CONVERGENCE_OPTIONS,
      'threshold',
      'probabilityCol',
    ]);
    this.#options = {
      ...checkRegression(options),
      ...checkConvergence(options, { maxIter: 50, tol: 1e-10 }),
      threshold: checkNumber('threshold', threshold, 0, 1),
      probabilityCol: checkText('The option probabilityCol', probabilityCol),
    };
  }

  async fit(frame: DataFrame): Promise<LogisticRegressionModel> {
    const { label, predictionCol, probabilityCol, threshold } = this.#options;
    const design = await Design.of(frame, this.#options);
    const { least, range, fractions } = design.label;
    if (least !== 0 || range !== 1 || fractions > 0) {
      const found =
        range === 0
          ? `is ${least} in every row`
          : `has values from ${least} to ${least + range}${fractions > 0 ? ', with fractions' : ''}`;
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `The label ${quoted(label)} ${found}. It must have both of 0 and 1, or of false and true, and nothing else.`,
      );
    }
    const rows = await design.rows.localCheckpoint();
    const { unknowns, dependent, iterations, problem } = await descend(design, rows, this.#options).finally(() =>
      rows.unpersist(),
    );
    if (problem !== undefined) notConverged(this.#options, `LogisticRegression has not converged: ${problem}`);
    const summary = { ...design.counts, iterations, converged: problem === undefined };
    return new LogisticRegressionModel({
      ...design.functionOf(unknowns, dependent),
      predictionCol,
      probabilityCol,
      threshold,
      summary,
    });
  }
}

/** It adds the probability of the label 1, and a prediction of 0 or 1. */
export class LogisticRegressionModel extends Model<Content> {
  readonly intercept: number;
  readonly coefficients: readonly Coefficient[];
  readonly summary: Content['summary'];
  readonly columns: Readonly<Record<string, Column>>;

  /** @internal */
  constructor(content: Content) {
    super('LogisticRegression', content, numbersOf(content));
    ({
      intercept: this.intercept,
      coefficients: this.coefficients,
      summary: this.summary,
    } = structuredClone(this.content));
    const probability = sigmoid(valueOf(content));
    this.columns = {
      [content.probabilityCol]: probability,
      [content.predictionCol]: probability.gt(content.threshold).cast('int'),
    };
  }

  static async load(path: string): Promise<LogisticRegressionModel> {
    return new LogisticRegressionModel((await readModel<Content>(path, 'LogisticRegression')).model);
  }
}
