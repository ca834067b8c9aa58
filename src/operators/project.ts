import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection } from '../compute/evaluate.js';
import { flatMapBatches, mapBatches } from './emit.js';
import type { Operator } from './stream.js';

export function project(columns: readonly Formula[]): Operator {
  return mapBatches(compileProjection(columns));
}

/** Each row once for every projection. */
export function expand(projections: readonly (readonly Formula[])[]): Operator {
  const evaluators = projections.map(compileProjection);
  return flatMapBatches(function* (batch) {
    for (const evaluate of evaluators) yield evaluate(batch);
  });
}
