// Runs a user's function over the rows of each key, with a value and timers for that key.
//
// With an event time, rows wait until the watermark has passed them, and are then handed over in order of time, with
// the timers in between. So the function sees the same on a stream as on a file. Without one, rows are handed over as
// they come, and timers go by the clock.

import { pipe, tap } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import { type Formula, input } from '../compute/codegen/formula.js';
import { slices } from '../compute/concat.js';
import { datumAt } from '../compute/datum.js';
import { compileFormula, compileProjection } from '../compute/evaluate.js';
import type { KeyedEntry, KeyedFunction } from '../compute/keyed-function.js';
import { Sorter } from '../compute/sort.js';
import { timesOf } from '../compute/time/times.js';
import { BIGINT, type DataType } from '../types/data-type.js';
import { type Deadline, Deadlines } from './deadlines.js';
import { KeyedEntries } from './keyed-entries.js';
import { keyedState, keysAt } from './keyed-state.js';
import type { Memory } from './spill/memory.js';
import type { KeyedStep } from './spill/shards.js';
import { ID_COLUMNS, type StatefulOperator, type StateLog } from './state.js';
import type { Mark, Message } from './stream.js';
import { WaitingRows } from './waiting-rows.js';

export interface ProcessOptions {
  readonly types: readonly DataType[];
  readonly keys: readonly Formula[];
  readonly eventTime?: Deadline;
  /** Whether the rows come in order of that time already, and so need not wait. */
  readonly isSorted?: boolean;
  readonly apply: KeyedFunction;
  readonly memory?: Memory;
  readonly batchRows: number;
}

export function processWithState(options: ProcessOptions): StatefulOperator {
  const { types, keys, eventTime, isSorted, apply, batchRows } = options;
  const [keysOf, keyTypes] = [compileProjection(keys), keys.map(({ type }) => type)];
  const timeOf = eventTime && compileFormula(eventTime.time);
  const deadlines = new Deadlines(eventTime ? [eventTime] : []);
  // A waiting row's id follows its columns, and keeps rows of one time in order of arrival.
  const waitingTypes = [...types, BIGINT, BIGINT];
  const order = eventTime ? [eventTime.time, input(BIGINT, types.length), input(BIGINT, types.length + 1)] : [];
  const sorter = new Sorter({
    types: waitingTypes,
    keys: order.map((formula) => ({ formula, descending: false, nullsFirst: true })),
  });
  const withoutId = keysAt(ID_COLUMNS, types.length);
  const tableKeys = [keysAt(0, keys.length), (rows: Batch): Batch => keysOf(withoutId(rows))];

  return (state) => {
    /** Of the rows of all keys. */
    let lastTime: number | undefined;
    function noteTimes(rows: Batch): void {
      for (const time of timeOf ? timesOf(timeOf(rows)) : []) if (time > (lastTime ?? -Infinity)) lastTime = time;
    }

    function fire(entry: KeyedEntry, until: number, output: unknown[]): void {
      while (entry.timers.length > 0 && entry.timers[0] <= until) {
        const [time, ...later] = entry.timers;
        entry.timers = [...later];
        for (const row of apply.onTimer(entry, time)) output.push(row);
        // After the last row, a timer that always sets another would never end.
        if (until === Infinity && time > (lastTime ?? state.watermark))
          entry.timers = entry.timers.filter((timer) => later.includes(timer));
      }
    }

    function handOver(entries: KeyedEntries, batch: Batch): Batch {
      const output: unknown[] = [];
      const keyColumns = keysOf(batch).columns;
      const times = timeOf ? timesOf(timeOf(batch)) : new Float64Array(batch.length).fill(Date.now() * 1000);
      apply.rowsOf({ length: batch.length, columns: batch.columns.slice(0, types.length) }).forEach((row, index) => {
        const entry = entries.touch(keyColumns.map((column) => datumAt(column, index)));
        if (timeOf) fire(entry, times[index], output);
        for (const emitted of apply.onRow(row, entry, times[index])) output.push(emitted);
      });
      entries.sample();
      return apply.batchOf(output);
    }

    function start([valuesLog, waitingLog]: readonly (StateLog | undefined)[]): KeyedStep {
      const entries = new KeyedEntries(keyTypes, !eventTime, valuesLog);
      const waiting = new WaitingRows(waitingTypes, deadlines, waitingLog);
      return {
        tables: [entries, waiting],
        add(rows) {
          if (!eventTime || isSorted) return [handOver(entries, rows)];
          waiting.add(rows, state.newIds(rows.length));
          return [];
        },
        *advance(mark) {
          if (mark?.kind === 'watermark' && eventTime)
            for (const batch of sorter.sort(waiting.release(mark.time), batchRows)) yield handOver(entries, batch);
          const [until, output] = [mark && timersDueAt(mark, eventTime), new Array<unknown>()];
          if (until !== undefined) for (const entry of entries.due(until)) fire(entry, until, output);
          entries.settle();
          yield* slices(apply.batchOf(output), batchRows);
        },
      };
    }

    return pipe(
      tap(({ element }: Message) => element.kind === 'batch' && noteTimes(element.batch)),
      keyedState(state, {
        ...options,
        start,
        inputKeys: [keysOf],
        tableKeys,
        storedTables: eventTime ? 2 : 1,
        onRestored: (rows, table) => table === 1 && noteTimes(withoutId(rows)),
      }),
    );
  };
}

/** Up to when timers fire at a mark, if any do. */
function timersDueAt(mark: Mark, eventTime: Deadline | undefined): number | undefined {
  if (mark.kind === 'barrier') return eventTime ? undefined : (mark.clock ?? -Infinity);
  return mark.time === Infinity ? Infinity : eventTime?.bound(mark.time);
}
