// Rounding to a number of decimal places, for exact numbers and for doubles.
import {
  absExact,
  addExact,
  divideTowardZero,
  type Exact,
  exact,
  multiplyExact,
  powerOfTen,
  remainderExact,
} from './exact.js';

/** Where a value halfway between two others goes: away from zero, or to the even one. */
export type Nearest = 'half up' | 'half even';
export type Rounding = Nearest | 'floor' | 'ceiling';

/** The powers of ten that a double holds exactly. */
const EXACT_POWERS = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** As `rescale`, with a choice of rounding. Either scale may be negative. */
export function rescaleBy(rounding: Rounding, unscaled: Exact, from: number, to: number): Exact {
  if (to >= from) return multiplyExact(unscaled, powerOfTen(to - from));
  const unit = powerOfTen(from - to);
  const [kept, rest] = [divideTowardZero(unscaled, unit), remainderExact(unscaled, unit)];
  if (rounding === 'floor') return rest < 0 ? addExact(kept, -1) : kept;
  if (rounding === 'ceiling') return rest > 0 ? addExact(kept, 1) : kept;
  const twiceRest = multiplyExact(absExact(rest), 2);
  const away = twiceRest === unit ? rounding === 'half up' || remainderExact(kept, 2) !== 0 : twiceRest > unit;
  return away ? addExact(kept, rest < 0 ? -1 : 1) : kept;
}

/** A finite double as an unscaled decimal. What is rounded is the double as it is written, so 2.675 is a tie. */
export function unscaledOfDouble(rounding: Nearest, value: number, scale: number): Exact {
  const size = Math.abs(value);
  const power = scale >= 0 && scale < EXACT_POWERS.length ? EXACT_POWERS[scale] : NaN;
  const below = Math.floor(size * power);
  if (!(below < 1e14)) return unscaledOfDigits(rounding, value, scale);
  // The tie has at most 15 digits, so its double is written as the tie, and doubles beside it fall on the right side.
  const tie = (below + 0.5) / power;
  const away = size === tie ? rounding === 'half up' || below % 2 === 1 : size > tie;
  const rounded = away ? below + 1 : below;
  return value < 0 ? 0 - rounded : rounded;
}

function unscaledOfDigits(rounding: Nearest, value: number, scale: number): Exact {
  const [whole, ...rest] = value.toExponential().split(/[.e]/);
  const [exponent, fraction = ''] = rest.reverse();
  return rescaleBy(rounding, exact(BigInt(whole + fraction)), fraction.length - Number(exponent), scale);
}

/** The double nearest to a decimal. */
export function doubleOfUnscaled(unscaled: Exact, scale: number): number {
  // Both operands are exact, so the division rounds once, and correctly.
  if (typeof unscaled === 'number' && scale >= 0 && scale < EXACT_POWERS.length) return unscaled / EXACT_POWERS[scale];
  return Number(`${unscaled}e${-scale}`);
}
