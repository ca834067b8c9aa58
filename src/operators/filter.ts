import { defer } from 'rxjs';
import { FRESH_MEMORY, ReusedMemory } from '../compute/batch-memory.js';
import { selectColumns } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileSelection, keepRows } from '../compute/evaluate.js';
import { mapBatches } from './emit.js';
import type { Operator } from './stream.js';

/** Keeps the rows where `condition` is true, and of those only the given columns. If it `lends`, each batch may overwrite the last. */
export function filterRows(condition: Formula, columns: readonly number[], lends: boolean = false): Operator {
  const select = compileSelection(condition);
  return (source) =>
    defer(() => {
      const memory = lends ? new ReusedMemory() : FRESH_MEMORY;
      return source.pipe(
        mapBatches((batch) => {
          memory.restart();
          return keepRows(selectColumns(batch, columns), select(batch), memory);
        }),
      );
    });
}
