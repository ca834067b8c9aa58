// Rounding to whole numbers and to decimal places.
import { clamped } from '../../compute/casts/numbers.js';
import type { Kernel } from '../../compute/codegen/formula.js';
import { calling } from '../../compute/codegen/kernels.js';
import { withShortcut } from '../../compute/codegen/shortcut.js';
import { type Exact, rescale } from '../../compute/exact.js';
import { doubleOfUnscaled, type Nearest, rescaleBy, type Rounding, unscaledOfDouble } from '../../compute/rounding.js';
import { SluiceError } from '../../errors.js';
import { asDecimal, numericParameter } from '../../types/coercion.js';
import {
  BIGINT,
  type DataType,
  decimal,
  type DecimalType,
  DOUBLE,
  INT,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  scaleOf,
} from '../../types/data-type.js';
import {
  type Argument,
  type CallSite,
  type Declared,
  scalar,
  type ScalarFunction,
  type Signature,
} from '../definition.js';
import { ofDouble } from './floating.js';
import { fitting } from './range-check.js';

/** No number has a digit this far from the point, so rounding further out gives the same. */
const MAX_PLACES = 400;

function placesIn(args: readonly Argument[]): number {
  return Math.max(-MAX_PLACES, Math.min(Number(args.at(1)?.value ?? 0), MAX_PLACES));
}

/** It has one more digit before the point, for the carry. */
function roundedType({ precision, scale }: DecimalType, places: number): DecimalType {
  const kept = Math.max(0, Math.min(scale, places));
  return decimal(Math.min(Math.max(precision - scale + 1, 1 - places) + kept, MAX_PRECISION), kept);
}

function exactKernel(rounding: Rounding, { name, args, result, ansi }: CallSite): Kernel {
  const [from, to] = [scaleOf(args[0].type), scaleOf(result)];
  const places = Math.min(placesIn(args), from);
  // Only an integer may wrap around, so the result is never null.
  const fit = fitting(result, name, ansi || result.kind === 'decimal' ? 'ansi' : 'legacy');
  return calling((value: Exact) => fit(rescale(rescaleBy(rounding, value, from, places), places, to)) as Exact);
}

function toNearest(
  rounding: Nearest,
): Declared<ScalarFunction, ['value: number', 'places: int constant = 0'], 'first', 'any'> {
  return scalar({
    takes: ['value: number', 'places: int constant = 0'],
    gives: 'first',
    nulls: 'any',
    resolve: (args) => {
      const [{ type }] = args;
      return { result: type.kind === 'decimal' ? roundedType(type, placesIn(args)) : type };
    },
    kernel: (call) => {
      if (!isFloating(call.result)) return exactKernel(rounding, call);
      const places = placesIn(call.args);
      const rounded = (value: number): number =>
        Number.isFinite(value) ? doubleOfUnscaled(unscaledOfDouble(rounding, value, places), places) : value;
      return calling(call.result.kind === 'float' ? (value: number) => Math.fround(rounded(value)) : rounded);
    },
  });
}

/**
 * Rounds to a number of decimal places, with a half going away from zero. Negative places round to tens, hundreds and so on.
 * @example round(2.665, 2)
 */
export const round = toNearest('half up');

/**
 * As `round`, but a half goes to the even digit.
 * @example bround(2.665, 2)
 */
export const bround = toNearest('half even');

function nearestEven(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

const ofDoubleToEven = ofDouble(nearestEven);

/**
 * The nearest whole number as a double, with a half going to the even one.
 * @example rint(2.5)
 */
export const rint: typeof ofDoubleToEven = { ...ofDoubleToEven, display: undefined };

function toWhole({ type }: Argument): Signature | undefined {
  if (type.kind === 'decimal') return { result: type.scale === 0 ? type : roundedType(type, 0) };
  return numericParameter(type) && { parameters: [isIntegral(type) ? BIGINT : DOUBLE], result: BIGINT };
}

/** The decimals that Spark reads other values as. */
const READ_AS: Readonly<Partial<Record<DataType['kind'], DecimalType>>> = {
  float: decimal(14, 7),
  double: decimal(30, 15),
  string: decimal(38, 18),
  void: decimal(38, 18),
};

function toPlaces(args: readonly Argument[]): Signature | undefined {
  const [{ type }, places] = args;
  if (places.type.kind !== 'int' || places.value === null)
    throw new SluiceError('DATATYPE_MISMATCH', 'floor and ceil take their number of places as an INT, such as 2.');
  const source = asDecimal(type) ?? READ_AS[type.kind];
  return source && { parameters: [source, INT], result: roundedType(source, placesIn(args)) };
}

function wholeOfDouble(method: 'floor' | 'ceil', { name, ansi }: CallSite): Kernel {
  const refuse = (value: number): never => {
    const problem = `${name} of ${value} does not fit BIGINT`;
    throw new SluiceError('ARITHMETIC_OVERFLOW', `${problem}. Filter out such values, or cast them to DECIMAL first.`);
  };
  return withShortcut(
    (value) => ({ when: `Math.abs(${value}) < 9e15`, gives: `Math.${method}(${value}) + 0` }),
    // A double this large is whole already.
    (value: number) => (ansi && (value >= 2 ** 63 || value < -(2 ** 63)) ? refuse(value) : clamped(value, 64)),
  );
}

function directed(
  rounding: 'floor' | 'ceiling',
): Declared<ScalarFunction, ['value: any', 'places?: any constant'], 'any', 'any'> {
  const method = rounding === 'floor' ? 'floor' : 'ceil';
  return scalar({
    takes: ['value: any', 'places?: any constant'],
    gives: 'any',
    nulls: 'any',
    resolve: (args) => (args.length === 1 ? toWhole(args[0]) : toPlaces(args)),
    display: (args, { name }) =>
      `${args.length === 1 && name === method ? name.toUpperCase() : name}(${args.join(', ')})`,
    kernel: (call) => (isFloating(call.args[0].type) ? wholeOfDouble(method, call) : exactKernel(rounding, call)),
  });
}

/**
 * Rounds down, to a BIGINT. A decimal stays one, and with a number of places the result is always a decimal.
 * @example floor(-2.5D)
 */
export const floor = directed('floor');

/**
 * Rounds up, with the same types as `floor`.
 * @example ceil(2.341, 2)
 */
export const ceil = directed('ceiling');

/** The same as `ceil`. */
export const ceiling = ceil;
