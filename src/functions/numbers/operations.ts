// The operations of arithmetic: for each, the type of a decimal result, and how exact numbers and floats are computed.
import {
  addExact,
  divideHalfUp,
  divideTowardZero,
  type Exact,
  multiplyExact,
  negateExact,
  remainderExact,
  rescale,
} from '../../compute/exact.js';
import { fitDecimal } from '../../types/coercion.js';
import { BIGINT, type DataType, type DecimalType } from '../../types/data-type.js';

/** The scales of two exact operands and of their result. Integers have scale 0. */
export interface Scales {
  readonly left: number;
  readonly right: number;
  readonly result: number;
}

export interface Operation {
  readonly symbol: string;
  /** If so, it is never given a right operand of zero. */
  readonly divides?: boolean;
  decimalType(left: DecimalType, right: DecimalType): DataType;
  exact(scales: Scales): (a: Exact, b: Exact) => Exact;
  /** The same as code over doubles, for the scales at which that is exact whenever it gives a safe integer. */
  quick?(a: string, b: string, scales: Scales): string | undefined;
  /** The code for floats, if it is not JavaScript's operator of the same symbol. `round` rounds to their width. */
  floating?(a: string, b: string, round: string): string;
}

const wholeDigits = (type: DecimalType): number => type.precision - type.scale;

/** Applies an operation to operands brought to the same scale. */
function aligned(operation: (a: Exact, b: Exact) => Exact): Operation['exact'] {
  return ({ left, right, result }) => {
    const scale = Math.max(left, right);
    if (scale === 0) return operation;
    return (a, b) => rescale(operation(rescale(a, left, scale), rescale(b, right, scale)), scale, result);
  };
}

function additive(symbol: '+' | '-', operation: (a: Exact, b: Exact) => Exact): Operation {
  return {
    symbol,
    decimalType: (left, right) => {
      const scale = Math.max(left.scale, right.scale);
      return fitDecimal(Math.max(wholeDigits(left), wholeDigits(right)) + scale + 1, scale);
    },
    exact: aligned(operation),
    // One side at most is scaled up. That makes it even, and so exact up to 2^54, beyond which the result is not safe.
    quick: (a, b, { left, right, result }) => {
      const scaled = (value: string, scale: number): string =>
        scale < result ? `${value} * 1e${result - scale}` : value;
      return result === Math.max(left, right) ? `(${scaled(a, left)} ${symbol} ${scaled(b, right)})` : undefined;
    },
  };
}

export const ADD = additive('+', addExact);

export const SUBTRACT = additive('-', (a, b) => addExact(a, negateExact(b)));

export const MULTIPLY: Operation = {
  symbol: '*',
  decimalType: (left, right) => fitDecimal(left.precision + right.precision + 1, left.scale + right.scale),
  exact:
    ({ left, right, result }) =>
    (a, b) =>
      rescale(multiplyExact(a, b), left + right, result),
  // Adding zero turns the -0 of `0 * -1` into 0.
  quick: (a, b, { left, right, result }) => (result === left + right ? `(${a} * ${b} + 0)` : undefined),
};

export const DIVIDE: Operation = {
  symbol: '/',
  divides: true,
  decimalType: (left, right) => {
    const scale = Math.max(6, left.scale + right.precision + 1);
    return fitDecimal(wholeDigits(left) + right.scale + scale, scale);
  },
  exact: ({ left, right, result }) => {
    const shift = result + right - left;
    return (a, b) => divideHalfUp(rescale(a, 0, Math.max(shift, 0)), rescale(b, 0, Math.max(-shift, 0)));
  },
};

export const QUOTIENT: Operation = {
  symbol: 'div',
  divides: true,
  decimalType: () => BIGINT,
  exact:
    ({ left, right }) =>
    (a, b) =>
      divideTowardZero(rescale(a, 0, right), rescale(b, 0, left)),
  quick: (a, b, { left, right }) => (left === right ? `(Math.trunc(${a} / ${b}) + 0)` : undefined),
};

/** Faster than `%`, which on doubles is a call into the C library. */
const remainderCode = (a: string, b: string): string => `(${a} - Math.trunc(${a} / ${b}) * ${b})`;

export const REMAINDER: Operation = {
  symbol: '%',
  divides: true,
  decimalType: (left, right) => {
    const scale = Math.max(left.scale, right.scale);
    return fitDecimal(Math.min(wholeDigits(left), wholeDigits(right)) + scale, scale);
  },
  exact: aligned(remainderExact),
  quick: (a, b, { left, right }) => (left === right ? remainderCode(a, b) : undefined),
};

export const POSITIVE_REMAINDER: Operation = {
  ...REMAINDER,
  symbol: 'pmod',
  exact: aligned((a, b) => {
    const rest = remainderExact(a, b);
    return rest < 0 && b > 0 ? addExact(rest, b) : rest;
  }),
  quick: (a, b, { left, right }) => {
    const rest = remainderCode(a, b);
    return left === right ? `(${rest} + (${rest} < 0 && ${b} > 0 ? ${b} : 0))` : undefined;
  },
  floating: (a, b, round) => `${a} % ${b} < 0 ? ${round}(${a} % ${b} + ${b}) % ${b} : ${a} % ${b}`,
};
