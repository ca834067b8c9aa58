// Functions that choose among their arguments. Each evaluates only those that it needs.

import { NEVER, type Operand, placeholder } from '../compute/codegen/access.js';
import { lessCode } from '../compute/codegen/comparison.js';
import { firstTrue, type Kernel } from '../compute/codegen/formula.js';
import { onDataOrNull } from '../compute/codegen/kernels.js';
import type { Program } from '../compute/codegen/program.js';
import { SluiceError } from '../errors.js';
import { commonTypeOfAll, widerType } from '../types/coercion.js';
import { BOOLEAN, type DataType, INT, VOID } from '../types/data-type.js';
import { castOperand, ZERO } from './casting.js';
import {
  type Argument,
  type Declared,
  type Dialect,
  scalar,
  type ScalarFunction,
  type Signature,
} from './definition.js';

function commonOf(args: readonly Argument[], { ansi }: Dialect): Required<Signature> | undefined {
  const result = commonTypeOfAll(
    args.map(({ type }) => type),
    ansi,
  );
  return result && { parameters: args.map(() => result), result };
}

/** The signature of a choice whose first argument decides, and keeps the type `decider`. */
function deciding(decider: DataType, values: readonly Argument[], dialect: Dialect): Signature | undefined {
  const common = commonOf(values, dialect);
  return common && { parameters: [decider, ...common.parameters], result: common.result };
}

const firstValue: Kernel = (program, args, type) => {
  const [value, isNull] = [program.variable('value', placeholder(type)), program.variable('isNull', 'true')];
  for (const evaluate of args) {
    program.block(`if (${isNull})`, () => {
      const next = evaluate();
      program.line(`if (!${next.isNull}) { ${value} = ${next.value}; ${isNull} = false; }`);
    });
  }
  return { type, value, isNull };
};

/**
 * The first value that is not null.
 * @example coalesce(NULL, 2, 3)
 */
export const coalesce = scalar({
  takes: ['first: any', '...others: any'],
  gives: 'common',
  nulls: 'all',
  resolve: commonOf,
  kernel: () => firstValue,
});

/**
 * The value, or the fallback if it is null.
 * @example nvl(NULL, 'none')
 */
export const nvl = scalar({
  takes: ['value: any', 'fallback: any'],
  gives: 'common',
  nulls: 'all',
  resolve: commonOf,
  kernel: () => firstValue,
});

/** The same as `nvl`. */
export const ifnull = nvl;

/**
 * The value, or zero if it is null.
 * @example zeroifnull(NULL)
 */
export const zeroifnull = scalar({
  takes: ['value: any'],
  gives: 'any',
  nulls: 'never',
  resolve: ([{ type }], { ansi }) => {
    const result = commonTypeOfAll([type, INT], ansi);
    return result && { parameters: [result], result };
  },
  kernel:
    (call) =>
    (program, [evaluate], type) =>
      firstValue(program, [evaluate, () => castOperand(program, ZERO, type, call)], type),
});

/**
 * One value if the first argument is not null, and another if it is.
 * @example nvl2(NULL, 'known', 'unknown')
 */
export const nvl2 = scalar({
  takes: ['tested: any', 'ifValue: any', 'ifNull: any'],
  gives: 'any',
  resolve: ([{ type }, ...values], dialect) => deciding(type, values, dialect),
  kernel:
    () =>
    (program, [tested, ...values], type) =>
      firstTrue(program, [() => ({ type: BOOLEAN, value: `!${tested().isNull}`, isNull: NEVER }), ...values], type),
});

/**
 * One value if the condition is true, and another if it is false or null.
 * @example if(1 < 2, 'yes', 'no')
 */
const choose = scalar({
  takes: ['condition: any', 'ifTrue: any', 'otherwise: any'],
  gives: 'any',
  resolve: ([{ type }, ...values], dialect) =>
    type.kind === 'boolean' || type.kind === 'void' ? deciding(BOOLEAN, values, dialect) : undefined,
  display: (args) => `(IF(${args.join(', ')}))`,
  kernel: () => firstTrue,
});
export { choose as if };

function extreme(
  beats: (program: Program, next: Operand, best: Operand) => string,
): Declared<ScalarFunction, ['first: orderable', 'second: orderable', '...others: orderable'], 'common', 'all'> {
  return scalar({
    takes: ['first: orderable', 'second: orderable', '...others: orderable'],
    gives: 'common',
    nulls: 'all',
    resolve: (args, { ansi }) => {
      const result = args.reduce<DataType | undefined>(
        (wider, { type }) => wider && widerType(wider, type, ansi),
        VOID,
      );
      return result && { parameters: args.map(() => result), result };
    },
    kernel: () => (program, args, type) => {
      const best = {
        type,
        value: program.variable('value', placeholder(type)),
        isNull: program.variable('isNull', 'true'),
      };
      for (const next of args.map((evaluate) => evaluate())) {
        const better = `!${next.isNull} && (${best.isNull} || ${beats(program, next, best)})`;
        program.line(`if (${better}) { ${best.value} = ${next.value}; ${best.isNull} = false; }`);
      }
      return best;
    },
  });
}

/**
 * The greatest of the values that are not null.
 * @example greatest(1, NULL, 3)
 */
export const greatest = extreme((program, next, best) => lessCode(program, best, next));

/**
 * The least of the values that are not null.
 * @example least(1, NULL, 3)
 */
export const least = extreme(lessCode);

function raise(message: string): never {
  throw new SluiceError('USER_RAISED_EXCEPTION', message);
}

/** Fails the query with a message, if a row gets as far as this. */
export const raise_error = scalar({
  takes: ['message: string value'],
  gives: 'void',
  nulls: 'always',
  display: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))`,
  kernel: () => onDataOrNull((message: string | null) => raise(message ?? 'null')),
});

/**
 * Fails the query unless the condition is true, and else gives null.
 * @example assert_true(1 < 2, 'the world is upside down')
 */
export const assert_true = scalar({
  takes: ['condition: boolean', 'message?: string value'],
  gives: 'void',
  nulls: 'always',
  display: ([condition, message = `'${condition}' is not true!`]) => `assert_true(${condition}, ${message})`,
  kernel: () =>
    onDataOrNull((holds: boolean | null, message?: string | null) =>
      holds ? null : raise(message ?? 'The condition of assert_true does not hold.'),
    ),
});
