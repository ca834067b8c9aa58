import type { DataType } from '../../types/data-type.js';
import { layoutOf, type Vector } from '../batch.js';
import { Span } from '../bytes.js';
import { load, NEVER } from '../codegen/access.js';
import { lessCode } from '../codegen/comparison.js';
import { Program } from '../codegen/program.js';
import { type Scalar, vectorOf } from '../datum.js';
import type { Accumulator, Fold, Reducer } from './accumulator.js';

type Best = (Scalar | null)[];

type Choice = 'min' | 'max' | 'first';

/** Keeps the least, the greatest or the first value that is not null. */
export function extremeReducer(type: DataType, which: Choice): Reducer {
  const fold = compileKeepBest(type, which);
  return () => new Extremes(type, fold);
}

function copyOf(text: Span): Span {
  return new Span(text.view().slice());
}

function compileKeepBest(type: DataType, which: Choice): Fold<Best> {
  const program = new Program();
  program.line('const length = groups.length;');
  program.forEachRow(() => {
    const next = load(program, type, 'source', 'row');
    program.line(`if (${next.isNull}) continue;`);
    const held = { type, value: program.variable('held', 'best[groups[row]]'), isNull: NEVER };
    const better =
      which === 'first' ? NEVER : which === 'min' ? lessCode(program, next, held) : lessCode(program, held, next);
    const kept = layoutOf(type) === 'bytes' ? `${program.bind(copyOf)}(${next.value})` : next.value;
    program.line(`if (${held.value} === null || ${better}) best[groups[row]] = ${kept};`);
  });
  return program.compile('keepBest', 'best, source, groups');
}

class Extremes implements Accumulator {
  private readonly best: Best = [];

  constructor(
    private readonly type: DataType,
    private readonly keepBest: Fold<Best>,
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
