// Arithmetic on DOUBLE columns, as a fit does in every iteration. In a batch where those have no null, a loop with no
// test for one, which reads each column once, is several times as fast. Loops that differ only in their constants share
// their code, so an iteration does not wait for V8 to compile them again.
import { isNested } from '../types/data-type.js';
import type { Batch, Vector } from './batch.js';
import { NEVER, Output } from './codegen/access.js';
import { applied, emit, type Formula } from './codegen/formula.js';
import { Program } from './codegen/program.js';

type Loop = (batch: Batch) => Vector;

/** `undefined` if it reads anything else. */
function doublesRead(formula: Formula): number[] | undefined {
  if (isNested(formula.type)) return undefined;
  if (formula.kind === 'input') return formula.type.kind === 'double' && !formula.path ? [formula.index] : undefined;
  if (formula.kind === 'constant') return ['double', 'int'].includes(formula.type.kind) ? [] : undefined;
  if (formula.kind !== 'apply') return undefined;
  const read = formula.args.map(doublesRead);
  return read.includes(undefined) ? undefined : [...new Set(read.flat() as number[])];
}

const known = ({ type }: Formula, value: string): Formula => applied(type, () => ({ type, value, isNull: NEVER }), []);

function compileWithoutNulls(formula: Formula, columns: readonly number[]): Loop {
  const program = new Program();
  const output = new Output(program, formula.type, 'memory');
  program.forEachRow(() => {
    const values = columns.map((index) =>
      program.variable('value', `${program.hoist('values', `columns[${index}].values`)}[row]`),
    );
    const loaded = (part: Formula): Formula => {
      if (part.kind === 'apply') return { ...part, args: part.args.map(loaded) };
      if (part.kind === 'input') return known(part, values[columns.indexOf(part.index)]);
      // Shared code cannot have its constants compiled in, so they are unboxed once.
      const isNumber = part.kind === 'constant' && part.value !== null;
      return isNumber ? known(part, program.carry('constant', `+${program.bind(part.value)}`)) : part;
    };
    output.store(emit(program, loaded(formula)));
  });
  output.finish();
  return program.compile('evaluate', '{ columns, length, memory }', { isShared: true });
}

/** `general` compiles the loop for all other formulas and batches. */
export function withDoubleLoop(formula: Formula, general: (formula: Formula) => Loop): Loop {
  const read = doublesRead(formula);
  if (!read?.length) return general(formula);
  const loops: { plain?: Loop; general?: Loop } = {};
  return (batch) =>
    read.some((index) => batch.columns[index].validity)
      ? (loops.general ??= general(formula))(batch)
      : (loops.plain ??= compileWithoutNulls(formula, read))(batch);
}
