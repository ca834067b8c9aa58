import { NEVER } from '../compute/codegen/access.js';
import { equalCode, lessCode } from '../compute/codegen/comparison.js';
import { withWhole } from '../compute/codegen/formula.js';
import { inline } from '../compute/codegen/kernels.js';
import { wholeEqual, wholeLess, wholeNot } from '../compute/whole/conditions.js';
import { comparisonType } from '../types/coercion.js';
import { BOOLEAN, type DataType, isNumeric } from '../types/data-type.js';
import { type Argument, type Dialect, infix, scalar, type ScalarFunction, type Signature } from './definition.js';
import { isIn } from './membership.js';
import { operandTypes } from './operand-types.js';

const PAIR = ['left: orderable', 'right: orderable'] as const;

type Meeting = (args: readonly Argument[], dialect: Dialect) => DataType | undefined;

/** The type in which two values are put in order. */
const orderedAs: Meeting = (args, { ansi }) => comparisonType(...operandTypes(args), ansi);

/** The type in which two values are tested for equality. With ANSI mode off, true equals 1 and false 0. */
export const comparedAs: Meeting = (args, dialect) => {
  const types = args.map(({ type }) => type);
  const number = !dialect.ansi && types.some(({ kind }) => kind === 'boolean') ? types.find(isNumeric) : undefined;
  return number ?? orderedAs(args, dialect);
};

function resolving(meet: Meeting): (args: readonly Argument[], dialect: Dialect) => Signature | undefined {
  return (args, dialect) => {
    const common = meet(args, dialect);
    return common && { parameters: [common, common], result: BOOLEAN };
  };
}

/** Each comparison is one of two tests, perhaps of its arguments swapped, and perhaps negated. */
function comparison(name: string, { swaps, negates }: { swaps?: true; negates?: true }): ScalarFunction {
  const [code, test] = name === '=' ? [equalCode, wholeEqual] : [lessCode, wholeLess];
  const ordered = <T>([a, b]: readonly T[]): [T, T] => (swaps ? [b, a] : [a, b]);
  const kernel = withWhole(
    inline((args, program) => `${negates ? '!' : ''}${code(program, ...ordered(args))}`),
    (args, ...result) => {
      const tested = test(ordered(args), ...result);
      return tested && negates ? wholeNot([tested], ...result) : tested;
    },
  );
  return {
    kind: 'scalar',
    takes: PAIR,
    gives: 'boolean',
    resolve: resolving(name === '=' ? comparedAs : orderedAs),
    display: infix(name),
    kernel: () => kernel,
  };
}

/**
 * Whether two values are equal, with null equal to null, as `<=>` says.
 * @example equal_null(NULL, NULL)
 */
export const equal_null = scalar({
  takes: PAIR,
  gives: 'boolean',
  nulls: 'never',
  resolve: resolving(comparedAs),
  kernel: () => (program, args, type) => {
    const [a, b] = args.map((evaluate) => evaluate());
    const code = `${a.isNull} || ${b.isNull} ? ${a.isNull} === ${b.isNull} : ${equalCode(program, a, b)}`;
    return { type, isNull: NEVER, value: program.variable('equal', code) };
  },
});

export const COMPARISONS: Readonly<Record<string, ScalarFunction>> = {
  '=': comparison('=', {}),
  '<': comparison('<', {}),
  '>': comparison('>', { swaps: true }),
  '<=': comparison('<=', { swaps: true, negates: true }),
  '>=': comparison('>=', { negates: true }),
  '<=>': { ...equal_null, display: infix('<=>') },
  in: isIn,
};
