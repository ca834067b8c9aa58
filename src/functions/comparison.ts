import { NEVER, type Operand } from '../compute/codegen/access.js';
import { equalCode, lessCode } from '../compute/codegen/comparison.js';
import { inline } from '../compute/codegen/kernels.js';
import type { Program } from '../compute/codegen/program.js';
import { commonType, commonTypeOfAll } from '../types/coercion.js';
import { BOOLEAN, type DataType } from '../types/data-type.js';
import { type Argument, type Dialect, infix, type ScalarFunction, type Signature } from './definition.js';
import { operandTypes } from './operand-types.js';

const PAIR = ['left: orderable', 'right: orderable'];

/** The type in which two values are compared. */
export function comparedAs(args: readonly Argument[], { ansi }: Dialect): DataType | undefined {
  return commonType(...operandTypes(args), ansi);
}

function resolvePair(args: readonly Argument[], dialect: Dialect): Signature | undefined {
  const common = comparedAs(args, dialect);
  return common && { parameters: [common, common], result: BOOLEAN };
}

function comparison(name: string, code: (program: Program, a: Operand, b: Operand) => string): ScalarFunction {
  return {
    kind: 'scalar',
    takes: PAIR,
    gives: 'boolean',
    resolve: resolvePair,
    display: infix(name),
    kernel: () => inline(([a, b], program) => code(program, a, b)),
  };
}

const nullSafeEqual: ScalarFunction = {
  kind: 'scalar',
  takes: PAIR,
  gives: 'boolean',
  nulls: 'never',
  resolve: resolvePair,
  display: infix('<=>'),
  kernel: () => (program, args, type) => {
    const [a, b] = args.map((evaluate) => evaluate());
    const code = `${a.isNull} || ${b.isNull} ? ${a.isNull} === ${b.isNull} : ${equalCode(program, a, b)}`;
    return { type, isNull: NEVER, value: program.variable('equal', code) };
  },
};

const isIn: ScalarFunction = {
  kind: 'scalar',
  takes: ['value: orderable', '...candidates: orderable'],
  gives: 'boolean',
  resolve: (args, { ansi }) => {
    const common = commonTypeOfAll(
      args.map(({ type }) => type),
      ansi,
    );
    return common && { parameters: args.map(() => common), result: BOOLEAN };
  },
  display: ([value, ...list]) => `(${value} IN (${list.join(', ')}))`,
  kernel:
    () =>
    (program, [evaluate, ...list], type) => {
      const [value, isNull] = [program.variable('found', 'false'), program.variable('isNull', 'false')];
      const wanted = evaluate();
      for (const evaluateItem of list) {
        program.block(`if (!${value})`, () => {
          const item = evaluateItem();
          program.line(`if (${wanted.isNull} || ${item.isNull}) ${isNull} = true;`);
          program.line(`else if (${equalCode(program, wanted, item)}) { ${value} = true; ${isNull} = false; }`);
        });
      }
      return { type, value, isNull };
    },
};

export const COMPARISONS: Readonly<Record<string, ScalarFunction>> = {
  '=': comparison('=', equalCode),
  '<': comparison('<', lessCode),
  '>': comparison('>', (program, a, b) => lessCode(program, b, a)),
  '<=': comparison('<=', (program, a, b) => `!${lessCode(program, b, a)}`),
  '>=': comparison('>=', (program, a, b) => `!${lessCode(program, a, b)}`),
  '<=>': nullSafeEqual,
  in: isIn,
};
