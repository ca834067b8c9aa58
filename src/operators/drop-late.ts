import { pipe, tap } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileSelection, keepRows } from '../compute/evaluate.js';
import { takeRows } from '../compute/take.js';
import { type Deadline, Deadlines } from './deadlines.js';
import { mapBatches } from './emit.js';
import type { Message, Operator } from './stream.js';

export interface LateOptions {
  readonly deadlines: readonly Deadline[];
  /** Where a row has been copied into several windows, this picks the one copy that stands for it. */
  readonly counts?: Formula;
}

/** Removes the rows that the next operator has closed, or would never close, and hands them to `onLate`. */
export function dropLate({
  deadlines,
  counts,
}: LateOptions): (watermark: number, onLate: (rows: Batch) => void) => Operator {
  const test = new Deadlines(deadlines);
  const selectCounted = counts && compileSelection(counts);
  return (watermark, onLate) =>
    pipe(
      tap(({ element }: Message) => {
        if (element.kind === 'watermark') watermark = element.time;
      }),
      mapBatches((batch) => {
        const { open, closed } = test.split(batch, watermark);
        if (closed.length > 0) {
          const late = takeRows(batch, closed);
          onLate(selectCounted ? keepRows(late, selectCounted(late)) : late);
        }
        return keepRows(batch, open);
      }),
    );
}
