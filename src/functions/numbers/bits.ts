// Operations on the bits of integers, in two's complement.
import { calling, inline } from '../../compute/codegen/kernels.js';
import { withShortcut } from '../../compute/codegen/shortcut.js';
import { addExact, divideDown, type Exact, exact, negateExact, wrapToBits } from '../../compute/exact.js';
import { commonType, numericParameter } from '../../types/coercion.js';
import { BIGINT, type DataType, INT, isIntegral } from '../../types/data-type.js';
import { type Declared, infix, scalar, type ScalarFunction, type Signature } from '../definition.js';
import { arithmeticTypes } from './arithmetic.js';
import { whileInRange } from './range-check.js';

const WORD = 2 ** 32;

function overIntegers(type: DataType | undefined, count: number): Signature | undefined {
  const result = type?.kind === 'void' ? INT : type;
  return result && isIntegral(result) ? { parameters: Array<DataType>(count).fill(result), result } : undefined;
}

function bitwise(symbol: string, apply: (a: bigint, b: bigint) => bigint): ScalarFunction {
  return scalar({
    takes: ['left: any', 'right: any'],
    gives: 'any',
    resolve: (args, { ansi }) => overIntegers(commonType(...arithmeticTypes(args, ansi), ansi), 2),
    display: infix(symbol),
    kernel: ({ result }) => {
      if (result.kind !== 'bigint') return inline(([a, b]) => `${a.value} ${symbol} ${b.value}`);
      // JavaScript's operators see the low words. Within 2^52, the two halves join to a safe integer.
      return withShortcut(
        (a, b) => ({
          when: [a, b].map((value) => `${value} > ${-(2 ** 52)} && ${value} < ${2 ** 52}`).join(' && '),
          gives: `(Math.floor(${a} / ${WORD}) ${symbol} Math.floor(${b} / ${WORD})) * ${WORD} + ((${a} ${symbol} ${b}) >>> 0)`,
        }),
        (a: Exact, b: Exact) => exact(apply(BigInt(a), BigInt(b))),
      );
    },
  });
}

/**
 * An integer with each of its bits turned, as `~` gives it.
 * @example ~0
 */
export const bitwise_not = scalar({
  takes: ['value: any'],
  gives: 'first',
  resolve: ([{ type }]) => overIntegers(type, 1),
  display: ([operand]) => `~${operand}`,
  kernel: () => calling((value: Exact) => addExact(negateExact(value), -1)),
});

type Shift = Declared<ScalarFunction, ['value: any', 'bits: int'], 'any', 'any'>;

/** `quick` does to a safe BIGINT what `apply` does to any, given two to the power of the distance, or else gives NaN. */
function shift(
  symbol: string,
  quick: (value: string, factor: string) => string,
  apply: (value: bigint, bits: bigint) => bigint,
): Shift {
  return scalar({
    takes: ['value: any', 'bits: int'],
    gives: 'any',
    nulls: 'any',
    resolve: ([{ type }]) => {
      const result = type.kind === 'bigint' ? BIGINT : INT;
      return numericParameter(type) && { parameters: [result, INT], result };
    },
    kernel: ({ result }) => {
      if (result.kind === 'int') return inline(([a, bits]) => `(${a.value} ${symbol} ${bits.value}) | 0`);
      return withShortcut(
        (value, bits) =>
          whileInRange(result, [value], quick(value, `((1 << (${bits} & 31) >>> 0) * (${bits} & 32 ? ${WORD} : 1))`)),
        (value: Exact, bits: number) => wrapToBits(apply(BigInt(value), BigInt(bits & 63)), 64),
      );
    },
  });
}

/**
 * Moves the bits of an INT or BIGINT to the left, as `<<` does. The distance counts modulo the type's width.
 * @example shiftleft(3, 2)
 */
export const shiftleft = shift(
  '<<',
  (value, factor) => `${value} * ${factor}`,
  (value, bits) => value << bits,
);

/**
 * Moves the bits to the right and keeps the sign, as `>>` does.
 * @example shiftright(-8, 1)
 */
export const shiftright = shift(
  '>>',
  (value, factor) => `Math.floor(${value} / ${factor})`,
  (value, bits) => value >> bits,
);

/**
 * Moves the bits to the right and fills with zeros, as `>>>` does.
 * @example shiftrightunsigned(-8, 28)
 */
export const shiftrightunsigned = shift(
  '>>>',
  (value, factor) => `(${value} < 0 ? NaN : Math.floor(${value} / ${factor}))`,
  (value, bits) => BigInt.asUintN(64, value) >> bits,
);

function onesIn(word: number): number {
  let count = 0;
  for (let rest = word | 0; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/**
 * How many bits are set in an integer, taken as a BIGINT, or in a boolean.
 * @example bit_count(7)
 */
export const bit_count = scalar({
  takes: ['value: any'],
  gives: 'int',
  resolve: ([{ type }]) =>
    type.kind === 'boolean' || overIntegers(type, 1) ? { parameters: [BIGINT], result: INT } : undefined,
  kernel: () => calling((value: Exact) => onesIn(divideDown(value, WORD)) + onesIn(Number(wrapToBits(value, 32)))),
});

export const BIT_OPERATORS: Readonly<Record<string, ScalarFunction>> = {
  '&': bitwise('&', (a, b) => a & b),
  '|': bitwise('|', (a, b) => a | b),
  '^': bitwise('^', (a, b) => a ^ b),
  '~': bitwise_not,
  '<<': { ...shiftleft, display: infix('<<') },
  '>>': { ...shiftright, display: infix('>>') },
  '>>>': { ...shiftrightunsigned, display: infix('>>>') },
};
