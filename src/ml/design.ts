// The inputs of a regression, as the unknowns of its equations: the intercept, each number, and each category but the
// most frequent of its column. Numbers are centred and divided by their range, so that their sums lose no digits.
import { type Column, type DataFrame, functions as F, SluiceError } from 'sluice';
import { checkNumber, checkText } from '../arguments.js';
import { quoted } from '../errors.js';
import { formatCount } from '../figures.js';
import { printNote } from '../stderr.js';
import {
  byCategory,
  type Categories,
  categoriesIn,
  type Category,
  indexAmong,
  MAX_CATEGORIES,
  neededCategory,
} from './categories.js';
import {
  allValid,
  checkBounded,
  checkHandleInvalid,
  checkNames,
  checkNumbers,
  double,
  type HandleInvalid,
  isFinite,
  neededNumber,
  numberIn,
  overValidRows,
  total,
} from './columns.js';

export interface RegressionOptions {
  readonly label: string;
  /** Columns of numbers or booleans. */
  readonly features?: readonly string[];
  /** Columns that are one-hot encoded. */
  readonly categorical?: readonly string[];
  /** The L2 penalty on standardised features, as MLlib's. The default is 0. */
  readonly regParam?: number;
  readonly handleInvalid?: HandleInvalid;
  readonly predictionCol?: string;
}

export const REGRESSION_OPTIONS = [
  'label',
  'features',
  'categorical',
  'regParam',
  'handleInvalid',
  'predictionCol',
] as const;

export interface Coefficient {
  readonly feature: string;
  /** For a categorical feature. Its first category is the baseline, whose value is 0. */
  readonly category?: Category;
  readonly value: number;
  /** Why it was left out of the fit, and is 0. */
  readonly dropped?: 'constant' | 'collinear';
}

/** What both regressions store. */
export interface LinearFunction {
  readonly intercept: number;
  readonly coefficients: readonly Coefficient[];
}

interface Scaled {
  readonly mean: number;
  /** 0 for a constant. */
  readonly range: number;
}

export function checkRegression(options: RegressionOptions): Required<RegressionOptions> {
  const [features, categorical] = [
    checkNames('features', options.features ?? [], options.categorical?.length ? 0 : 1),
    checkNames('categorical', options.categorical ?? [], 0),
  ];
  const names = [checkText('The option label', options.label), ...features, ...categorical];
  const repeated = names.find(
    (name, index) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < index,
  );
  if (repeated !== undefined)
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `The column ${quoted(repeated)} is named twice among the label and the features.`,
    );
  return {
    label: options.label,
    features,
    categorical,
    regParam: checkNumber('regParam', options.regParam ?? 0, 0),
    handleInvalid: checkHandleInvalid(options.handleInvalid),
    predictionCol: checkText('The option predictionCol', options.predictionCol ?? 'prediction'),
  };
}

export class Design {
  /** For each categorical column, the unknown of its second category. */
  readonly offsets: readonly number[];
  readonly size: number;

  private constructor(
    /** The valid rows, with the label as `y`, the scaled numbers as `x0`…, and the categories' places as `c0`…. */
    readonly rows: DataFrame,
    readonly counts: { readonly rows: number; readonly skipped: number },
    readonly label: Scaled & { readonly least: number; readonly fractions: number },
    readonly numbers: readonly (Scaled & { readonly name: string })[],
    readonly categorical: readonly Categories[],
  ) {
    let size = 1 + numbers.length;
    this.offsets = categorical.map(({ values }) => (size += values.length - 1) - (values.length - 1));
    this.size = size;
    if (size > MAX_CATEGORIES)
      throw new SluiceError(
        'LIMIT_EXCEEDED',
        `The model would have ${formatCount(size)} coefficients, and can have ${formatCount(MAX_CATEGORIES)}. Merge rare categories.`,
      );
  }

