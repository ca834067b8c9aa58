// The final phase of an aggregate over session windows. Its input rows are small sessions: a start, an end, the other
// keys and the states. Those of one key that overlap or touch are merged.

import { pipe } from 'rxjs';
import type { Reducer } from '../compute/accumulators/accumulator.js';
import { type Batch, byteSize, selectColumns } from '../compute/batch.js';
import { input } from '../compute/codegen/formula.js';
import { concatRows, sliceRows, slices } from '../compute/concat.js';
import { keepRows } from '../compute/evaluate.js';
import { rowsFlagged } from '../compute/join-rows.js';
import { KeyShape, KeyTable } from '../compute/keys/key-table.js';
import { type Ordering, Sorter } from '../compute/sort.js';
import { identityRows, take, takeRows } from '../compute/take.js';
import { timesOf } from '../compute/time/times.js';
import type { DataType } from '../types/data-type.js';
import { type Deadline, Deadlines } from './deadlines.js';
import { expandElements } from './emit.js';
import { keyedState, keysAt } from './keyed-state.js';
import { sort } from './sort.js';
import type { Memory } from './spill/memory.js';
import type { KeyedStep } from './spill/shards.js';
import type { Holding, StatefulOperator, StateLog } from './state.js';
import { batchElement, batchElements, type Operator } from './stream.js';

export interface SessionOptions {
  /** Of the input, and so of the output. */
  readonly types: readonly DataType[];
  readonly reducers: readonly Reducer[];
  /** Each session once when it closes, or all in every epoch. */
  readonly emits: 'append' | 'complete';
  readonly deadlines: readonly Deadline[];
  readonly memory: Memory;
  readonly batchRows: number;
}

const [START, END, FIRST_KEY] = [0, 1, 2];
/** Merging takes about this many times the memory of the sessions. */
const WORKING_COPIES = 4;

export function mergeSessions(options: SessionOptions): StatefulOperator {
  const { types, emits, batchRows } = options;
  const merger = new SessionMerger(options);
  const deadlines = new Deadlines(options.deadlines);
  const keys = [keysAt(FIRST_KEY, types.length - FIRST_KEY - options.reducers.length)];

  function start([log]: readonly (StateLog | undefined)[]): KeyedStep {
    const [held, arrived]: Batch[][] = [[], []];
    const total = (measure: (rows: Batch) => number): number =>
      [...held, ...arrived].reduce((sum, rows) => sum + measure(rows), 0);
    const table: Holding = {
      restore: (rows) => held.push(rows),
      all: () => held.flatMap((rows) => [...slices(rows, batchRows)]),
      get size() {
        return total(({ length }) => length);
      },
      get bytes() {
        return WORKING_COPIES * total(byteSize);
      },
    };
    return {
      tables: [table],
      add(rows) {
        arrived.push(rows);
        return [];
      },
      *advance(mark) {
        let open = concatRows(types, held.splice(0));
        if (arrived.length > 0) {
          const added = concatRows(types, arrived.splice(0));
          const [untouched, touched] = merger.byKeysOf(added, open);
          const merged = merger.merge([touched, added]);
          log?.remove(touched);
          log?.put(merged);
          open = concatRows(types, [untouched, merged]);
        }
        if (emits === 'complete' && mark?.kind === 'barrier') yield* slices(open, batchRows);
        if (emits === 'append' && mark?.kind === 'watermark') {
          const split = deadlines.split(open, mark.time);
          const closed = takeRows(open, split.closed);
          open = keepRows(open, split.open);
          log?.remove(closed);
          yield* slices(closed, batchRows);
        }
        held.push(open);
      },
    };
  }

  return (state) => keyedState(state, { ...options, start, inputKeys: keys, tableKeys: keys, storedTables: 1 });
}

/** For an input that ends. In order of key and start, only the last session so far can still grow. */
export function mergeBoundedSessions(options: SessionOptions): Operator {
  const merger = new SessionMerger(options);
  const sweeping = expandElements(() => {
    let last: Batch[] = [];
    return (element) => {
      if (element.kind !== 'batch') return [...batchElements(last.splice(0)), element];
      const merged = merger.merge([...last, element.batch]);
      last = [sliceRows(merged, merged.length - 1, 1)];
      return [batchElement(sliceRows(merged, 0, merged.length - 1))];
    };
  });
  return pipe(
    sort({ ...merger.ordering, limit: Infinity, memory: options.memory, batchRows: options.batchRows }),
    sweeping,
  );
}

class SessionMerger {
  readonly ordering: Ordering;
  private readonly reducers: readonly Reducer[];
  private readonly keyColumns: readonly number[];
  private readonly shape: KeyShape;
  private readonly sorter: Sorter;

  constructor({ types, reducers }: SessionOptions) {
    this.reducers = reducers;
    this.keyColumns = [...types.keys()].slice(FIRST_KEY, types.length - reducers.length);
    this.shape = new KeyShape(this.keyColumns.map((index) => types[index]));
    const order = [...this.keyColumns, START].map((index) => input(types[index], index));
    this.ordering = { types, keys: order.map((formula) => ({ formula, descending: false, nullsFirst: true })) };
    this.sorter = new Sorter(this.ordering);
  }

  /** The sessions whose key `added` lacks, and those whose key it has. */
  byKeysOf(added: Batch, sessions: Batch): Batch[] {
    const table = new KeyTable(this.shape);
    table.insert(selectColumns(added, this.keyColumns));
    const found = Uint8Array.from(table.find(selectColumns(sessions, this.keyColumns)), (id) => Number(id >= 0));
    return [keepRows(sessions, rowsFlagged(found, 0)), keepRows(sessions, rowsFlagged(found, 1))];
  }

  merge(batches: readonly Batch[]): Batch {
    const [sorted] = this.sorter.sort(batches, Number.MAX_SAFE_INTEGER);
    const { columns } = sorted;
    const keys = selectColumns(sorted, this.keyColumns);
    const { sessions, firsts, lasts } = sweep(
      new KeyTable(this.shape).insert(keys),
      timesOf(columns[START]),
      timesOf(columns[END]),
    );
    const states = this.reducers.map((reducer, index) => {
      const accumulator = reducer();
      accumulator.reserve(firsts.length);
      accumulator.merge(columns[FIRST_KEY + this.keyColumns.length + index], sessions);
      return accumulator.state(identityRows(firsts.length));
    });
    const bounds = [take(columns[START], firsts), take(columns[END], lasts)];
    return { length: firsts.length, columns: [...bounds, ...takeRows(keys, firsts).columns, ...states] };
  }
}

/** For rows in order of key and start: the session of each, and the rows where each session starts and ends. */
function sweep(
  keys: Int32Array,
  starts: Float64Array,
  ends: Float64Array,
): Record<'sessions' | 'firsts' | 'lasts', Int32Array> {
  const [sessions, firsts, lasts] = [0, 1, 2].map(() => new Int32Array(keys.length));
  let current = -1;
  for (let row = 0; row < keys.length; row++) {
    if (row === 0 || keys[row] !== keys[row - 1] || starts[row] > ends[lasts[current]]) {
      firsts[++current] = row;
      lasts[current] = row;
    } else if (ends[row] > ends[lasts[current]]) {
      lasts[current] = row;
    }
    sessions[row] = current;
  }
  return { sessions, firsts: firsts.subarray(0, current + 1), lasts: lasts.subarray(0, current + 1) };
}
