// Three-valued logic, and the functions that look at nulls.
import { NEVER, placeholder } from '../compute/codegen/access.js';
import { inline } from '../compute/codegen/formula.js';
import { commonTypeOfAll } from '../types/coercion.js';
import { BOOLEAN } from '../types/data-type.js';
import { type Argument, infix, type ScalarFunction, type Signature } from './definition.js';

function resolveBooleans(args: readonly Argument[]): Signature | undefined {
  const accepted = args.every(({ type }) => ['boolean', 'string', 'void'].includes(type.kind));
  return accepted ? { parameters: args.map(() => BOOLEAN), result: BOOLEAN } : undefined;
}

/** `decisive` is the value of one side that settles the result, even if the other is null. */
function connective(name: string, decisive: boolean): ScalarFunction {
  return {
    name,
    takes: 'booleans',
    nulls: 'any',
    resolve: resolveBooleans,
    display: infix(name.toUpperCase()),
    kernel:
      () =>
      (program, [evaluateLeft, evaluateRight], type) => {
        const left = evaluateLeft();
        const [value, isNull] = [program.variable('value', left.value), program.variable('isNull', left.isNull)];
        program.block(`if (${isNull} || ${value} !== ${decisive})`, () => {
          const right = evaluateRight();
          program.line(`if (${right.isNull}) ${isNull} = true;`);
          program.line(`else if (${right.value} === ${decisive}) { ${value} = ${decisive}; ${isNull} = false; }`);
        });
        return { type, value, isNull };
      },
  };
}

const not: ScalarFunction = {
  name: 'not',
  takes: 'a boolean',
  nulls: 'any',
  resolve: resolveBooleans,
  display: ([operand]) => `(NOT ${operand})`,
  kernel: () => inline(([{ value }]) => `!${value}`),
};

function nullTest(name: string, words: string, negation: '' | '!'): ScalarFunction {
  return {
    name,
    takes: 'any value',
    nulls: 'never',
    resolve: ([{ type }]) => ({ parameters: [type], result: BOOLEAN }),
    display: ([operand]) => `(${operand} ${words})`,
    kernel:
      () =>
      (program, [evaluate], type) => ({
        type,
        isNull: NEVER,
        value: program.variable('test', negation + evaluate().isNull),
      }),
  };
}

const coalesce: ScalarFunction = {
  name: 'coalesce',
  takes: 'one or more values of a common type',
  nulls: 'all',
  resolve: (args) => {
    const common = commonTypeOfAll(args.map(({ type }) => type));
    return common && { parameters: args.map(() => common), result: common };
  },
  kernel: () => (program, args, type) => {
    const [value, isNull] = [program.variable('value', placeholder(type)), program.variable('isNull', 'true')];
    for (const evaluate of args) {
      program.block(`if (${isNull})`, () => {
        const next = evaluate();
        program.line(`${value} = ${next.value}; ${isNull} = ${next.isNull};`);
      });
    }
    return { type, value, isNull };
  },
};

export const LOGIC: readonly ScalarFunction[] = [
  connective('and', false),
  connective('or', true),
  not,
  nullTest('isnull', 'IS NULL', ''),
  nullTest('isnotnull', 'IS NOT NULL', '!'),
  coalesce,
];
