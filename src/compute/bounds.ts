// The least and the greatest value of a column.

import type { DataType } from '../types/data-type.js';
import { layoutOf, type Vector } from './batch.js';
import { Span } from './bytes.js';
import { load, NEVER, type Operand, placeholder } from './codegen/access.js';
import { lessCode } from './codegen/comparison.js';
import { memoized } from './codegen/memoized.js';
import { Program } from './codegen/program.js';

/** Gives the rows of the least and the greatest value, or -1 twice if there are only nulls. */
export type BoundsFinder = (column: Vector) => Int32Array;

export const boundsFinder: (type: DataType) => BoundsFinder = memoized(layoutOf, (type: DataType) => {
  const program = new Program();
  program.line('const { length } = source;');
  const rows = program.hoist('rows', 'Int32Array.of(-1, -1)');
  const isBytes = layoutOf(type) === 'bytes';
  const [least, greatest] = ['least', 'greatest'].map((hint): Operand => {
    const value = isBytes
      ? program.hoist(hint, `new ${program.bind(Span)}(source.values)`)
      : program.carry(hint, placeholder(type));
    return { type, value, isNull: NEVER };
  });
  const isFirst = program.carry('isFirst', 'true');
  program.forEachRow(() => {
    const next = load(program, type, 'source', 'row');
    const keep = ({ value }: Operand): string =>
      isBytes ? `${value}.start = ${next.value}.start; ${value}.end = ${next.value}.end;` : `${value} = ${next.value};`;
    program.line(`if (${next.isNull}) continue;`);
    program.line(`if (${isFirst} || ${lessCode(program, next, least)}) { ${rows}[0] = row; ${keep(least)} }`);
    program.line(`if (${isFirst} || ${lessCode(program, greatest, next)}) { ${rows}[1] = row; ${keep(greatest)} }`);
    program.line(`${isFirst} = false;`);
  });
  program.returns(rows);
  return program.compile<BoundsFinder>('findBounds', 'source');
});
