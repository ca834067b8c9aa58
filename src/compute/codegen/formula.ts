// Formulas are expressions ready to compile: columns are positions, and functions are kernels.
import type { DataType } from '../../types/data-type.js';
import { type Datum, type Scalar, toScalar } from '../datum.js';
import { load, NEVER, type Operand, placeholder } from './access.js';
import type { Program } from './program.js';

export type Formula =
  /** A column or, with `path`, a field of one. */
  | { readonly kind: 'input'; readonly type: DataType; readonly index: number; readonly path?: readonly number[] }
  | { readonly kind: 'struct'; readonly type: DataType; readonly present: Formula; readonly fields: readonly Formula[] }
  | { readonly kind: 'constant'; readonly type: DataType; readonly value: Datum }
  | { readonly kind: 'apply'; readonly type: DataType; readonly kernel: Kernel; readonly args: readonly Formula[] };

/**
 * Writes the code of a function for one row. Calling an argument writes the code that evaluates it at that place,
 * so a kernel can leave arguments unevaluated, as `AND` and `coalesce` must.
 */
export type Kernel = (program: Program, args: readonly (() => Operand)[], type: DataType) => Operand;

export function input(type: DataType, index: number): Formula {
  return { kind: 'input', type, index };
}

/** Writes the code that evaluates a formula at `row` of `columns`. */
export function emit(program: Program, formula: Formula): Operand {
  const { type } = formula;
  switch (formula.kind) {
    case 'input':
      return load(
        program,
        type,
        [formula.index, ...(formula.path ?? [])]
          .map((at, depth) => `${depth ? '.children' : 'columns'}[${at}]`)
          .join(''),
        'row',
      );
    case 'struct':
      return { type, value: 'null', isNull: `!${emit(program, formula.present).value}` };
    case 'constant':
      if (formula.value === null) return { type, value: placeholder(type), isNull: 'true' };
      return { type, value: program.bind(toScalar(formula.value)), isNull: NEVER };
    case 'apply': {
      const args = formula.args.map((arg) => (): Operand => emit(program, arg));
      return formula.kernel(program, args, type);
    }
  }
}

/** A kernel that is null if any argument is, and otherwise the JavaScript expression that `code` gives. */
export function inline(code: (args: readonly Operand[], program: Program) => string): Kernel {
  return (program, args, type) => {
    const operands = args.map((evaluate) => evaluate());
    const nullTests = operands.map(({ isNull }) => isNull).filter((isNull) => isNull !== NEVER);
    const result = code(operands, program);
    if (nullTests.length === 0) return { type, isNull: NEVER, value: program.variable('value', result) };
    const isNull = program.variable('isNull', nullTests.join(' || '));
    return { type, isNull, value: program.variable('value', `${isNull} ? ${placeholder(type)} : ${result}`) };
  };
}

/** As `inline`, for a function over scalars. V8 inlines a small one into the loop. */
export function calling(compute: (...args: never[]) => Scalar): Kernel {
  return inline((args, program) => `${program.bind(compute)}(${args.map(({ value }) => value).join(', ')})`);
}

export const identity: Kernel = (_, [evaluate], type) => ({ ...evaluate(), type });
