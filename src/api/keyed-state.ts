// `processWithState`: between the user's functions and the engine's entries.

import { inspect } from 'node:util';
import { invalidArgument } from '../arguments.js';
import { rowKeys, toBatch, toRows, toValue } from '../compute/interop/values.js';
import type { KeyedEntry, KeyedFunction } from '../compute/keyed-function.js';
import type { Zone } from '../compute/time/zone.js';
import { callbackFailed } from '../errors.js';
import type { Field } from '../types/data-type.js';
import type { Loose } from './row-types.js';
import { fieldsOf, type SchemaLike } from './schema.js';

/** What a function keeps for the key at hand. */
export interface KeyState<Value = Loose, Key = Loose> {
  readonly key: Key;
  /** Anything that `structuredClone` can copy. It may be changed in place. Set it to `undefined` to drop it. */
  value: Value | undefined;
  /** The time of the row or the timer at hand: in event time if the frame has one, and else by the clock. */
  readonly time: Date;
  /** Has `onTimer` called once this time is reached. A key has at most one timer for each time. */
  setTimer(time: Date | number): void;
  clearTimers(): void;
}

/** Rows as `createDataFrame` takes them. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a function that emits nothing need return nothing
type Emitted = Iterable<object> | undefined | void;

export interface StateProcessor<Row = Loose, Key = Loose, Value = Loose, Output extends SchemaLike = SchemaLike> {
  /** Of the rows that the functions give. */
  readonly schema: Output;
  onRow(row: Row, state: KeyState<Value, Key>): Emitted;
  onTimer?(state: KeyState<Value, Key>): Emitted;
}

class EntryView implements KeyState {
  constructor(
    private readonly entry: KeyedEntry,
    private readonly keyFields: readonly Field[],
    private readonly micros: number,
    private readonly inTimer: boolean,
  ) {}

  get key(): object {
    return Object.fromEntries(
      this.keyFields.map(({ name, type }, index) => [name, toValue(this.entry.key[index], type)]),
    );
  }

  get value(): unknown {
    return this.entry.value;
  }

  set value(value: unknown) {
    this.entry.value = value;
  }

  get time(): Date {
    return new Date(Math.floor(this.micros / 1000));
  }

  setTimer(time: Date | number): void {
    const micros = Math.round(1000 * Number(time));
    if (!Number.isSafeInteger(micros))
      throw invalidArgument("A timer's time", 'a Date or milliseconds, before the year 2255', time);
    if (this.inTimer && micros <= this.micros)
      throw invalidArgument('A timer that a timer sets', 'later than that one', time);
    const { timers } = this.entry;
    const at = timers.findLastIndex((other) => other <= micros);
    if (timers[at] !== micros) timers.splice(at + 1, 0, micros);
  }

  clearTimers(): void {
    this.entry.timers = [];
  }
}

export function keyedFunction(
  processor: StateProcessor,
  input: readonly Field[],
  keyFields: readonly Field[],
  zone: Zone,
): KeyedFunction {
  if (typeof processor.onRow !== 'function')
    throw invalidArgument('onRow', 'a function', Reflect.get(processor, 'onRow'));
  const [names, output] = [rowKeys(input.map(({ name }) => name)), fieldsOf(processor.schema)];
  const guarded = (what: string, state: EntryView, call: () => Emitted): unknown[] => {
    try {
      const emitted: unknown = call() ?? [];
      if (typeof emitted === 'object' && emitted !== null && Symbol.iterator in emitted)
        return [...(emitted as Iterable<unknown>)];
      throw invalidArgument('Its result', 'a list of rows or nothing, and not a promise', emitted);
    } catch (cause) {
      throw callbackFailed(`${what}, given the key ${inspect(state.key)},`, cause);
    }
  };
  return {
    rowsOf: (batch) => toRows(batch, names),
    batchOf: (rows) => toBatch(rows, output, zone),
    onRow(row, entry, time) {
      const state = new EntryView(entry, keyFields, time, false);
      return guarded('onRow', state, () => processor.onRow(row, state));
    },
    onTimer(entry, time) {
      const state = new EntryView(entry, keyFields, time, true);
      return guarded('onTimer', state, () => processor.onTimer?.(state));
    },
  };
}
