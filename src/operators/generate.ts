import { type Vector, vector } from '../compute/batch.js';
import { isValid, validityWhere } from '../compute/bitmap.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileFormula } from '../compute/evaluate.js';
import { take, takeOrNull } from '../compute/take.js';
import { INT } from '../types/data-type.js';
import { flatMapBatches } from './emit.js';
import type { Operator } from './stream.js';

export interface Generation {
  /** An array or a map. */
  readonly collection: Formula;
  /** Whether a row with no elements is kept, with nulls. */
  readonly outer: boolean;
  /** The output, as positions among the input's columns followed by the element's position and the element. */
  readonly columns: readonly number[];
  readonly batchRows: number;
}

/** Gives each row once for every element of its collection, in batches of bounded size however long that is. */
export function generate({ collection, outer, columns, batchRows }: Generation): Operator {
  const evaluate = compileFormula(collection);
  return flatMapBatches(function* (batch) {
    const lists = evaluate(batch);
    const [offsets, [values]] = [lists.offsets as Int32Array, lists.children as Vector[]];
    for (const { rows, elements } of pairsOf(lists, outer, batchRows)) {
      const { length } = rows;
      const positions = (): Vector =>
        vector(
          INT,
          length,
          elements.map((at, index) => at - offsets[rows[index]]),
          validityWhere(length, (index) => elements[index] >= 0),
        );
      const columnAt = (index: number): Vector =>
        index < batch.columns.length
          ? take(batch.columns[index], rows)
          : index === batch.columns.length
            ? positions()
            : takeOrNull(values, elements);
      yield { length, columns: columns.map(columnAt) };
    }
  });
}

/** For each row of the output: the input's row, and the element's place among all elements, or -1 for none. */
function* pairsOf(
  { length, validity, offsets }: Vector,
  outer: boolean,
  size: number,
): Generator<Record<'rows' | 'elements', Int32Array>> {
  const bounds = offsets as Int32Array;
  const room = Math.min(size, length + bounds[length]);
  const [rows, elements] = [new Int32Array(room), new Int32Array(room)];
  let count = 0;
  for (let row = 0; row < length; row++) {
    const isEmpty = !isValid(validity, row) || bounds[row] === bounds[row + 1];
    const end = isEmpty ? (outer ? 0 : -1) : bounds[row + 1];
    for (let at = isEmpty ? -1 : bounds[row]; at < end; at++) {
      rows[count] = row;
      elements[count++] = at;
      if (count < room) continue;
      yield { rows, elements };
      count = 0;
    }
  }
  yield { rows: rows.subarray(0, count), elements: elements.subarray(0, count) };
}
