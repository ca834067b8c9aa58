// Arithmetic with Spark's result types. Overflow and division by zero are errors.
import type { Kernel } from '../../compute/codegen/formula.js';
import { calling, inline } from '../../compute/codegen/kernels.js';
import {
  addExact,
  divideHalfUp,
  type Exact,
  multiplyExact,
  negateExact,
  remainderExact,
  rescale,
} from '../../compute/exact.js';
import { SluiceError } from '../../errors.js';
import { asDecimal, commonType, fitDecimal } from '../../types/coercion.js';
import { type DecimalType, DOUBLE, isFloating, isNumeric, scaleOf } from '../../types/data-type.js';
import { type CallSite, infix, scalar, type ScalarFunction } from '../definition.js';
import { operandTypes } from '../operand-types.js';
import { rangeCheck } from './range-check.js';

/** The scales of two exact operands and of their result. Integers have scale 0. */
interface Scales {
  readonly left: number;
  readonly right: number;
  readonly result: number;
}

interface Operator {
  readonly symbol: '+' | '-' | '*' | '/' | '%';
  decimalType(left: DecimalType, right: DecimalType): DecimalType;
  exact(scales: Scales): (a: Exact, b: Exact) => Exact;
}

const wholeDigits = (type: DecimalType): number => type.precision - type.scale;

function sumType(left: DecimalType, right: DecimalType): DecimalType {
  const scale = Math.max(left.scale, right.scale);
  return fitDecimal(Math.max(wholeDigits(left), wholeDigits(right)) + scale + 1, scale);
}

/** Applies an operation to operands brought to the same scale. */
function aligned(operation: (a: Exact, b: Exact) => Exact): Operator['exact'] {
  return ({ left, right, result }) => {
    const scale = Math.max(left, right);
    if (scale === 0) return operation;
    return (a, b) => rescale(operation(rescale(a, left, scale), rescale(b, right, scale)), scale, result);
  };
}

function nonZero<T extends Exact>(divisor: T): T {
  if (divisor !== 0) return divisor;
  throw new SluiceError('DIVIDE_BY_ZERO', 'Division by zero. Filter out the rows whose divisor is zero.');
}

const OPERATORS: readonly Operator[] = [
  { symbol: '+', decimalType: sumType, exact: aligned(addExact) },
  { symbol: '-', decimalType: sumType, exact: aligned((a, b) => addExact(a, negateExact(b))) },
  {
    symbol: '*',
    decimalType: (left, right) => fitDecimal(left.precision + right.precision + 1, left.scale + right.scale),
    exact:
      ({ left, right, result }) =>
      (a, b) =>
        rescale(multiplyExact(a, b), left + right, result),
  },
  {
    symbol: '/',
    decimalType: (left, right) => {
      const scale = Math.max(6, left.scale + right.precision + 1);
      return fitDecimal(wholeDigits(left) + right.scale + scale, scale);
    },
    exact:
      ({ left, right, result }) =>
      (a, b) =>
        divideHalfUp(rescale(a, 0, result + right), rescale(nonZero(b), 0, left)),
  },
  {
    symbol: '%',
    decimalType: (left, right) => {
      const scale = Math.max(left.scale, right.scale);
      return fitDecimal(Math.min(wholeDigits(left), wholeDigits(right)) + scale, scale);
    },
    exact: aligned((a, b) => remainderExact(a, nonZero(b))),
  },
];

function binaryKernel(operator: Operator, { args, result }: CallSite): Kernel {
  const { symbol } = operator;
  if (isFloating(result)) {
    return inline(([a, b], program) => {
      const right = symbol === '/' || symbol === '%' ? `${program.bind(nonZero)}(${b.value})` : b.value;
      return `${result.kind === 'float' ? 'Math.fround' : ''}(${a.value} ${symbol} ${right})`;
    });
  }
  const apply = operator.exact({ left: scaleOf(args[0].type), right: scaleOf(args[1].type), result: scaleOf(result) });
  const check = rangeCheck(result, `The operator ${symbol}`);
  return inline(([a, b], program) => `${program.bind(check)}(${program.bind(apply)}(${a.value}, ${b.value}))`);
}

function binary(operator: Operator): ScalarFunction {
  return {
    kind: 'scalar',
    takes: ['left: any', 'right: any'],
    gives: 'any',
    nulls: 'always',
    display: infix(operator.symbol),
    resolve: (args, { ansi }) => {
      const types = operandTypes(args);
      const common = types.every(({ kind }) => kind === 'void') ? DOUBLE : commonType(...types, ansi);
      if (!common || !isNumeric(common)) return undefined;
      if (common.kind === 'decimal') {
        const [left, right] = types.map((type) => asDecimal(type) ?? common);
        return { parameters: [left, right], result: operator.decimalType(left, right) };
      }
      const result = operator.symbol === '/' ? DOUBLE : common;
      return { parameters: [result, result], result };
    },
    kernel: (call) => binaryKernel(operator, call),
  };
}

/**
 * The number with its sign turned.
 * @example negative(2)
 */
export const negative = scalar({
  takes: ['value: number'],
  gives: 'first',
  kernel: ({ result }) => {
    if (isFloating(result)) return inline(([{ value }]) => `-${value}`);
    const check = rangeCheck(result, 'Negation');
    return calling((value: Exact) => check(negateExact(value)));
  },
});

export const ARITHMETIC: Readonly<Record<string, ScalarFunction>> = Object.fromEntries(
  OPERATORS.map((operator) => [operator.symbol, binary(operator)]),
);
