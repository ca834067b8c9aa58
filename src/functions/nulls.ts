// Functions that test for nulls, or make them.
import { NEVER, type Operand } from '../compute/codegen/access.js';
import { equalCode } from '../compute/codegen/comparison.js';
import type { Program } from '../compute/codegen/program.js';
import type { DataType } from '../types/data-type.js';
import { castOperand, ZERO } from './casting.js';
import { comparedAs } from './comparison.js';
import { type Argument, type Declared, type Dialect, scalar, type ScalarFunction } from './definition.js';

function nullTest(words: string, negation: '' | '!'): Declared<ScalarFunction, ['value: any'], 'boolean', 'never'> {
  return scalar({
    takes: ['value: any'],
    gives: 'boolean',
    nulls: 'never',
    display: ([operand]) => `(${operand} ${words})`,
    kernel:
      () =>
      (program, [evaluate], type) => ({
        type,
        isNull: NEVER,
        value: program.variable('test', negation + evaluate().isNull),
      }),
  });
}

/**
 * Whether a value is null.
 * @example isnull(NULL)
 */
export const isnull = nullTest('IS NULL', '');

/**
 * Whether a value is not null.
 * @example isnotnull(NULL)
 */
export const isnotnull = nullTest('IS NOT NULL', '!');

/** The value keeps its own type, so it is cast to that of `other` only to be compared. */
function nullIfEqual(program: Program, value: Operand, other: Operand, dialect: Dialect): Operand {
  const cast = castOperand(program, value, other.type, dialect);
  const equal = `!${cast.isNull} && !${other.isNull} && ${equalCode(program, cast, other)}`;
  return { ...value, isNull: program.variable('isNull', `${value.isNull} || ${equal}`) };
}

/**
 * The value, or null if it equals the other.
 * @example nullif(0, 0)
 */
export const nullif = scalar({
  takes: ['value: orderable', 'other: orderable'],
  gives: 'first',
  nulls: 'always',
  resolve: (args, dialect) => {
    const common = comparedAs(args, dialect);
    return common && { parameters: [args[0].type, common], result: args[0].type };
  },
  kernel:
    (call) =>
    (program, [evaluate, evaluateOther]) =>
      nullIfEqual(program, evaluate(), evaluateOther(), call),
});

function comparedWithZero([value]: readonly Argument[], dialect: Dialect): DataType | undefined {
  return comparedAs([value, { type: ZERO.type, nullable: false, value: 0 }], dialect);
}

/**
 * The value, or null if it is zero.
 * @example nullifzero(0)
 */
export const nullifzero = scalar({
  takes: ['value: orderable'],
  gives: 'first',
  nulls: 'always',
  resolve: (args, dialect) => comparedWithZero(args, dialect) && { result: args[0].type },
  kernel:
    (call) =>
    (program, [evaluate]) => {
      const zero = castOperand(program, ZERO, comparedWithZero(call.args, call) as DataType, call);
      return nullIfEqual(program, evaluate(), zero, call);
    },
});
