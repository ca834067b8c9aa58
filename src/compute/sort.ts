import { type DataType, typeName } from '../types/data-type.js';
import { type Batch, pieces, type Vector } from './batch.js';
import { load } from './codegen/access.js';
import { orderCode } from './codegen/comparison.js';
import { type Formula, input } from './codegen/formula.js';
import { memoized } from './codegen/memoized.js';
import { Program } from './codegen/program.js';
import { concatRows } from './concat.js';
import { compileProjection } from './evaluate.js';
import { type Direction, radixSort } from './radix-sort.js';
import { identityRows, takeRows } from './take.js';

export interface SortColumn extends Direction {
  readonly formula: Formula;
}

/** Rows of certain types, and the keys that order them. */
export interface Ordering {
  readonly types: readonly DataType[];
  readonly keys: readonly SortColumn[];
}

/** Gives the comparator of row `i` of the keys in `left` with row `j` of those in `right`. */
type RowOrder = (left: Batch, right: Batch) => (i: number, j: number) => number;

export class Sorter {
  readonly types: readonly DataType[];
  private readonly keysOf: (batch: Batch) => Batch;
  private readonly order: RowOrder;
  private readonly directions: readonly Direction[];

  constructor({ types, keys }: Ordering) {
    this.types = types;
    this.keysOf = compileProjection(keys.map(({ formula }) => formula));
    this.order = compileRowOrder(keys);
    this.directions = keys;
  }

  /** The first `limit` rows of all the batches, in order. */
  *sort(batches: readonly Batch[], batchRows: number, limit: number = Infinity): Generator<Batch> {
    const all = concatRows(this.types, batches);
    const rows = sortedRows(this.keysOf(all), this.directions, this.order);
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

const ASCENDING: Direction = { descending: false, nullsFirst: true };

const ascending = memoized(typeName, (type: DataType) => compileRowOrder([{ formula: input(type, 0), ...ASCENDING }]));

/** The comparator of two rows of one vector. */
export function valueOrder(values: Vector): (i: number, j: number) => number {
  const batch = { length: values.length, columns: [values] };
  return ascending(values.type)(batch, batch);
}

/** The row numbers in ascending order of value. */
export function sortedValues(values: Vector): Int32Array {
  return sortedRows({ length: values.length, columns: [values] }, [ASCENDING], ascending(values.type));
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

/** Input in no more sorted runs than this is merged, which takes a pass or two. */
const FEW_RUNS = 4;

type Compare = (i: number, j: number) => number;

/** The row numbers in order. Equal rows keep theirs. */
function sortedRows(keys: Batch, directions: readonly Direction[], order: RowOrder): Int32Array {
  const [compare, rows, scratch] = [order(keys, keys), identityRows(keys.length), new Int32Array(keys.length)];
  const starts = runStarts(keys.length, compare);
  if (!starts) radixSort(rows, keys.columns, directions, (start, end) => mergeSort(rows, scratch, start, end, compare));
  else
    starts.forEach((start, index) => mergeRuns(rows, scratch, 0, start, starts.at(index + 1) ?? rows.length, compare));
  return rows;
}

/** Where each sorted run but the first starts, if there are few. */
function runStarts(length: number, compare: Compare): number[] | undefined {
  const starts: number[] = [];
  for (let row = 1; row < length; row++)
    if (compare(row - 1, row) > 0 && starts.push(row) === FEW_RUNS) return undefined;
  return starts;
}

function mergeSort(rows: Int32Array, scratch: Int32Array, start: number, end: number, compare: Compare): void {
  for (let width = 1; width < end - start; width *= 2) {
    for (let from = start; from + width < end; from += 2 * width)
      mergeRuns(rows, scratch, from, from + width, Math.min(from + 2 * width, end), compare);
  }
}

function mergeRuns(
  rows: Int32Array,
  scratch: Int32Array,
  start: number,
  middle: number,
  end: number,
  compare: Compare,
): void {
  if (compare(rows[middle - 1], rows[middle]) <= 0) return;
  for (let at = start; at < middle; at++) scratch[at] = rows[at];
  let left = start;
  let right = middle;
  for (let at = start; left < middle; at++) {
    rows[at] = right < end && compare(rows[right], scratch[left]) < 0 ? rows[right++] : scratch[left++];
  }
}
