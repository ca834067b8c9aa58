// Formulas are expressions ready to compile: columns are positions, and functions are kernels.
import { BOOLEAN, type DataType, struct, VOID } from '../../types/data-type.js';
import type { BatchMemory } from '../batch-memory.js';
import type { Vector } from '../batch.js';
import { type Datum, toScalar } from '../datum.js';
import { datumCode, load, NEVER, type Operand, placeholder, scalarCode } from './access.js';
import type { Program } from './program.js';

export type Formula =
  /** A column or, with `path`, a field of one. */
  | { readonly kind: 'input'; readonly type: DataType; readonly index: number; readonly path?: readonly number[] }
  | { readonly kind: 'struct'; readonly type: DataType; readonly present: Formula; readonly fields: readonly Formula[] }
  /** To its kernel it is a JavaScript function over plain data. Its type is that of its body. */
  | { readonly kind: 'lambda'; readonly type: DataType; readonly variables: readonly number[]; readonly body: Formula }
  | { readonly kind: 'variable'; readonly type: DataType; readonly id: number }
  | { readonly kind: 'constant'; readonly type: DataType; readonly value: Datum }
  | { readonly kind: 'apply'; readonly type: DataType; readonly kernel: Kernel; readonly args: readonly Formula[] };

/**
 * Writes the code of a function for one row. Calling an argument writes the code that evaluates it at that place,
 * so a kernel can leave arguments unevaluated, as `AND` and `coalesce` must.
 */
export interface Kernel {
  (program: Program, args: readonly (() => Operand)[], type: DataType): Operand;
  readonly whole?: WholeKernel;
}

/**
 * The same function over whole columns of `length` rows, among which a constant has one row and is not null. It never
 * throws: where it has no answer, the kernel's loop is used.
 */
export type WholeKernel = (
  args: readonly Vector[],
  length: number,
  type: DataType,
  memory: BatchMemory,
) => Vector | undefined;

export function withWhole(kernel: Kernel, whole: WholeKernel): Kernel {
  return Object.assign((...args: Parameters<Kernel>) => kernel(...args), { whole });
}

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
    case 'struct': {
      const [present, value] = [emit(program, formula.present).value, program.variable('struct', 'null')];
      program.block(`if (${present})`, () => {
        const fields = formula.fields.map((field) => datumCode(program, emit(program, field)));
        program.line(`${value} = [${fields.join(', ')}];`);
      });
      return { type, value, isNull: `(${value} === null)` };
    }
    case 'lambda': {
      const value = program.variable('lambda', 'null');
      program.block(`${value} = (${formula.variables.map((id) => `variable${id}`).join(', ')}) =>`, () => {
        program.line(`return ${datumCode(program, emit(program, formula.body))};`);
      });
      program.line(';');
      return { type: VOID, value, isNull: NEVER };
    }
    case 'variable':
      return scalarCode(program, type, `variable${formula.id}`);
    case 'constant':
      if (formula.value === null) return { type, value: placeholder(type), isNull: 'true' };
      return { type, value: program.bind(toScalar(formula.value)), isNull: NEVER };
    case 'apply': {
      const args = formula.args.map((arg) => (): Operand => emit(program, arg));
      return formula.kernel(program, args, type);
    }
  }
}

/** A struct that is never null: how an aggregate reads several values of a row. */
export function together(fields: readonly Formula[]): Formula {
  return { kind: 'struct', type: togetherType(fields), present: constant(BOOLEAN, true), fields };
}

export function togetherType(fields: readonly { readonly type: DataType }[]): DataType {
  return struct(fields.map((field, index) => [String(index), field.type]));
}

export function applied(type: DataType, kernel: Kernel, args: readonly Formula[]): Formula {
  return { kind: 'apply', type, kernel, args };
}

export function constant(type: DataType, value: Datum): Formula {
  return { kind: 'constant', type, value };
}

/** Null where the condition is not true, and there not evaluated. */
export function onlyWhere(condition: Formula, value: Formula): Formula {
  if (value.kind !== 'struct') return applied(value.type, firstTrue, [condition, value]);
  // Field by field, so that no row becomes an object.
  const fields = value.fields.map((field) => onlyWhere(condition, field));
  return { ...value, present: onlyWhere(condition, value.present), fields };
}

/** Its arguments are conditions, each followed by its value, and then perhaps the value for when none holds. */
export const firstTrue: Kernel = (program, args, type) => {
  const [value, isNull] = [program.variable('value', placeholder(type)), program.variable('isNull', 'true')];
  const label = `${value}_chosen`;
  const choose = (evaluate: () => Operand): void => {
    const chosen = evaluate();
    program.line(`if (!${chosen.isNull}) { ${value} = ${chosen.value}; ${isNull} = false; } break ${label};`);
  };
  program.block(`${label}:`, () => {
    for (let at = 0; at + 1 < args.length; at += 2) {
      const condition = args[at]();
      program.block(`if (!${condition.isNull} && ${condition.value})`, () => choose(args[at + 1]));
    }
    if (args.length % 2 === 1) choose(args[args.length - 1]);
  });
  return { type, value, isNull };
};
