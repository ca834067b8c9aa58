import { selectColumns } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { sliceRows } from '../compute/concat.js';
import { compileSelection, keepRows } from '../compute/evaluate.js';
import { mapBatches } from './emit.js';
import type { Operator } from './stream.js';

/**
 * Keeps the rows where `condition` is true, and of those only the given columns. With `copies` they are always in new
 * buffers, so that the input may be borrowed.
 */
export function filterRows(condition: Formula, columns: readonly number[], copies: boolean = false): Operator {
  const select = compileSelection(condition);
  return mapBatches((batch) => {
    const [wanted, rows] = [selectColumns(batch, columns), select(batch)];
    if (!copies) return keepRows(wanted, rows);
    return rows.length < batch.length
      ? keepRows({ ...wanted, memory: undefined }, rows)
      : sliceRows(wanted, 0, rows.length);
  });
}
