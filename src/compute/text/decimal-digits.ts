// The digits of a number without its sign, for formats that round and group them.
import { type DataType, isFloating, scaleOf } from '../../types/data-type.js';
import { absExact, type Exact } from '../exact.js';

/** The value 0.`digits` times ten to the power of `point`. The digits neither start nor end with a zero. */
export interface Digits {
  readonly digits: string;
  readonly point: number;
}

const ZERO: Digits = { digits: '', point: 1 };

function trimmed(digits: string, point: number): Digits {
  const kept = digits.replace(/0+$/, '');
  return kept ? { digits: kept, point } : ZERO;
}

/** Of a finite double: the fewest digits that identify it, or else `count` of its true expansion. */
export function digitsOfDouble(value: number, count?: number): Digits {
  const [mantissa, exponent] = Math.abs(value)
    .toExponential(count && count - 1)
    .split('e');
  return trimmed(mantissa.replace('.', ''), Number(exponent) + 1);
}

export function digitsOf(value: Exact, type: DataType): Digits {
  if (isFloating(type)) return digitsOfDouble(value as number);
  const text = String(absExact(value));
  return trimmed(text, text.length - scaleOf(type));
}

/** Keeps `count` digits. A half goes up, or to the even neighbour. */
export function rounded(value: Digits, count: number, half: 'up' | 'even'): Digits {
  const { digits, point } = value;
  if (count >= digits.length) return value;
  if (count < 0) return ZERO;
  const [kept, rest] = [digits.slice(0, count), digits.slice(count)];
  if (rest < '5' || (rest === '5' && half === 'even' && !/[13579]$/.test(kept))) return trimmed(kept, point);
  const raised = String(BigInt(kept) + 1n);
  return trimmed(raised, point + raised.length - kept.length);
}

/** The digits before the point, of which a number below 1 has none. */
export function wholeDigits({ digits, point }: Digits): string {
  return digits && point > 0 ? digits.slice(0, point).padEnd(point, '0') : '';
}

/** The digits after the point, up to the last that is not zero. */
export function fractionDigits({ digits, point }: Digits): string {
  return point < 0 ? '0'.repeat(-point) + digits : digits.slice(point);
}

export function grouped(whole: string, size: number): string {
  let text = whole;
  for (let at = whole.length - size; size > 0 && at > 0; at -= size) text = `${text.slice(0, at)},${text.slice(at)}`;
  return text;
}

export function isNegative(value: Exact): boolean {
  return value < 0 || Object.is(value, -0);
}
