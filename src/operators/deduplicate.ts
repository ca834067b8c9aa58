import { extremeReducer } from '../compute/accumulators/extreme.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection, keepRows } from '../compute/evaluate.js';
import { KeyShape } from '../compute/keys/key-table.js';
import { type Deadline, Deadlines } from './deadlines.js';
import { Groups } from './groups.js';
import { HeldGroups } from './held-groups.js';
import { keyedState, keysAt } from './keyed-state.js';
import type { Memory } from './spill/memory.js';
import type { KeyedStep } from './spill/shards.js';
import type { StatefulOperator, StateLog } from './state.js';

export interface Deduplication {
  readonly keys: readonly Formula[];
  /** If set, the time of a key's first row is kept with the key, after it, for the deadlines to read. */
  readonly firstTime?: Formula;
  /** Over the keys and that time. A key is forgotten when it closes. */
  readonly deadlines: readonly Deadline[];
  readonly memory?: Memory;
  readonly batchRows: number;
}

/** For a stream: passes on the first row with each key, in the epoch in which it comes. */
export function deduplicate({ keys, firstTime, deadlines, ...limits }: Deduplication): StatefulOperator {
  const shape = new KeyShape(keys.map(({ type }) => type));
  const stateOf = compileProjection(firstTime ? [...keys, firstTime] : keys);
  const reducers = firstTime ? [extremeReducer(firstTime.type, 'first')] : [];
  const closing = new Deadlines(deadlines);
  const stored = keysAt(0, keys.length);

  function start([log]: readonly (StateLog | undefined)[]): KeyedStep {
    const seen = new HeldGroups(new Groups(shape, reducers, firstTime && [firstTime.type]), closing, log);
    return {
      tables: seen.tables,
      add(rows) {
        const known = seen.size;
        return [keepRows(rows, firstRows(seen.add(stateOf(rows), 'update'), known))];
      },
      advance(mark) {
        if (mark) seen.settle(mark.kind === 'watermark' ? seen.split(mark.time) : undefined);
        return [];
      },
    };
  }

  const inputKeys = [compileProjection(keys)];
  return (state) => keyedState(state, { ...limits, start, inputKeys, tableKeys: [stored, stored], storedTables: 1 });
}

/** New groups are numbered in order of arrival, so a group's first row is where its number is the next one. */
export function firstRows(ids: Int32Array, next: number): Int32Array {
  const rows = new Int32Array(ids.length);
  let count = 0;
  for (let row = 0; row < ids.length; row++) if (ids[row] === next + count) rows[count++] = row;
  return rows.subarray(0, count);
}
