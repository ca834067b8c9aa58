import { NEVER, type Operand } from '../compute/codegen/access.js';
import { equalCode, lessCode } from '../compute/codegen/comparison.js';
import { inline } from '../compute/codegen/formula.js';
import type { Program } from '../compute/codegen/program.js';
import { commonType, commonTypeOfAll } from '../types/coercion.js';
import { BOOLEAN, isNested } from '../types/data-type.js';
import { type Argument, infix, type ScalarFunction, type Signature } from './definition.js';
import { operandTypes } from './operand-types.js';

const COMPARABLE = 'values that can be compared with each other';

function resolvePair(args: readonly Argument[]): Signature | undefined {
  const common = commonType(...operandTypes(args));
  return common && !isNested(common) ? { parameters: [common, common], result: BOOLEAN } : undefined;
}

function comparison(name: string, code: (program: Program, a: Operand, b: Operand) => string): ScalarFunction {
  return {
    name,
    takes: COMPARABLE,
    nulls: 'any',
    resolve: resolvePair,
    display: infix(name),
    kernel: () => inline(([a, b], program) => code(program, a, b)),
  };
}

const nullSafeEqual: ScalarFunction = {
  name: '<=>',
  takes: COMPARABLE,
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
  name: 'in',
  takes: COMPARABLE,
  nulls: 'any',
  resolve: (args) => {
    const common = commonTypeOfAll(args.map(({ type }) => type));
    return common && !isNested(common) ? { parameters: args.map(() => common), result: BOOLEAN } : undefined;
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

export const COMPARISONS: readonly ScalarFunction[] = [
  comparison('=', equalCode),
  comparison('<', lessCode),
  comparison('>', (program, a, b) => lessCode(program, b, a)),
  comparison('<=', (program, a, b) => `!${lessCode(program, b, a)}`),
  comparison('>=', (program, a, b) => `!${lessCode(program, a, b)}`),
  nullSafeEqual,
  isIn,
];
