// Runs a user's function over the rows of each key, with a value and timers for that key.
//
// With an event time, rows wait until the watermark has passed them, and are then handed over in order of time, with
// the timers in between. So the function sees the same on a stream as on a file. Without one, rows are handed over as
// they come, and timers go by the clock.

import type { Batch } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { concatRows, slices } from '../compute/concat.js';
import { datumAt } from '../compute/datum.js';
import { compileFormula, compileProjection, keepRows } from '../compute/evaluate.js';
import type { KeyedEntry, KeyedFunction } from '../compute/keyed-function.js';
import { Sorter } from '../compute/sort.js';
import { timesOf } from '../compute/time/times.js';
import { BIGINT, type DataType } from '../types/data-type.js';
import { type Deadline, Deadlines } from './deadlines.js';
import { expandElements } from './emit.js';
import { KeyedEntries } from './keyed-entries.js';
import { ID_COLUMNS, type StatefulOperator } from './state.js';
import { batchElements, isEndOfTime } from './stream.js';

export interface ProcessOptions {
  readonly types: readonly DataType[];
  readonly keys: readonly Formula[];
  readonly eventTime?: Deadline;
  /** Whether the rows come in order of that time already, and so need not wait. */
  readonly isSorted?: boolean;
  readonly apply: KeyedFunction;
  readonly batchRows: number;
}

export function processWithState({
  types,
  keys,
  eventTime,
  isSorted,
  apply,
  batchRows,
}: ProcessOptions): StatefulOperator {
  const keysOf = compileProjection(keys);
  const timeOf = eventTime && compileFormula(eventTime.time);
  const deadlines = new Deadlines(eventTime ? [eventTime] : []);
  // A waiting row's id comes last here, and first in the log.
  const waitingTypes = [...types, BIGINT, BIGINT];
  const rotated = ({ length, columns }: Batch, at: number): Batch => ({
    length,
    columns: [...columns.slice(at), ...columns.slice(0, at)],
  });
  const sorter = new Sorter({
    types: waitingTypes,
    keys: eventTime ? [{ formula: eventTime.time, descending: false, nullsFirst: true }] : [],
  });

  return (state) =>
    expandElements(() => {
      const entries = new KeyedEntries(
        keys.map(({ type }) => type),
        !eventTime,
        state,
      );
      let waiting: Batch[] = [];
      let lastTime = state.watermark;
      const log =
        eventTime &&
        state.open({
          restore: (rows) => waiting.push(rotated(rows, ID_COLUMNS)),
          all: () => waiting.map((rows) => rotated(rows, types.length)),
          get size() {
            return waiting.reduce((total, { length }) => total + length, 0);
          },
        });

      function fire(entry: KeyedEntry, until: number, output: unknown[]): void {
        while (entry.timers.length > 0 && entry.timers[0] <= until) {
          const [time, ...later] = entry.timers;
          entry.timers = [...later];
          for (const row of apply.onTimer(entry, time)) output.push(row);
          // After the last row, a timer that always sets another would never end.
          if (until === Infinity && time > lastTime)
            entry.timers = entry.timers.filter((timer) => later.includes(timer));
        }
      }

      function handOver(batch: Batch): Batch {
        const output: unknown[] = [];
        const keyColumns = keysOf(batch).columns;
        const times = timeOf ? timesOf(timeOf(batch)) : new Float64Array(batch.length).fill(Date.now() * 1000);
        apply.rowsOf({ length: batch.length, columns: batch.columns.slice(0, types.length) }).forEach((row, index) => {
          const entry = entries.touch(keyColumns.map((column) => datumAt(column, index)));
          if (timeOf) fire(entry, (lastTime = times[index]), output);
          for (const emitted of apply.onRow(row, entry, times[index])) output.push(emitted);
        });
        return apply.batchOf(output);
      }

      function* release(watermark: number): Generator<Batch> {
        const all = concatRows(waitingTypes, waiting);
        const { open, closed } = deadlines.split(all, watermark);
        const ready = keepRows(all, closed);
        waiting = [keepRows(all, open)];
        log?.remove(rotated(ready, types.length));
        for (const batch of sorter.sort([ready], batchRows)) yield handOver(batch);
      }

      function fireAll(until: number): Generator<Batch> {
        const output: unknown[] = [];
        for (const entry of entries.due(until)) fire(entry, until, output);
        entries.settle();
        return slices(apply.batchOf(output), batchRows);
      }

      return function* (element) {
        if (element.kind === 'batch') {
          const { length, columns } = element.batch;
          if (!eventTime || isSorted) yield* batchElements([handOver(element.batch)]);
          else waiting.push({ length, columns: [...columns, ...state.newIds(length)] });
          log?.put(rotated(waiting[waiting.length - 1], types.length));
          return;
        }
        if (element.kind === 'watermark' && eventTime) yield* batchElements(release(element.time));
        if (isEndOfTime(element)) yield* batchElements(fireAll(Infinity));
        else if (element.kind === 'watermark' && eventTime)
          yield* batchElements(fireAll(eventTime.bound(element.time)));
        else if (element.kind === 'barrier' && !eventTime) yield* batchElements(fireAll(element.clock ?? -Infinity));
        yield element;
      };
    });
}