  static async of(
    given: DataFrame,
    { label, features, categorical, handleInvalid }: Required<RegressionOptions>,
  ): Promise<Design> {
    const [frame, names] = [checkBounded(given), [label, ...features]];
    checkNumbers(frame, names);
    const needed = [...names.map(neededNumber), ...categorical.map((name) => neededCategory(frame, name))];
    const { figures, ...counts } = await overValidRows(frame, needed, handleInvalid, {
      fractions: F.count_if(F.rint(numberIn(label)).ne(numberIn(label))),
      ...Object.fromEntries(
        names.flatMap((name, index) =>
          (['avg', 'min', 'max'] as const).map((figure) => [`${figure}${index}`, F[figure](numberIn(name))]),
        ),
      ),
    });
    const [own, ...numbers] = names.map((name, index) => ({
      name,
      mean: figures[`avg${index}`],
      range: figures[`max${index}`] - figures[`min${index}`],
    }));
    const valid = counts.skipped > 0 ? frame.filter(allValid(needed)) : frame;
    const found: Categories[] = [];
    for (const name of categorical) found.push(await categoriesIn(valid, name));
    const rows = valid.select(
      numberIn(label).alias('y'),
      ...numbers.map(({ name, mean, range }, index) =>
        numberIn(name)
          .minus(mean)
          .multiply(range > 0 ? 1 / range : 0)
          .alias(`x${index}`),
      ),
      ...found.map((categories, index) => indexAmong(categories).alias(`c${index}`)),
    );
    return new Design(rows, counts, { ...own, least: figures.min0, fractions: figures.fractions }, numbers, found);
  }

  /** Over `rows`, with these values for the unknowns. */
  combination(unknowns: Float64Array): Column {
    const ofCategory = ({ values }: Categories, index: number): Column =>
      F.get(
        F.array(...values.map((_, place) => double(place === 0 ? 0 : unknowns[this.offsets[index] + place - 1]))),
        F.col(`c${index}`),
      );
    return total([
      double(unknowns[0]),
      ...this.numbers.map((_, index) => F.col(`x${index}`).multiply(unknowns[1 + index])),
      ...this.categorical.map(ofCategory),
    ]);
  }

  /** In the user's own units. It warns of what was left out. */
  functionOf(unknowns: Float64Array, dependent: ReadonlySet<number>): LinearFunction {
    const ofNumbers = this.numbers.map(({ name, range }, index): Coefficient => {
      const dropped = range === 0 ? 'constant' : dependent.has(1 + index) ? 'collinear' : undefined;
      return { feature: name, value: dropped ? 0 : unknowns[1 + index] / range, dropped };
    });
    const ofCategories = this.categorical.flatMap(({ column, values }, index) =>
      values.map((category, place): Coefficient => {
        const unknown = this.offsets[index] + place - 1;
        const dropped =
          values.length === 1 ? 'constant' : place > 0 && dependent.has(unknown) ? 'collinear' : undefined;
        return { feature: column, category, value: place === 0 ? 0 : unknowns[unknown], dropped };
      }),
    );
    const coefficients = [...ofNumbers, ...ofCategories];
    for (const [reason, words] of Object.entries({
      constant: 'constant',
      collinear: 'determined by the features before it',
    })) {
      const names = coefficients.filter(({ dropped }) => dropped === reason).map(describe);
      if (names.length > 0)
        printNote(
          `Warning: ${listed(names)} ${names.length > 1 ? 'are each' : 'is'} ${words}, and so left out of the fit.`,
        );
    }
    return {
      intercept: ofNumbers.reduce((sum, { value }, index) => sum - value * this.numbers[index].mean, unknowns[0]),
      coefficients,
    };
  }

  /** For messages. */
  namesOf(unknowns: readonly number[]): string {
    const all = [
      'the intercept',
      ...this.numbers.map(({ name }) => quoted(name)),
      ...this.categorical.flatMap(({ column, values }) =>
        values.slice(1).map((category) => describe({ feature: column, category })),
      ),
    ];
    return listed(unknowns.map((unknown) => all[unknown]));
  }
}

function describe({ feature, category }: Omit<Coefficient, 'value'>): string {
  return category === undefined
    ? quoted(feature)
    : `${quoted(feature)} = ${typeof category === 'string' ? quoted(category) : category}`;
}

function listed(names: readonly string[]): string {
  return names.length > 5 ? `${names.slice(0, 5).join(', ')} and ${names.length - 5} more` : names.join(', ');
}

export function numbersOf({ coefficients }: LinearFunction): string[] {
  return coefficients.filter(({ category }) => category === undefined).map(({ feature }) => feature);
}

/** Over the user's columns. It is null where one is missing or has a category that the fit did not see. */
export function valueOf({ intercept, coefficients }: LinearFunction): Column {
  const terms = [...new Set(coefficients.map(({ feature }) => feature))].map((column) => {
    const own = coefficients.filter(({ feature }) => feature === column);
    const values = own.flatMap(({ category }) => category ?? []);
    if (values.length > 0)
      return byCategory(
        { column, values },
        own.map(({ value }) => double(value)),
      );
    return F.when(isFinite(numberIn(column)), numberIn(column).multiply(own[0].value));
  });
  return total([double(intercept), ...terms]);
}
