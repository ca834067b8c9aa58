// States that are one value of the input's own type. They are held as a vector that is changed in place.
import type { DataType } from '../../types/data-type.js';
import { allocate, type Layout, layoutOf, nullVector, strideOf, type Vector, vector } from '../batch.js';
import { bitmapBytes, countBits } from '../bitmap.js';
import { load, nullTest } from '../codegen/access.js';
import { lessCode } from '../codegen/comparison.js';
import { memoized } from '../codegen/memoized.js';
import { Program } from '../codegen/program.js';
import { take } from '../take.js';
import type { Accumulator, Fold, Reducer } from './accumulator.js';

export type CellRule = 'min' | 'max' | 'first' | '&' | '|' | '^';

const VARYING: readonly Layout[] = ['bit', 'bytes', 'list', 'struct'];

export function fitsCells(type: DataType): boolean {
  return !VARYING.includes(layoutOf(type));
}

/** Combines the values that are not null by a rule, for a type that `fitsCells`. */
export function cellReducer(type: DataType, rule: CellRule): Reducer {
  const fold = cellFold(type, rule);
  return () => new Cells(type, fold);
}

const cellFold = memoized((type, rule) => `${layoutOf(type)} ${rule}`, compileCellFold);

function compileCellFold(type: DataType, rule: CellRule): Fold<Vector> {
  const program = new Program();
  const [from, to] = ['source', 'cells'].map((name) => program.hoist('values', `${name}.values`));
  const present = program.hoist('present', 'cells.validity');
  const stride = strideOf(layoutOf(type));
  const assign = (operator: string): string =>
    Array.from(
      { length: stride },
      (_, word) => `${to}[${stride} * group + ${word}] ${operator} ${from}[${stride} * row + ${word}];`,
    ).join(' ');

  program.line('const length = groups.length;');
  program.forEachRow(() => {
    program.line(`if (${nullTest(program, 'source', 'row')}) continue;`);
    program.line('const group = groups[row], bit = 1 << (group & 7);');
    program.line(
      `if ((${present}[group >> 3] & bit) === 0) { ${present}[group >> 3] |= bit; ${assign('=')} continue; }`,
    );
    if (rule === 'min' || rule === 'max') {
      const [next, held] = [load(program, type, 'source', 'row'), load(program, type, 'cells', 'group')];
      const better = rule === 'min' ? lessCode(program, next, held) : lessCode(program, held, next);
      program.line(`if (${better}) { ${assign('=')} }`);
    } else if (rule !== 'first') {
      program.line(assign(`${rule}=`));
    }
  });
  return program.compile('foldCells', 'cells, source, groups');
}

class Cells implements Accumulator {
  private cells: Vector;

  constructor(
    type: DataType,
    private readonly fold: Fold<Vector>,
  ) {
    this.cells = nullVector(type, 0);
  }

  reserve(groupCount: number): void {
    const { type, length, values, validity } = this.cells;
    if (length >= groupCount) return;
    const room = Math.max(groupCount, 2 * length);
    this.cells = vector(type, room, allocate(layoutOf(type), room), new Uint8Array(bitmapBytes(room)));
    this.cells.values.set(values);
    this.cells.validity?.set(validity as Uint8Array);
  }

  update(values: Vector, groups: Int32Array): void {
    this.fold(this.cells, values, groups);
  }

  merge(states: Vector, groups: Int32Array): void {
    this.update(states, groups);
  }

  state(groups: Int32Array): Vector {
    const { type, length, values, validity } = take(this.cells, groups);
    return vector(type, length, values, countBits(validity as Uint8Array, length) < length ? validity : null);
  }
}
