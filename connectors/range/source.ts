// The numbers of `session.range`.

import { pieces } from '../../src/compute/batch.js';
import { addExact, type Exact, multiplyExact } from '../../src/compute/exact.js';
import { steps } from '../../src/compute/steps.js';
import { SluiceError } from '../../src/errors.js';
import type { Source } from '../../src/plan/connector.js';

interface Steps {
  readonly start: Exact;
  readonly step: Exact;
  readonly count: number;
}

const valueAt = ({ start, step }: Steps, row: number): Exact => addExact(start, multiplyExact(step, row));

export const rangeSource: Source<Steps, Steps> = {
  open() {
    throw new SluiceError('INVALID_ARGUMENT', 'A range becomes a frame through session.range.');
  },

  split(range, _, count) {
    const startOf = (part: number): number => Math.floor((range.count * part) / count);
    return Array.from({ length: count }, (_, part) => ({
      ...range,
      start: valueAt(range, startOf(part)),
      count: startOf(part + 1) - startOf(part),
    }));
  },

  *read(range, { fields }, context) {
    for (const [first, length] of pieces(range.count, context.settings.batchRows)) {
      context.advance(8 * length);
      yield { length, columns: fields.map(() => steps(valueAt(range, first), range.step, length)) };
    }
  },
};
