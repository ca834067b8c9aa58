import { type DataType, decimal, DOUBLE, MAX_PRECISION, scaleOf } from '../../types/data-type.js';
import { layoutOf, type Vector, vector } from '../batch.js';
import { validityWhere } from '../bitmap.js';
import { memoized } from '../codegen/memoized.js';
import { addExact, type Exact, fitsBits, writeWords } from '../exact.js';
import { grown } from '../grow.js';
import type { Repeats } from '../keys/repeats.js';
import { take } from '../take.js';
import { addByGroup, sumsOf } from '../whole/totals.js';
import { type Accumulator, compileFold, type Fold, type Reducer } from './accumulator.js';

/** The sum of no values. Every step adds 0 too, which turns -0 into 0, so no real sum looks like this. */
const NO_SUM = -0;

const floatFold = memoized(layoutOf, (type: DataType) =>
  compileFold(type, (sums: Float64Array, group, value: number) => {
    sums[group] += value + 0;
  }),
);

export function floatSumReducer(type: DataType): Reducer {
  const adding =
    (fold: Fold<Float64Array>): Fold<Sums> =>
    ({ sums }, values, groups) =>
      fold(sums, values, groups);
  const [update, merge] = [adding(floatFold(type)), adding(floatFold(DOUBLE))];
  return () => new Sums(DOUBLE, update, merge);
}

/** The state of an exact sum that has outgrown its 128 bits. It stays so, and fits no type. */
export const OVERFLOWED: Exact = -(2n ** 127n);

export function storableSum(total: Exact): Exact {
  return fitsBits(total, 128) ? total : OVERFLOWED;
}

export function exactSumType(input: DataType): DataType {
  return decimal(MAX_PRECISION, scaleOf(input));
}

/** Sums integers or decimals with no rounding. Whether the total fits its type is for the caller to check. */
export function exactSumReducer(type: DataType): Reducer {
  const stateType = exactSumType(type);
  const [update, merge] = [compileFold(type, addExactly), compileFold(stateType, addExactly)];
  return () => new Sums(stateType, update, merge);
}

function addExactly({ sums, excess, overflowed }: Sums, group: number, value: Exact): void {
  const total = addExact(sums[group] + 0, value);
  sums[group] = typeof total === 'number' ? total : 0;
  if (typeof total === 'number') return;
  excess.set(group, addExact(excess.get(group) ?? 0, total));
  if (value === OVERFLOWED) overflowed.add(group);
}

class Sums implements Accumulator {
  sums: Float64Array = new Float64Array(0);
  /** For the few exact sums that outgrow a double: the part that `sums` does not hold. */
  readonly excess = new Map<number, Exact>();
  readonly overflowed = new Set<number>();

  constructor(
    private readonly stateType: DataType,
    private readonly addValues: Fold<Sums>,
    private readonly addStates: Fold<Sums>,
  ) {}

  reserve(groupCount: number): void {
    this.sums = grown(this.sums, groupCount, NO_SUM);
  }

  update(values: Vector, groups: Int32Array): void {
    this.addValues(this, values, groups);
  }

  updateRepeats(values: Vector, repeats: Repeats, groups: Int32Array): boolean {
    const sums = sumsOf(values, repeats);
    if (!sums) return false;
    if (this.stateType.kind === 'double') addByGroup(this.sums, groups, sums);
    else sums.forEach((sum, at) => Object.is(sum, NO_SUM) || addExactly(this, groups[at], sum));
    return true;
  }

  merge(states: Vector, groups: Int32Array): void {
    this.addStates(this, states, groups);
  }

  statesOfRows(values: Vector): Vector | undefined {
    return values.type.kind === 'double' ? values : undefined;
  }

  state(groups: Int32Array): Vector {
    const count = groups.length;
    const sums = take(vector(DOUBLE, this.sums.length, this.sums), groups).values as Float64Array;
    const validity = sums.includes(0) ? validityWhere(count, (row) => !Object.is(sums[row], NO_SUM)) : null;
    if (this.stateType.kind === 'double') return vector(DOUBLE, count, sums, validity);
    const words = new Int32Array(4 * count);
    for (let row = 0; row < count; row++) {
      const total = addExact(sums[row], this.excess.get(groups[row]) ?? 0);
      writeWords(words, 4 * row, 4, this.overflowed.has(groups[row]) ? OVERFLOWED : storableSum(total));
    }
    return vector(this.stateType, count, words, validity);
  }
}
