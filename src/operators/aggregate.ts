// Hash aggregation. The partial phase combines rows before an exchange, and the final phase merges states after it.

import { pipe } from 'rxjs';
import type { Reducer } from '../compute/accumulators/accumulator.js';
import type { Batch } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection } from '../compute/evaluate.js';
import { KeyShape } from '../compute/keys/key-table.js';
import type { DataType } from '../types/data-type.js';
import { type Deadline, Deadlines } from './deadlines.js';
import { mapBatches } from './emit.js';
import { Groups } from './groups.js';
import { HeldGroups } from './held-groups.js';
import { keyedState, keysAt } from './keyed-state.js';
import { holding, type Memory, UNLIMITED } from './spill/memory.js';
import type { KeyedStep } from './spill/shards.js';
import { SpillingGroups } from './spill/spilling-groups.js';
import type { StatefulOperator, StateLog } from './state.js';
import { batchElement, batchElements, isEndOfTime, type Operator } from './stream.js';

export interface Aggregation {
  readonly keys: readonly Formula[];
  /** Each reducer with what it is fed. The output has the keys, then each reducer's state. */
  readonly reducers: readonly { readonly reducer: Reducer; readonly stateType: DataType; readonly input: Formula }[];
  readonly memory?: Memory;
  readonly batchRows: number;
}

function compileGroups({ keys, reducers }: Aggregation): {
  inputsOf: (batch: Batch) => Batch;
  newGroups: () => Groups;
} {
  const shape = new KeyShape(keys.map(({ type }) => type));
  return {
    inputsOf: compileProjection([...keys, ...reducers.map(({ input }) => input)]),
    newGroups: () =>
      new Groups(
        shape,
        reducers.map(({ reducer }) => reducer),
        reducers.map(({ stateType }) => stateType),
      ),
  };
}

/** Enough for the table to stay useful on unordered keys, and few enough to bound it to some tens of megabytes. */
const MAX_PARTIAL_GROUPS = 1 << 20;
/** About as many groups as stay in a core's cache. */
const CACHED_GROUPS = 2048;

function shouldRestart({ size, rowsAdded }: Groups): boolean {
  // Where keys come in runs, as times do, the older groups are done with, and a small table combines as well as a large.
  return size >= MAX_PARTIAL_GROUPS || (size >= CACHED_GROUPS && size < 8 * CACHED_GROUPS && rowsAdded >= 16 * size);
}

/** If nearly all of the first rows have keys of their own, combining costs more than it saves. Later rows are tried again. */
const TRIAL = { rows: 1 << 17, distinct: 0.92, restingRows: 1 << 22 };

/** It may emit a group many times, and does before every watermark and barrier, so it has no state to store. */
export function partialAggregate(aggregation: Aggregation): Operator {
  const { inputsOf, newGroups } = compileGroups(aggregation);
  return holding(aggregation.memory ?? UNLIMITED, (allowance) => {
    let groups = newGroups();
    let resting = 0;
    return function* (element) {
      if (element.kind === 'batch' && resting > 0) {
        resting -= element.batch.length;
        yield batchElement(groups.alone(inputsOf(element.batch)));
        return;
      }
      if (element.kind === 'batch') groups.add(inputsOf(element.batch), 'update');
      if (groups.rowsAdded >= TRIAL.rows && groups.size > TRIAL.distinct * groups.rowsAdded)
        resting = TRIAL.restingRows;
      const isFull = !allowance.hold(groups.bytes) || resting > 0;
      if (groups.size > 0 && (element.kind !== 'batch' || isFull || shouldRestart(groups))) {
        yield* batchElements(groups.batches(aggregation.batchRows));
        if (isFull || isEndOfTime(element)) groups = newGroups();
        else groups.keepOnly(new Int32Array(0));
        allowance.hold(groups.bytes);
      }
      if (element.kind !== 'batch') yield element;
    };
  });
}

/** For an input that ends, whose groups need no log and close all at once. It spills. */
export function boundedAggregate(aggregation: Aggregation, method: FinalAggregation['method']): Operator {
  const { inputsOf, newGroups } = compileGroups(aggregation);
  return holding(aggregation.memory ?? UNLIMITED, (allowance) => {
    const groups = new SpillingGroups(newGroups, method, allowance, aggregation.batchRows);
    return function* (element) {
      if (isEndOfTime(element)) yield* batchElements(groups.drain());
      if (element.kind === 'batch') groups.add(inputsOf(element.batch));
      else yield element;
    };
  });
}

export interface FinalAggregation extends Aggregation {
  /** `merge` if the inputs are the states of a partial phase. */
  readonly method: 'update' | 'merge';
  /** Which groups come out: each once when it closes, those that an epoch changed, or all in every epoch. */
  readonly emits: 'append' | 'update' | 'complete';
  /** Over the keys. With none, groups close at the end of time. */
  readonly deadlines: readonly Deadline[];
}

export function aggregate(options: FinalAggregation): StatefulOperator {
  const { emits, batchRows } = options;
  const { inputsOf, newGroups } = compileGroups(options);
  const deadlines = new Deadlines(options.deadlines);
  const keys = keysAt(0, options.keys.length);

  function start([log]: readonly (StateLog | undefined)[]): KeyedStep {
    const held = new HeldGroups(newGroups(), deadlines, log, emits === 'update');
    const { groups } = held;
    return {
      tables: held.tables,
      add(rows) {
        held.add(rows, options.method);
        return [];
      },
      *advance(mark) {
        if (!mark) return;
        // Without keys there is one group, even if there were no rows.
        const wantsEmpty = emits === 'complete' || isEndOfTime(mark);
        if (options.keys.length === 0 && wantsEmpty) groups.find({ length: 1, columns: [] });
        if (emits === 'update') yield* groups.batches(batchRows, held.changed());
        if (emits === 'complete' && mark.kind === 'barrier') yield* groups.batches(batchRows);
        const split = mark.kind === 'watermark' && emits !== 'complete' ? held.split(mark.time) : undefined;
        if (split && emits === 'append') yield* groups.batches(batchRows, split.closed);
        held.settle(split);
      },
    };
  }

  return (state) =>
    pipe(
      mapBatches(inputsOf),
      keyedState(state, { ...options, start, inputKeys: [keys], tableKeys: [keys, keys], storedTables: 1 }),
    );
}
