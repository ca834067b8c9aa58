// Powers, roots and logarithms.
import { calling, callingOrNull } from '../../compute/codegen/kernels.js';
import { withShortcut } from '../../compute/codegen/shortcut.js';
import { type Exact, multiplyExact } from '../../compute/exact.js';
import { type Declared, scalar, type ScalarFunction } from '../definition.js';
import { inCapitals, ofDouble, ofNothing } from './floating.js';

/**
 * The base of natural logarithms.
 * @example e()
 */
export const e = ofNothing(Math.E);

/**
 * A number raised to a power.
 * @example pow(2, 10)
 */
export const pow = scalar({
  takes: ['base: double', 'exponent: double'],
  gives: 'double',
  kernel: () => calling(Math.pow),
});

/** The same as `pow`. */
export const power: typeof pow = { ...pow, display: inCapitals };

/**
 * The square root, which is NaN for a negative number.
 * @example sqrt(2.25)
 */
export const sqrt = ofDouble(Math.sqrt);

/**
 * The cube root.
 * @example cbrt(-27)
 */
export const cbrt = ofDouble(Math.cbrt);

/**
 * The square root of the sum of two squares, with no overflow on the way.
 * @example hypot(3, 4)
 */
export const hypot = scalar({
  takes: ['x: double', 'y: double'],
  gives: 'double',
  display: inCapitals,
  kernel: () => calling(Math.hypot),
});

/**
 * e raised to a power.
 * @example exp(0)
 */
export const exp = ofDouble(Math.exp);

/**
 * One less than `exp`, and precise for numbers near zero.
 * @example expm1(1e-10)
 */
export const expm1 = ofDouble(Math.expm1);

const outsideDomain = (): undefined => undefined;

/** Null at `bound` and below it. NaN is not below it, and gives NaN. */
function logarithm(
  code: (x: string) => string,
  bound: number = 0,
): Declared<ScalarFunction, ['x: double'], 'double', 'always'> {
  return scalar({
    takes: ['x: double'],
    gives: 'double',
    nulls: 'always',
    display: inCapitals,
    kernel: () => withShortcut((x) => ({ when: `!(${x} <= ${bound})`, gives: code(x) }), outsideDomain),
  });
}

const naturalLogarithm = logarithm((x) => `Math.log(${x})`);

/**
 * The natural logarithm, or null if the number is not positive.
 * @example ln(1)
 */
export const ln: typeof naturalLogarithm = { ...naturalLogarithm, display: undefined };

/**
 * The logarithm of the second number to the base of the first, or of a lone number its natural logarithm. Null unless
 * they are positive.
 * @example log(2, 8)
 */
export const log = scalar({
  takes: ['base: double', 'x?: double'],
  gives: 'double',
  nulls: 'always',
  display: (args) => `LOG(${(args.length === 1 ? ['E()', ...args] : args).join(', ')})`,
  kernel: (call) =>
    call.args.length === 1
      ? ln.kernel(call)
      : withShortcut(
          (base, x) => ({ when: `!(${base} <= 0 || ${x} <= 0)`, gives: `Math.log(${x}) / Math.log(${base})` }),
          outsideDomain,
        ),
});

/**
 * The logarithm to base 10, or null if the number is not positive.
 * @example log10(1000)
 */
export const log10 = logarithm((x) => `Math.log10(${x})`);

/**
 * The logarithm to base 2, or null if the number is not positive.
 * @example log2(8)
 */
export const log2 = logarithm((x) => `Math.log(${x}) / Math.LN2`);

/**
 * The natural logarithm of one more than a number, and precise for numbers near zero. Null from -1 down.
 * @example log1p(0)
 */
export const log1p = logarithm((x) => `Math.log1p(${x})`, -1);

/** As many as fit a BIGINT. */
const FACTORIALS: Exact[] = [1];
for (let n = 1; n <= 20; n++) FACTORIALS.push(multiplyExact(FACTORIALS[n - 1], n));

/**
 * The product of the integers from 1 to `n`, or null unless `n` is from 0 to 20.
 * @example factorial(5)
 */
export const factorial = scalar({
  takes: ['n: int'],
  gives: 'bigint',
  nulls: 'always',
  kernel: () => callingOrNull((n: number) => FACTORIALS[n]),
});
