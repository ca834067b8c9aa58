// Casts from one type of number to another.
import { type DataType, INTEGRAL_BITS, isFloating, isIntegral, scaleOf } from '../../types/data-type.js';
import { divideTowardZero, type Exact, exact, fitsBits, fitsDigits, powerOfTen, rescale } from '../exact.js';
import { doubleOfUnscaled, unscaledOfDouble } from '../rounding.js';

export function within(value: Exact, bits: number): Exact | undefined {
  return fitsBits(value, bits) ? value : undefined;
}

/** The whole part of a double, if it fits. */
export function truncated(value: number, bits: number): Exact | undefined {
  if (!Number.isFinite(value)) return undefined;
  const whole = Math.trunc(value) + 0;
  // 2^63 is the double nearest to the greatest BIGINT, and Spark lets it stand for that.
  if (bits === 64 && whole === 2 ** 63) return 2n ** 63n - 1n;
  return within(Number.isSafeInteger(whole) ? whole : exact(BigInt(whole)), bits);
}

/** The whole part of a double, or else the nearest integer that fits. NaN gives 0. */
export function clamped(value: number, bits: number): Exact {
  const limit = 2 ** (bits - 1);
  return truncated(value, bits) ?? (value > 0 ? exact(BigInt(limit) - 1n) : value < 0 ? exact(BigInt(-limit)) : 0);
}

export function betweenNumbers(from: DataType, to: DataType): (value: Exact) => Exact | undefined {
  const scale = scaleOf(from);
  if (isIntegral(to)) {
    const bits = INTEGRAL_BITS[to.kind];
    if (isFloating(from)) return (value) => truncated(value as number, bits);
    return (value) => within(scale === 0 ? value : divideTowardZero(value, powerOfTen(scale)), bits);
  }
  if (to.kind === 'decimal') {
    const fitting = (unscaled: Exact): Exact | undefined => (fitsDigits(unscaled, to.precision) ? unscaled : undefined);
    if (!isFloating(from)) return (value) => fitting(rescale(value, scale, to.scale));
    return (value) =>
      Number.isFinite(value) ? fitting(unscaledOfDouble('half up', value as number, to.scale)) : undefined;
  }
  if (to.kind === 'double') return (value) => doubleOfUnscaled(value, scale);
  return from.kind === 'bigint' ? floatOfBigint : (value) => Math.fround(doubleOfUnscaled(value, scale));
}

/** The bits that a double has no room for are folded into one, since rounding twice could break a tie wrongly. */
function floatOfBigint(value: Exact): number {
  if (typeof value === 'number') return Math.fround(value);
  return Math.fround(Number((value >> 11n) | (value & 0x7ffn ? 1n : 0n)) * 2 ** 11);
}
