// The running values that aggregates are made of. Checkpoints hold them, so their types must not change.
import { countReducer } from '../../compute/accumulators/count.js';
import { tallyReducer, tallyType } from '../../compute/accumulators/distinct.js';
import { type Choice, extremeReducer } from '../../compute/accumulators/extreme.js';
import { listReducer } from '../../compute/accumulators/lists.js';
import { exactSumReducer, exactSumType, floatSumReducer } from '../../compute/accumulators/sum.js';
import { extremeRows } from '../../compute/analytic/positions.js';
import { countsOverFrames, exactSumsOverFrames, floatSumsOverFrames } from '../../compute/analytic/totals.js';
import { takeOrNull } from '../../compute/take.js';
import { array, BIGINT, type DataType, DOUBLE, isFloating } from '../../types/data-type.js';
import type { State } from '../definition.js';

export const COUNT_STATE: State = { type: BIGINT, reducer: countReducer, overFrames: countsOverFrames };

export function sumState(input: DataType): State {
  if (isFloating(input))
    return { type: DOUBLE, reducer: () => floatSumReducer(input), overFrames: floatSumsOverFrames };
  return { type: exactSumType(input), reducer: () => exactSumReducer(input), overFrames: exactSumsOverFrames };
}

export function extremeState(type: DataType, which: Exclude<Choice, 'first'>): State {
  return {
    type,
    reducer: () => extremeReducer(type, which),
    overFrames: (values, frames) => takeOrNull(values, extremeRows(values, frames, which, 'first')),
  };
}

export function listState(element: DataType): State {
  return { type: array(element), reducer: () => listReducer(element) };
}

export function tallyState(type: DataType): State {
  return { type: tallyType(type), reducer: () => tallyReducer(type) };
}
