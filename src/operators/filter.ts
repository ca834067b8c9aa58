import { selectColumns } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileSelection, keepRows } from '../compute/evaluate.js';
import { mapBatches } from './emit.js';
import type { Operator } from './stream.js';

/** Keeps the rows where `condition` is true, and of those only the given columns. */
export function filterRows(condition: Formula, columns: readonly number[]): Operator {
  const select = compileSelection(condition);
  return mapBatches((batch) => keepRows(selectColumns(batch, columns), select(batch)));
}
