import type { DataType } from '../../types/data-type.js';
import { layoutOf, type Vector } from '../batch.js';
import { Span } from '../bytes.js';
import { load, NEVER } from '../codegen/access.js';
import { lessCode } from '../codegen/comparison.js';
import { Program } from '../codegen/program.js';
import { type Scalar, vectorOf } from '../datum.js';
import type { Accumulator, Reducer } from './accumulator.js';
import { cellReducer, fitsCells } from './cells.js';

/** The best value of each group so far. */
export type Best = (Scalar | null)[];

export type Choice = 'min' | 'max' | 'first';

/** Keeps the least, the greatest or the first value that is not null. */
export function extremeReducer(type: DataType, which: Choice): Reducer {
  if (fitsCells(type)) return cellReducer(type, which);
  const keepBest = compileKeepBest(type, which, false);
  return () => new Extremes(type, keepBest);
}

function copyOf(text: Span): Span {
  return new Span(text.view().slice());
}

type KeepBest = (best: Best, values: Vector, groups: Int32Array, winners?: Int32Array) => void;

/** With `findsRows`, the loop notes each group's best row in `winners`, and of equal rows the later, as Spark does. */
export function compileKeepBest(type: DataType, which: Choice, findsRows: boolean): KeepBest {
  const program = new Program();
  program.line('const length = groups.length;');
  program.forEachRow(() => {
    const next = load(program, type, 'source', 'row');
    program.line(`if (${next.isNull}) continue;`);
    const held = { type, value: program.variable('held', 'best[groups[row]]'), isNull: NEVER };
    const [low, high] = which === 'min' ? [next, held] : [held, next];
    const better =
      which === 'first' ? NEVER : findsRows ? `!${lessCode(program, high, low)}` : lessCode(program, low, high);
    program.block(`if (${held.value} === null || ${better})`, () => {
      const kept = layoutOf(type) === 'bytes' ? `${program.bind(copyOf)}(${next.value})` : next.value;
      program.line(`best[groups[row]] = ${kept};`);
      if (findsRows) program.line('winners[groups[row]] = row;');
    });
  });
  return program.compile('keepBest', 'best, source, groups, winners');
}

class Extremes implements Accumulator {
  private readonly best: Best = [];

  constructor(
    private readonly type: DataType,
    private readonly keepBest: KeepBest,
  ) {}

  reserve(groupCount: number): void {
    while (this.best.length < groupCount) this.best.push(null);
  }

  update(values: Vector, groups: Int32Array): void {
    this.keepBest(this.best, values, groups);
  }

  merge(states: Vector, groups: Int32Array): void {
    this.update(states, groups);
  }

  state(groups: Int32Array): Vector {
    const data = Array.from(groups, (group) => this.best[group]).map((value) =>
      value instanceof Span ? value.view() : value,
    );
    return vectorOf(this.type, data);
  }
}
