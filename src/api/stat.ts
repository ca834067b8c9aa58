import { invalidArgument } from '../arguments.js';
import { col, lit, when } from './column-functions.js';
import { call, type Column } from './column.js';
import type { DataFrame } from './data-frame.js';
import type { Loose, NameIn } from './row-types.js';

/** The largest accuracy that `percentile_approx` takes. */
const EXACT = 2 ** 31 - 1;

const asNumber = (name: string): Column => col(name).cast('double');

/** Statistics that run a query. From `df.stat`. */
export class DataFrameStatFunctions<Row = Loose> {
  readonly #frame: DataFrame;

  /** @internal */
  constructor(frame: DataFrame) {
    this.#frame = frame;
  }

  /** The values at these fractions of a column's order, or of each column's. Nulls and NaN are left out. */
  approxQuantile(column: NameIn<Row>, fractions: readonly number[], relativeError: number): Promise<number[]>;
  approxQuantile(
    columns: readonly NameIn<Row>[],
    fractions: readonly number[],
    relativeError: number,
  ): Promise<number[][]>;
  async approxQuantile(
    columns: string | readonly string[],
    fractions: readonly number[],
    relativeError: number,
  ): Promise<number[] | number[][]> {
    if (!(relativeError >= 0)) throw invalidArgument('The relative error', 'a number from 0', relativeError);
    const accuracy = Math.min(Math.ceil(1 / relativeError), EXACT);
    const wanted = lit(fractions).cast('array<double>');
    const values = [columns].flat().map(asNumber);
    const lists = await this.#aggregate<number[]>(
      values.map((value) => call('percentile_approx', when(value.isNaN().not(), value), wanted, accuracy)),
    );
    return typeof columns === 'string' ? (lists[0] ?? []) : lists.map((list) => list ?? []);
  }

  /** Pearson's correlation. As in Spark, a null counts as 0 here, while `F.corr` leaves its row out. */
  async corr(first: NameIn<Row>, second: NameIn<Row>): Promise<number> {
    const [x, y] = [first, second].map(orZero);
    const spread = call('stddev_pop', x).multiply(call('stddev_pop', y));
    return (await this.#aggregate<number>([call('try_divide', call('covar_pop', x, y), spread)]))[0] ?? NaN;
  }

  /** The sample covariance, with nulls as in `corr`. */
  async cov(first: NameIn<Row>, second: NameIn<Row>): Promise<number> {
    return (await this.#aggregate<number>([call('covar_samp', orZero(first), orZero(second))]))[0] ?? 0;
  }

  /** Counts each pair of values, with a row for each value of the first column and a column for each of the second. */
  async crosstab(first: NameIn<Row>, second: NameIn<Row>): Promise<DataFrame> {
    const [down, across] = [first, second].map((name) => call('coalesce', col<string>(name).cast('string'), 'null'));
    const counts = await this.#frame
      .groupBy(down.alias(`${first}_${second}`))
      .pivot(across)
      .count();
    return counts.na.fill(0);
  }

  async #aggregate<Result>(aggregates: readonly Column[]): Promise<(Result | null)[]> {
    const [row] = (await this.#frame
      .agg(aggregates.map((aggregate, index) => aggregate.alias(`c${index}`)))
      .collect()) as Record<string, Result | null>[];
    return Object.values(row);
  }
}

function orZero(name: string): Column {
  return call('coalesce', asNumber(name), 0);
}
