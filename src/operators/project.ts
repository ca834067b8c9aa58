import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection } from '../compute/evaluate.js';
import { mapBatches } from './emit.js';
import type { Operator } from './stream.js';

export function project(columns: readonly Formula[]): Operator {
  return mapBatches(compileProjection(columns));
}
