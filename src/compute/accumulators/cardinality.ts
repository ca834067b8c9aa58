// HyperLogLog. The first `precision` bits of a value's hash choose a register, which keeps the longest run of zeros
// that has followed them, plus one. A register that is set is written as a mark: its index, and then 6 bits for that.
import { type DataType, INT } from '../../types/data-type.js';
import { type Vector, vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import type { Accumulator, Reducer } from './accumulator.js';
import { childOf, fieldsOf, tableType, tableVector } from './parts.js';

export const [MIN_PRECISION, MAX_PRECISION] = [4, 24];

const RUN_BITS = 6;
const RUN_MASK = (1 << RUN_BITS) - 1;
/** Most groups are small, so a group has only a list of marks until it outgrows this. */
const MAX_LISTED = 32;

const HALVINGS = Float64Array.from({ length: RUN_MASK + 1 }, (_, run) => 2 ** -run);

/** For each precision from 4, the count up to which empty registers tell more than runs do (Heule, Nunkesser and Hall). */
const FEW = [10, 20, 40, 80, 220, 400, 900, 1800, 3100, 6500, 11500, 20000, 50000, 120000, 350000];

/** Spark's estimate for few values and for many. In between, its table of biases gives way to Ertl's formula. */
export function estimateDistinct(marks: readonly number[], precision: number): number {
  const size = 2 ** precision;
  const empty = size - marks.length;
  const linear = size * Math.log(size / empty);
  if (linear <= (FEW.at(precision - MIN_PRECISION) ?? 2.5 * size)) return Math.round(linear);
  const scale = ([0.673, 0.697, 0.709].at(precision - MIN_PRECISION) ?? 0.7213 / (1 + 1.079 / size)) * size * size;
  const runs = marks.reduce((total, mark) => total + HALVINGS[mark & RUN_MASK], 0);
  const plain = scale / (runs + empty);
  return Math.round(plain >= 5 * size ? plain : scale / (runs + size * sigma(empty / size)));
}

/** What the empty registers would add to the sum of the runs, if runs could be shorter than one. */
function sigma(share: number): number {
  let sum = share;
  for (let power = share * share, weight = 1; power > 0; power *= power, weight *= 2) sum += power * weight;
  return sum;
}

/** It names the precision, so that a checkpoint of another is refused. */
export function marksType(precision: number): DataType {
  return tableType({ [`marks${precision}`]: INT });
}

/** Is fed 64-bit hashes. */
export function cardinalityReducer(precision: number): Reducer {
  return () => new Registers(precision);
}

class Registers implements Accumulator {
  private readonly groups: (number[] | Uint8Array)[] = [];

  constructor(private readonly precision: number) {}

  reserve(groupCount: number): void {
    while (this.groups.length < groupCount) this.groups.push([]);
  }

  update({ values: words, validity }: Vector, groups: Int32Array): void {
    const { precision } = this;
    for (let row = 0; row < groups.length; row++) {
      if (!isValid(validity, row)) continue;
      const high = words[2 * row + 1];
      const rest = high << precision;
      const zeros = rest === 0 ? 32 - precision + Math.clz32(words[2 * row]) : Math.clz32(rest);
      this.raise(groups[row], high >>> (32 - precision), zeros + 1);
    }
  }

  merge(states: Vector, groups: Int32Array): void {
    const [lists] = fieldsOf(states);
    const [offsets, marks] = [lists.offsets as Int32Array, childOf(lists).values];
    for (let row = 0; row < groups.length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++)
        this.raise(groups[row], marks[at] >> RUN_BITS, marks[at] & RUN_MASK);
    }
  }

  state(groups: Int32Array): Vector {
    const offsets = new Int32Array(groups.length + 1);
    const marks = new Int32Array(groups.reduce((room, group) => room + this.groups[group].length, 0));
    let count = 0;
    for (let row = 0; row < groups.length; row++) {
      const held = this.groups[groups[row]];
      if (Array.isArray(held)) for (const mark of held) marks[count++] = mark;
      else
        for (let index = 0; index < held.length; index++)
          if (held[index] > 0) marks[count++] = (index << RUN_BITS) | held[index];
      offsets[row + 1] = count;
    }
    return tableVector(marksType(this.precision), offsets, [vector(INT, count, marks.slice(0, count))]);
  }

  private raise(group: number, index: number, run: number): void {
    const held = this.groups[group];
    if (!Array.isArray(held)) {
      if (held[index] < run) held[index] = run;
      return;
    }
    let at = 0;
    while (at < held.length && held[at] >> RUN_BITS !== index) at++;
    if (at === held.length || (held[at] & RUN_MASK) < run) held[at] = (index << RUN_BITS) | run;
    if (held.length <= MAX_LISTED) return;
    const registers = new Uint8Array(2 ** this.precision);
    for (const mark of held) registers[mark >> RUN_BITS] = mark & RUN_MASK;
    this.groups[group] = registers;
  }
}
