// Runs a step whose keys have nothing to do with each other, with state that may be larger than memory.
import type { Batch } from '../compute/batch.js';
import { holding, type Memory, UNLIMITED } from './spill/memory.js';
import { type KeyedStep, type KeysOf, Shards } from './spill/shards.js';
import type { OpenTable, StateLog, TaskState } from './state.js';
import { batchElements, type Element, type Mark, type Operator } from './stream.js';

export interface KeyedStateOptions {
  /** Makes the step, with no state. It is given a log for each stored table. */
  start(logs: readonly (StateLog | undefined)[]): KeyedStep;
  /** For each input. With several, a batch's `origin` is the number of its input. */
  readonly inputKeys: readonly KeysOf[];
  /** For each of the step's tables. */
  readonly tableKeys: readonly KeysOf[];
  /** The first so many tables are stored. Any others must be empty at each barrier. */
  readonly storedTables: number;
  onRestored?(rows: Batch, table: number): void;
  readonly memory?: Memory;
  readonly batchRows: number;
}

export function keyedState(state: TaskState, options: KeyedStateOptions): Operator {
  return holding(options.memory ?? UNLIMITED, (allowance) => {
    const shards: Shards = new Shards(
      { ...options, start: () => options.start(tables.map(({ log }) => log)) },
      allowance,
    );
    const tables: OpenTable[] = Array.from({ length: options.storedTables }, (_, table) =>
      state.open(shards.contents(table)),
    );
    // A watermark waits for its barrier, so that what is on disk is read once for both.
    const marks: Mark[] = [];
    let isRestored = false;

    function* restore(): Generator<Batch> {
      isRestored = true;
      for (const [table, { restored }] of tables.entries()) {
        for (const rows of restored) {
          options.onRestored?.(rows, table);
          yield* shards.restore(rows, table);
        }
      }
    }

    function* advance(): Generator<Element> {
      yield* batchElements(shards.advance(marks));
      yield* marks.splice(0);
    }

    return function* (element) {
      if (!isRestored) yield* batchElements(restore());
      if (element.kind !== 'batch') marks.push(element);
      if (element.kind !== 'watermark' && marks.length > 0) yield* advance();
      if (element.kind === 'batch')
        yield* batchElements(shards.add(element.batch, options.inputKeys.length > 1 ? Number(element.origin) : 0));
    };
  });
}

/** The keys of rows that have them side by side. */
export function keysAt(first: number, count: number): KeysOf {
  return ({ length, columns }) => ({ length, columns: columns.slice(first, first + count) });
}
