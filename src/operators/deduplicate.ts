import { extremeReducer } from '../compute/accumulators/extreme.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileProjection, keepRows } from '../compute/evaluate.js';
import { KeyShape } from '../compute/keys/key-table.js';
import { type Deadline, Deadlines } from './deadlines.js';
import { expandElements } from './emit.js';
import { Groups } from './groups.js';
import { HeldGroups } from './held-groups.js';
import type { StatefulOperator } from './state.js';
import { batchElement } from './stream.js';

export interface Deduplication {
  readonly keys: readonly Formula[];
  /** If set, the time of a key's first row is kept with the key, after it, for the deadlines to read. */
  readonly firstTime?: Formula;
  /** Over the keys and that time. A key is forgotten when it closes. */
  readonly deadlines: readonly Deadline[];
}

/** For a stream: passes on the first row with each key, at once. */
export function deduplicate({ keys, firstTime, deadlines }: Deduplication): StatefulOperator {
  const shape = new KeyShape(keys.map(({ type }) => type));
  const stateOf = compileProjection(firstTime ? [...keys, firstTime] : keys);
  const reducers = firstTime ? [extremeReducer(firstTime.type, 'first')] : [];
  const closing = new Deadlines(deadlines);
  return (state) =>
    expandElements(() => {
      const seen = new HeldGroups(new Groups(shape, reducers), closing, state);
      return function* (element) {
        if (element.kind !== 'batch') {
          seen.settle(element.kind === 'watermark' ? seen.split(element.time) : undefined);
          yield element;
          return;
        }
        const known = seen.size;
        const batch = keepRows(element.batch, firstRows(seen.add(stateOf(element.batch), 'update'), known));
        yield batchElement(batch);
      };
    });
}

/** New groups are numbered in order of arrival, so a group's first row is where its number is the next one. */
export function firstRows(ids: Int32Array, next: number): Int32Array {
  const rows = new Int32Array(ids.length);
  let count = 0;
  for (let row = 0; row < ids.length; row++) if (ids[row] === next + count) rows[count++] = row;
  return rows.subarray(0, count);
}
