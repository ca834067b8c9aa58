// Circular and hyperbolic functions.
import { inline } from '../../compute/codegen/kernels.js';
import { scalar } from '../definition.js';
import { inCapitals, ofDouble, ofNothing } from './floating.js';

/**
 * The ratio of a circle's circumference to its diameter.
 * @example pi()
 */
export const pi = ofNothing(Math.PI);

/**
 * An angle in radians, turned into degrees.
 * @example degrees(pi())
 */
export const degrees = ofDouble((x) => x * (180 / Math.PI));

/**
 * An angle in degrees, turned into radians.
 * @example radians(180)
 */
export const radians = ofDouble((x) => x * (Math.PI / 180));

/**
 * The sine of an angle in radians.
 * @example sin(0)
 */
export const sin = ofDouble(Math.sin);

/**
 * The cosine of an angle in radians.
 * @example cos(0)
 */
export const cos = ofDouble(Math.cos);

/**
 * The tangent of an angle in radians.
 * @example tan(0)
 */
export const tan = ofDouble(Math.tan);

/**
 * The cotangent of an angle in radians.
 * @example round(cot(1), 4)
 */
export const cot = ofDouble((x) => 1 / Math.tan(x));

/**
 * The secant of an angle in radians.
 * @example round(sec(1), 4)
 */
export const sec = ofDouble((x) => 1 / Math.cos(x));

/**
 * The cosecant of an angle in radians.
 * @example round(csc(1), 4)
 */
export const csc = ofDouble((x) => 1 / Math.sin(x));

/**
 * The angle in radians that has this sine, or NaN if none has.
 * @example degrees(asin(1))
 */
export const asin = ofDouble(Math.asin);

/**
 * The angle in radians that has this cosine, or NaN if none has.
 * @example degrees(acos(1))
 */
export const acos = ofDouble(Math.acos);

/**
 * The angle in radians that has this tangent.
 * @example degrees(atan(1))
 */
export const atan = ofDouble(Math.atan);

/**
 * The angle in radians from the x axis to a point, between -π and π.
 * @example degrees(atan2(1, -1))
 */
export const atan2 = scalar({
  takes: ['y: double', 'x: double'],
  gives: 'double',
  display: inCapitals,
  // Adding zero makes -0.0 the same point as 0.0.
  kernel: () => inline(([y, x]) => `Math.atan2(${y.value} + 0, ${x.value} + 0)`),
});

/**
 * The hyperbolic sine.
 * @example sinh(0)
 */
export const sinh = ofDouble(Math.sinh);

/**
 * The hyperbolic cosine.
 * @example cosh(0)
 */
export const cosh = ofDouble(Math.cosh);

/**
 * The hyperbolic tangent.
 * @example tanh(0)
 */
export const tanh = ofDouble(Math.tanh);

/**
 * The inverse of `sinh`.
 * @example asinh(0)
 */
export const asinh = ofDouble(Math.asinh);

/**
 * The inverse of `cosh`.
 * @example acosh(1)
 */
export const acosh = ofDouble(Math.acosh);

/**
 * The inverse of `tanh`.
 * @example atanh(0)
 */
export const atanh = ofDouble(Math.atanh);
