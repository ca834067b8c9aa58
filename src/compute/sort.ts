import { type DataType, typeName } from '../types/data-type.js';
import { type Batch, pieces, type Vector } from './batch.js';
import { load } from './codegen/access.js';
import { orderCode } from './codegen/comparison.js';
import { type Formula, input } from './codegen/formula.js';
import { memoized } from './codegen/memoized.js';
import { Program } from './codegen/program.js';
import { concatRows } from './concat.js';
import { compileProjection } from './evaluate.js';
import { identityRows, takeRows } from './take.js';

export interface SortColumn {
  readonly formula: Formula;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Rows of certain types, and the keys that order them. */
export interface Ordering {
  readonly types: readonly DataType[];
  readonly keys: readonly SortColumn[];
}

/** Gives the comparator of row `i` of the keys in `left` with row `j` of those in `right`. */
type RowOrder = (left: Batch, right: Batch) => (i: number, j: number) => number;

export class Sorter {
  private readonly types: readonly DataType[];
  private readonly keysOf: (batch: Batch) => Batch;
  private readonly order: RowOrder;

  constructor({ types, keys }: Ordering) {
    this.types = types;
    this.keysOf = compileProjection(keys.map(({ formula }) => formula));
    this.order = compileRowOrder(keys);
  }

  /** The first `limit` rows of all the batches, in order. */
  *sort(batches: readonly Batch[], batchRows: number, limit: number = Infinity): Generator<Batch> {
    const all = concatRows(this.types, batches);
    const rows = sortedRows(this.keysOf(all), this.order);
    for (const [start, count] of pieces(Math.min(rows.length, limit), batchRows)) {
      yield takeRows(all, rows.subarray(start, start + count));
    }
  }

  /**
   * Given the next batch of several sorted inputs, how many rows of each come before anything that may follow.
   * Those are the rows up to the least of the last rows; among equal rows, earlier inputs come first.
   */
  settledRows(heads: readonly Batch[]): number[] {
    const keys = heads.map(this.keysOf);
    const least = keys.reduce((best, { length }, index) => {
      return this.order(keys[index], keys[best])(length - 1, keys[best].length - 1) < 0 ? index : best;
    }, 0);
    return keys.map((head, index) => {
      const compare = this.order(head, keys[least]);
      let [low, high] = [0, head.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        const order = compare(middle, keys[least].length - 1);
        if (order < 0 || (order === 0 && index <= least)) low = middle + 1;
        else high = middle;
      }
      return low;
    });
  }
}

const ascending = memoized(typeName, (type: DataType) =>
  compileRowOrder([{ formula: input(type, 0), descending: false, nullsFirst: true }]),
);

/** The comparator of two rows of one vector. */
export function valueOrder(values: Vector): (i: number, j: number) => number {
  const batch = { length: values.length, columns: [values] };
  return ascending(values.type)(batch, batch);
}

/** The row numbers in ascending order of value. */
export function sortedValues(values: Vector): Int32Array {
  return sortedRows({ length: values.length, columns: [values] }, ascending(values.type));
}

function compileRowOrder(columns: readonly SortColumn[]): RowOrder {
  const program = new Program();
  program.block('return function compareRows(i, j)', () => {
    for (const [
      index,
      {
        formula: { type },
        descending,
        nullsFirst,
      },
    ] of columns.entries()) {
      const a = load(program, type, `left.columns[${index}]`, 'i');
      const b = load(program, type, `right.columns[${index}]`, 'j');
      program.line(`if (${a.isNull} !== ${b.isNull}) return ${nullsFirst ? a.isNull : b.isNull} ? -1 : 1;`);
      program.block(`if (!${a.isNull})`, () => {
        const order = program.variable('order', descending ? orderCode(program, b, a) : orderCode(program, a, b));
        program.line(`if (${order} !== 0) return ${order};`);
      });
    }
    program.line('return 0;');
  });
  return program.compile('rowOrder', 'left, right');
}

/** The row numbers in order. A stable merge sort that does little work on runs that are in order already. */
function sortedRows(batch: Batch, order: RowOrder): Int32Array {
  const compare = order(batch, batch);
  const rows = identityRows(batch.length);
  const scratch = new Int32Array(batch.length);
  for (let width = 1; width < rows.length; width *= 2) {
    for (const [start, count] of pieces(rows.length, 2 * width)) {
      if (count > width) mergeRuns(rows, scratch, start, start + width, start + count, compare);
    }
  }
  return rows;
}

function mergeRuns(
  rows: Int32Array,
  scratch: Int32Array,
  start: number,
  middle: number,
  end: number,
  compare: (i: number, j: number) => number,
): void {
  if (compare(rows[middle - 1], rows[middle]) <= 0) return;
  for (let at = start; at < middle; at++) scratch[at] = rows[at];
  let left = start;
  let right = middle;
  for (let at = start; left < middle; at++) {
    rows[at] = right < end && compare(rows[right], scratch[left]) < 0 ? rows[right++] : scratch[left++];
  }
}
