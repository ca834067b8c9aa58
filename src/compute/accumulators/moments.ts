// Means, and sums of powers of the distances from them. Unlike plain sums of powers, these lose no digits when values
// are large and close together. A single value is taken in as a sample of one, so each kind needs only a way to merge.
import { type DataType, DOUBLE, struct } from '../../types/data-type.js';
import { nestedVector, type Vector, vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import { grown } from '../grow.js';
import type { Accumulator, Reducer } from './accumulator.js';
import { fieldsOf } from './parts.js';

/** A group's numbers are side by side in `held`, from `at`. The first is its count. */
export interface Moments {
  readonly fields: readonly string[];
  update(held: Float64Array, values: Vector, groups: Int32Array): void;
  merge(held: Float64Array, at: number, ...sample: number[]): void;
}

function mergeSpread(held: Float64Array, at: number, count: number, mean: number, m2: number): void {
  const share = count / (held[at] + count);
  const gap = mean - held[at + 1];
  // In this order, the first value gives 0 however large it is, and NaN if it is not finite.
  held[at + 2] += m2 + held[at] * share * gap * gap;
  held[at + 1] += gap * share;
  held[at] += count;
}

/** Of a DOUBLE. */
export const SPREAD: Moments = {
  fields: ['count', 'mean', 'm2'],
  update(held, { values, validity }, groups) {
    for (let row = 0; row < groups.length; row++)
      if (isValid(validity, row)) mergeSpread(held, 3 * groups[row], 1, values[row], 0);
  },
  merge: mergeSpread,
};

function mergeShape(
  held: Float64Array,
  at: number,
  count: number,
  mean: number,
  m2: number,
  m3: number,
  m4: number,
): void {
  const total = held[at] + count;
  const [old, fresh] = [held[at] / total, count / total];
  const gap = mean - held[at + 1];
  const added = held[at] * fresh * gap * gap;
  held[at + 4] +=
    m4 +
    added * gap * gap * (old * old - old * fresh + fresh * fresh) +
    6 * (old * old * m2 + fresh * fresh * held[at + 2]) * gap * gap +
    4 * (old * m3 - fresh * held[at + 3]) * gap;
  held[at + 3] += m3 + added * gap * (old - fresh) + 3 * (old * m2 - fresh * held[at + 2]) * gap;
  mergeSpread(held, at, count, mean, m2);
}

/** Of a DOUBLE. */
export const SHAPE: Moments = {
  fields: [...SPREAD.fields, 'm3', 'm4'],
  update(held, { values, validity }, groups) {
    for (let row = 0; row < groups.length; row++)
      if (isValid(validity, row)) mergeShape(held, 5 * groups[row], 1, values[row], 0, 0, 0);
  },
  merge: mergeShape,
};

function mergeJoint(
  held: Float64Array,
  at: number,
  count: number,
  meanX: number,
  xx: number,
  meanY: number,
  yy: number,
  xy: number,
): void {
  const share = count / (held[at] + count);
  const [gapX, gapY] = [meanX - held[at + 1], meanY - held[at + 3]];
  held[at + 5] += xy + held[at] * share * gapX * gapY;
  held[at + 4] += yy + held[at] * share * gapY * gapY;
  held[at + 3] += gapY * share;
  mergeSpread(held, at, count, meanX, xx);
}

/** Of a struct of two DOUBLEs, where both have a value. */
export const JOINT: Moments = {
  fields: ['count', 'meanX', 'xx', 'meanY', 'yy', 'xy'],
  update(held, pairs, groups) {
    const [x, y] = fieldsOf(pairs);
    for (let row = 0; row < groups.length; row++) {
      if (isValid(x.validity, row) && isValid(y.validity, row))
        mergeJoint(held, 6 * groups[row], 1, x.values[row], 0, y.values[row], 0, 0);
    }
  },
  merge: mergeJoint,
};

export function momentsType({ fields }: Moments): DataType {
  return struct(fields.map((name) => [name, DOUBLE]));
}

export function momentsReducer(moments: Moments): Reducer {
  return () => new HeldMoments(moments);
}

class HeldMoments implements Accumulator {
  private held: Float64Array = new Float64Array(0);
  private readonly width: number;

  constructor(private readonly moments: Moments) {
    this.width = moments.fields.length;
  }

  reserve(groupCount: number): void {
    this.held = grown(this.held, this.width * groupCount);
  }

  update(values: Vector, groups: Int32Array): void {
    this.moments.update(this.held, values, groups);
  }

  merge(states: Vector, groups: Int32Array): void {
    const { held, width, moments } = this;
    const fields = fieldsOf(states).map(({ values }) => values);
    const sample = fields.map(() => 0);
    for (let row = 0; row < groups.length; row++) {
      if (fields[0][row] === 0) continue;
      for (let field = 0; field < width; field++) sample[field] = fields[field][row];
      moments.merge(held, width * groups[row], ...sample);
    }
  }

  state(groups: Int32Array): Vector {
    const { held, width, moments } = this;
    const fields = moments.fields.map((_, field) => {
      const values = new Float64Array(groups.length);
      for (let row = 0; row < groups.length; row++) values[row] = held[width * groups[row] + field];
      return vector(DOUBLE, groups.length, values);
    });
    return nestedVector(momentsType(moments), groups.length, null, null, fields);
  }
}
