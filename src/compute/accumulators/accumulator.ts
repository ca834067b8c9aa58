import type { DataType } from '../../types/data-type.js';
import type { Vector } from '../batch.js';
import { load } from '../codegen/access.js';
import { Program } from '../codegen/program.js';
import type { Repeats } from '../keys/repeats.js';

/** The running state of one aggregate, for every group at once. `groups[row]` is the group of each row. */
export interface Accumulator {
  /** Makes room for this many groups. */
  reserve(groupCount: number): void;
  /** Takes in input values. */
  update(values: Vector, groups: Int32Array): void;
  /** As `update`, with a group for each of the `firsts`. It may decline, and has then changed nothing. */
  updateRepeats?(values: Vector, repeats: Repeats, groups: Int32Array): boolean;
  /** Takes in the `state` of another accumulator of this kind. */
  merge(states: Vector, groups: Int32Array): void;
  /** What `state` would give if each row were a group, where that needs no table. */
  statesOfRows?(values: Vector): Vector | undefined;
  /** The state of these groups as an ordinary column, which can cross an exchange or be stored. */
  state(groups: Int32Array): Vector;
}

/** Makes accumulators of one kind, which share their compiled loops. */
export type Reducer = () => Accumulator;

export type Fold<State> = (state: State, values: Vector, groups: Int32Array) => void;

/** Compiles the loop that calls `step` for each value that is not null. */
export function compileFold<State>(
  type: DataType,
  step: (state: State, group: number, value: never) => void,
): Fold<State> {
  const program = new Program();
  program.line('const length = groups.length;');
  program.forEachRow(() => {
    const { value, isNull } = load(program, type, 'source', 'row');
    program.line(`if (!${isNull}) ${program.bind(step)}(state, groups[row], ${value});`);
  });
  return program.compile('fold', 'state, source, groups');
}
