// One pass of a regression: the sums X'WX and X'r. No column is made for a category. The rows are grouped by all their
// categories, and each group's sums are added to the unknowns that it stands for as it arrives.
import { type Column, type DataFrame, functions as F } from 'sluice';
import type { Matrix } from './cholesky.js';
import type { Figures } from './columns.js';
import type { Design } from './design.js';

export interface Equations {
  readonly matrix: Matrix;
  readonly right: Float64Array;
  readonly loss: number;
}

/** `rows` are the design's, with a `residual` and a `loss`, and a `weight` unless all are 1. */
export async function normalEquations({ size, numbers, offsets }: Design, rows: DataFrame): Promise<Equations> {
  const isWeighted = rows.columns.includes('weight');
  // The dense unknowns are the intercept, whose column is all ones, and the numbers.
  const dense = [undefined, ...numbers.map((_, index) => F.col(`x${index}`))];
  const product = (...factors: readonly (Column | undefined)[]): Column =>
    factors.reduce((a, b) => (a && b ? a.multiply(b) : (a ?? b))) ?? F.lit(1);
  const sums = dense.flatMap((own, row) => [
    F.sum(product(F.col('residual'), own)).alias(`r${row}`),
    ...dense.slice(0, row + 1).map((other, column) =>
      F.sum(product(isWeighted ? F.col('weight') : undefined, own, other))
        .cast('double')
        .alias(`m${row}_${column}`),
    ),
  ]);
  const groups = rows.groupBy(...offsets.map((_, index) => `c${index}`)).agg(F.sum('loss').alias('loss'), ...sums);

  const [matrix, right] = [Array.from({ length: size }, (_, row) => new Float64Array(row + 1)), new Float64Array(size)];
  const keys = dense.map((_, row) => ({
    right: `r${row}`,
    matrix: dense.slice(0, row + 1).map((__, column) => `m${row}_${column}`),
  }));
  let loss = 0;
  for await (const group of groups as DataFrame<Figures>) {
    loss += group.loss;
    keys.forEach((own, row) => {
      right[row] += group[own.right];
      own.matrix.forEach((key, column) => (matrix[row][column] += group[key]));
    });
    const present = offsets.flatMap((offset, index) => (group[`c${index}`] > 0 ? offset + group[`c${index}`] - 1 : []));
    for (const row of present) {
      right[row] += group.r0;
      keys.forEach((own, column) => (matrix[row][column] += group[own.matrix[0]]));
      for (const column of present) if (column <= row) matrix[row][column] += group.m0_0;
    }
  }
  return { matrix, right, loss };
}

/** The population variance of each unknown's column, if all rows had one weight. That of the intercept is 0. */
export function variancesIn({ matrix }: Equations): Float64Array {
  const [[total]] = matrix;
  return Float64Array.from(matrix, (entries, row) =>
    row === 0 ? 0 : Math.max(0, entries[row] / total - (entries[0] / total) ** 2),
  );
}

export function withPenalty(matrix: Matrix, penalties: Float64Array): Matrix {
  return matrix.map((entries, row) => entries.with(row, entries[row] + penalties[row]));
}
