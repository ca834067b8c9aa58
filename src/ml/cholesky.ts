// Solves a symmetric system by Cholesky's factors, leaving out each unknown that the earlier ones determine.

/** What is left of a column, as a share of its squared length, when it is only rounding. */
const DEPENDENT = 1e-10;

/** Only what is on and below the diagonal is read. */
export type Matrix = readonly Float64Array[];

function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let index = 0; index < length; index++) sum += a[index] * b[index];
  return sum;
}

/** The unknowns in `fixed`, and those that are found dependent, are 0. */
export function solve(
  matrix: Matrix,
  right: Float64Array,
  fixed: ReadonlySet<number>,
): { solution: Float64Array; dependent: number[] } {
  const [factor, dependent, solution] = [
    new Array<Float64Array>(),
    new Array<number>(),
    new Float64Array(right.length),
  ];
  for (const [row, entries] of matrix.entries()) {
    const own = (factor[row] = new Float64Array(row + 1));
    if (fixed.has(row)) continue;
    for (let column = 0; column < row; column++)
      if (factor[column][column] > 0)
        own[column] = (entries[column] - dot(own, factor[column], column)) / factor[column][column];
    const rest = entries[row] - dot(own, own, row);
    if (rest > DEPENDENT * entries[row]) {
      own[row] = Math.sqrt(rest);
      solution[row] = (right[row] - dot(own, solution, row)) / own[row];
    } else dependent.push(row);
  }
  for (let row = right.length - 1; row >= 0; row--) {
    if (factor[row][row] === 0) continue;
    solution[row] /= factor[row][row];
    for (let column = 0; column < row; column++)
      if (factor[column][column] > 0) solution[column] -= factor[row][column] * solution[row];
  }
  return { solution, dependent };
}
