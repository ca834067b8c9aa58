import { type DataType, typeName } from '../types/data-type.js';
import { type Batch, pieces, type Vector } from './batch.js';
import { load } from './codegen/access.js';
import { orderCode } from './codegen/comparison.js';
import { type Formula, input } from './codegen/formula.js';
import { memoized } from './codegen/memoized.js';
import { Program } from './codegen/program.js';
import { concatRows } from './concat.js';
import { compileProjection } from './evaluate.js';
import { grown } from './grow.js';
import { type Leftovers, radixSort } from './radix-sort.js';
import { type Direction, SortWords } from './sort-words.js';
import { identityRows, takeRows } from './take.js';

export interface SortColumn extends Direction {
  readonly formula: Formula;
}

/** Rows of certain types, and the keys that order them. */
export interface Ordering {
  readonly types: readonly DataType[];
  readonly keys: readonly SortColumn[];
  /** Whether only the first of equal rows is kept. */
  readonly distinct?: boolean;
}

/** Gives the comparator of row `i` of the keys in `left` with row `j` of those in `right`. */
type RowOrder = (left: Batch, right: Batch) => (i: number, j: number) => number;

export class Sorter {
  readonly types: readonly DataType[];
  readonly keys: readonly SortColumn[];
  readonly keysOf: (batch: Batch) => Batch;
  readonly order: RowOrder;
  private readonly distinct: boolean;

  constructor({ types, keys, distinct = false }: Ordering) {
    this.distinct = distinct;
    this.types = types;
    this.keysOf = compileProjection(keys.map(({ formula }) => formula));
    this.order = compileRowOrder(keys);
    this.keys = keys;
  }

  wordsOf(keys: Batch): SortWords[] {
    return this.keys.map((direction, index) => new SortWords(keys.columns[index], direction));
  }

  /** The row numbers in order of these keys. */
  rowsInOrder(keys: Batch, distinct: boolean = false): Int32Array {
    return sortedRows(keys.length, () => this.wordsOf(keys), this.order(keys, keys), distinct);
  }

  /** The first `limit` rows of all the batches, in order. */
  *sort(batches: readonly Batch[], batchRows: number, limit: number = Infinity): Generator<Batch> {
    const all = concatRows(this.types, batches);
    const rows = this.rowsInOrder(this.keysOf(all), this.distinct);
    for (const [start, count] of pieces(Math.min(rows.length, limit), batchRows)) {
      yield takeRows(all, rows.subarray(start, start + count));
    }
  }

  /** The rows that sort before the one whose keys are `cutoff`. */
  rowsBefore(batch: Batch, cutoff: Batch): Int32Array {
    const keys = this.keysOf(batch);
    const compare = this.order(keys, cutoff);
    const rows = new Int32Array(batch.length);
    let count = 0;
    for (let row = 0; row < rows.length; row++) if (compare(row, 0) < 0) rows[count++] = row;
    return rows.subarray(0, count);
  }

  /**
   * Given the next batch of several sorted inputs, how many rows of each come before anything that may follow.
   * Those are the rows up to the least of the last rows; among equal rows, earlier inputs come first.
   * If each input is distinct, all the rows that equal that one are at hand.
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
        if (order < 0 || (order === 0 && (index <= least || this.distinct))) low = middle + 1;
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
  return sortedRows(values.length, () => [new SortWords(values, ASCENDING)], valueOrder(values), false);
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

/** In place of a row that equals the one before it. */
const REPEAT = -1;

/** The row numbers in order. Equal rows keep theirs, or with `distinct` only the first stays. */
function sortedRows(length: number, wordsOf: () => SortWords[], compare: Compare, distinct: boolean): Int32Array {
  const rows = identityRows(length);
  const comparing = new Comparing(rows, compare, distinct);
  const starts = runStarts(length, compare);
  if (starts) {
    starts.forEach((start, index) => comparing.merge(0, start, starts.at(index + 1) ?? length));
    comparing.markRepeats(0, length);
  } else {
    radixSort(rows, wordsOf(), comparing);
  }
  return distinct ? withoutRepeats(rows) : rows;
}

function withoutRepeats(rows: Int32Array): Int32Array {
  let count = 0;
  for (let at = 0; at < rows.length; at++) {
    const row = (rows[count] = rows[at]);
    count += +(row !== REPEAT);
  }
  return rows.subarray(0, count);
}

/** Where each sorted run but the first starts, if there are few. */
function runStarts(length: number, compare: Compare): number[] | undefined {
  const starts: number[] = [];
  for (let row = 1; row < length; row++)
    if (compare(row - 1, row) > 0 && starts.push(row) === FEW_RUNS) return undefined;
  return starts;
}

/** A merge sort of stretches of `rows`. */
class Comparing implements Leftovers {
  private scratch = new Int32Array(4);

  constructor(
    private readonly rows: Int32Array,
    private readonly compare: Compare,
    private readonly distinct: boolean,
  ) {}

  sortByComparing(start: number, end: number): void {
    for (let width = 1; width < end - start; width *= 2) {
      for (let from = start; from + width < end; from += 2 * width)
        this.merge(from, from + width, Math.min(from + 2 * width, end));
    }
    this.markRepeats(start, end);
  }

  tie(start: number, end: number): void {
    if (this.distinct) for (let at = start + 1; at < end; at++) this.rows[at] = REPEAT;
  }

  markRepeats(start: number, end: number): void {
    const { rows, compare } = this;
    if (this.distinct)
      for (let at = end - 1; at > start; at--) if (compare(rows[at - 1], rows[at]) === 0) rows[at] = REPEAT;
  }

  merge(start: number, middle: number, end: number): void {
    const { rows, compare } = this;
    if (compare(rows[middle - 1], rows[middle]) <= 0) return;
    const count = middle - start;
    const scratch = (this.scratch = grown(this.scratch, count));
    for (let at = 0; at < count; at++) scratch[at] = rows[start + at];
    for (let at = start, left = 0, right = middle; left < count; at++)
      rows[at] = right < end && compare(rows[right], scratch[left]) < 0 ? rows[right++] : scratch[left++];
  }
}
