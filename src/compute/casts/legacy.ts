// Where casts with ANSI mode off do more than give null for a value that does not fit.
import { asDecimal } from '../../types/coercion.js';
import {
  type DataType,
  INTEGRAL_BITS,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  sameType,
  scaleOf,
} from '../../types/data-type.js';
import { ByteBuffer, Span } from '../bytes.js';
import { absExact, divideTowardZero, type Exact, fitsDigits, powerOfTen, wrapToBits } from '../exact.js';
import { formatterFor } from '../text/format.js';
import { parseWholePart } from '../text/parse-number.js';
import { UTC } from '../time/zone.js';
import type { Conversion } from './flat.js';
import { clamped, within } from './numbers.js';

/** Whether the cast makes a null of some value, with ANSI mode off. */
export function mayGiveNull(from: DataType, to: DataType): boolean {
  if (from.kind === 'void' || sameType(from, to) || to.kind === 'string' || to.kind === 'binary') return false;
  if (isNested(from)) return false;
  if (from.kind === 'string' || (from.kind === 'date' && (isNumeric(to) || to.kind === 'boolean'))) return true;
  if (to.kind === 'decimal') {
    const source = asDecimal(from);
    // Rounding can carry into one more digit.
    const carry = source && source.scale > to.scale ? 1 : 0;
    return !source || source.precision - source.scale + carry > to.precision - to.scale;
  }
  // An integer can take any float, but Spark counts that cast among these, and so refuses it for the keys of a map.
  if (isIntegral(to)) return from.kind === 'timestamp' ? to.kind !== 'bigint' : isNumeric(from) && !isIntegral(from);
  return to.kind === 'timestamp' && isNumeric(from);
}

export function legacyConversion(from: DataType, to: DataType): Conversion | undefined {
  if (from.kind === 'date' && (isNumeric(to) || to.kind === 'boolean')) return () => undefined;
  if (isIntegral(to)) return toInteger(from, INTEGRAL_BITS[to.kind]);
  if (isIntegral(from) && to.kind === 'binary') return bigEndianBytes(INTEGRAL_BITS[from.kind] / 8);
  if (from.kind === 'timestamp' && to.kind === 'boolean') return (micros: Exact) => micros !== 0;
  if (from.kind === 'boolean' && to.kind === 'timestamp') return (value: boolean) => (value ? 1 : 0);
  return from.kind === 'decimal' && to.kind === 'string' && from.scale > PLAIN_PLACES ? decimalText(from) : undefined;
}

/** As Java narrows: a float stops at the ends of INT or BIGINT, and all else wraps around. */
function toInteger(from: DataType, bits: number): Conversion | undefined {
  if (from.kind === 'string') {
    return ({ bytes, start, end }: Span) => {
      const value = parseWholePart(bytes, start, end);
      return value === undefined ? undefined : within(value, bits);
    };
  }
  if (isFloating(from)) return (value: number) => wrapToBits(clamped(value, Math.max(bits, 32)), bits);
  const unit = powerOfTen(scaleOf(from));
  return isNumeric(from) ? (value: Exact) => wrapToBits(divideTowardZero(value, unit), bits) : undefined;
}

function bigEndianBytes(width: number): Conversion {
  const bytes = Buffer.alloc(8);
  const lowest = new Span(bytes.subarray(8 - width));
  return (value: Exact) => {
    bytes.writeBigInt64BE(BigInt(value));
    return lowest;
  };
}

/** A decimal whose first digit lies further behind the point than this is written with an exponent. */
const PLAIN_PLACES = 6;

function decimalText(type: DataType): Conversion {
  const [format, out, scale] = [formatterFor(type, UTC), new ByteBuffer(), scaleOf(type)];
  return (unscaled: Exact) => {
    if (!fitsDigits(unscaled, scale - PLAIN_PLACES)) {
      format(unscaled, out.clear());
      return out;
    }
    const digits = String(absExact(unscaled));
    const significand = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
    return out.clear().appendText(`${unscaled < 0 ? '-' : ''}${significand}E${digits.length - 1 - scale}`);
  };
}
