// Functions of the sign of a number or an interval.
import type { Kernel } from '../../compute/codegen/formula.js';
import { identity, inline } from '../../compute/codegen/kernels.js';
import { withShortcut } from '../../compute/codegen/shortcut.js';
import { absExact, type Exact, negateExact } from '../../compute/exact.js';
import { numericParameter } from '../../types/coercion.js';
import { DOUBLE, isFloating } from '../../types/data-type.js';
import { modeOf } from '../casting.js';
import { type Argument, type CallSite, scalar, type Signature } from '../definition.js';
import { inCapitals } from './floating.js';
import { fitting, whileInRange } from './range-check.js';

function keepingType([{ type }]: readonly Argument[]): Signature | undefined {
  const result = type.kind === 'interval' ? type : numericParameter(type);
  return result && { parameters: [result], result };
}

/** `code` does to a double what `apply` does to an exact number, but may give -0. */
function signKernel(call: CallSite, code: (value: string) => string, apply: (value: Exact) => Exact): Kernel {
  if (isFloating(call.result)) return inline(([{ value }]) => code(value));
  const fit = fitting(call.result, 'Turning the sign', modeOf(call));
  return withShortcut(
    (value) => whileInRange(call.result, [value], `(${code(value)} + 0)`),
    (value: Exact) => fit(apply(value)),
  );
}

/**
 * A number or an interval with its sign turned.
 * @example negative(2)
 */
export const negative = scalar({
  takes: ['value: any'],
  gives: 'first',
  resolve: keepingType,
  kernel: (call) => signKernel(call, (value) => `-${value}`, negateExact),
});

/**
 * A number or an interval as it is.
 * @example positive(-2)
 */
export const positive = scalar({
  takes: ['value: any'],
  gives: 'first',
  resolve: keepingType,
  display: ([operand]) => `(+ ${operand})`,
  kernel: () => identity,
});

/**
 * A number or an interval without its sign.
 * @example abs(-2.5)
 */
export const abs = scalar({
  takes: ['value: any'],
  gives: 'first',
  resolve: keepingType,
  kernel: (call) => signKernel(call, (value) => `Math.abs(${value})`, absExact),
});

/**
 * -1.0, 0.0 or 1.0, as a number or an interval is negative, zero or positive.
 * @example sign(-40)
 */
export const sign = scalar({
  takes: ['value: any'],
  gives: 'double',
  resolve: (args) => {
    const signature = keepingType(args);
    return signature && { ...signature, result: DOUBLE };
  },
  kernel: () => inline(([{ value }]) => `Math.sign(Number(${value}))`),
});

/** The same as `sign`. */
export const signum: typeof sign = { ...sign, display: inCapitals };
