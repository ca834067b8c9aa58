// Casts between types, with ANSI mode on: a value that does not fit is an error, never a null.
import { quoted, SluiceError } from '../errors.js';
import {
  type DataType,
  decimal,
  DOUBLE,
  INTEGRAL_BITS,
  isDatetime,
  isFloating,
  isIntegral,
  isNested,
  isNumeric,
  sameType,
  scaleOf,
  sqlName,
  TINYINT,
} from '../types/data-type.js';
import { ByteBuffer, type Span } from './bytes.js';
import { placeholder } from './codegen/access.js';
import type { Kernel } from './codegen/formula.js';
import { callingOrNull, identity, inline } from './codegen/kernels.js';
import { type Scalar, toDatum } from './datum.js';
import { divideTowardZero, type Exact, exact, fitsBits, fitsDigits, powerOfTen, rescale } from './exact.js';
import { formatDatum, formatterFor } from './text/format.js';
import { decimalOfText } from './text/parse-number.js';
import { parserFor } from './text/parse.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from './time/calendar.js';
import { inZone } from './time/zone-code.js';
import { microsOf, secondsOf, toInstant, toWallClock, UTC, type Zone } from './time/zone.js';

/** Gives `undefined` for a value that the target type cannot hold. */
type Conversion = (value: never) => Scalar | undefined;

/** A timestamp seen as a number: seconds, with six decimals. */
const SECONDS = decimal(19, 6);

/** What becomes of a value that does not fit: an error, a null, or what Spark gives with ANSI mode off. */
export type CastMode = 'ansi' | 'try' | 'legacy';

export function canCast(from: DataType, to: DataType, mode: CastMode): boolean {
  if (isNested(from) || isNested(to)) return from.kind === 'void' || sameType(from, to);
  return sameType(from, to) || from.kind === 'void' || conversion(from, to, UTC) !== undefined;
}

export function castKernel(from: DataType, to: DataType, zone: Zone, mode: CastMode): Kernel {
  if (from.kind === 'void') return () => ({ type: to, value: placeholder(to), isNull: 'true' });
  if (sameType(from, to) || keepsBits(from, to, zone) || keepsScalar(from, to)) return identity;
  if (isIntegral(from) && to.kind === 'double') return inline(([{ value }]) => `Number(${value})`);
  const convert = conversion(from, to, zone);
  if (!convert) throw new SluiceError('DATATYPE_MISMATCH', `${sqlName(from)} cannot be cast to ${sqlName(to)}.`);
  if (mode !== 'ansi') return callingOrNull(convert);
  const fail = (value: Scalar): never => {
    const text = formatDatum(toDatum(value, from), from, zone);
    const malformed =
      from.kind === 'string'
        ? to.kind !== 'decimal' || decimalOfText(text.trim(), 0) === undefined
        : to.kind === 'timestamp' && !Number.isFinite(Number(value));
    if (malformed) {
      throw new SluiceError(
        'CAST_INVALID_INPUT',
        `${quoted(text)} is not a valid ${sqlName(to)}. Correct or filter it.`,
      );
    }
    throw new SluiceError(
      'CAST_OVERFLOW',
      `The ${sqlName(from)} ${text} does not fit ${sqlName(to)}. Use a wider type.`,
    );
  };
  const shift = SHIFTS[`${from.kind} to ${to.kind}`];
  if (shift) return inZone(zone, shift, (micros) => (convert(micros as never) ?? fail(micros)) as Exact);
  return inline(([{ value }], program) => `(${program.bind(convert)}(${value}) ?? ${program.bind(fail)}(${value}))`);
}

/** The code of the casts that depend on the zone, given its offset. */
const SHIFTS: Readonly<Partial<Record<string, (value: string, offset: string) => string>>> = {
  'timestamp_ntz to timestamp': (value, offset) => `${value} - ${offset}`,
  'timestamp to timestamp_ntz': (value, offset) => `${value} + ${offset}`,
  'timestamp to date': (value, offset) => `Math.floor((${value} + ${offset}) / 864e8)`,
};

/** Whether a cast changes only the type of a vector, and none of its buffers. */
export function keepsBits(from: DataType, to: DataType, zone: Zone): boolean {
  return zone === UTC && [from, to].every(({ kind }) => kind === 'timestamp' || kind === 'timestamp_ntz');
}

/** Widenings that leave the value in a loop as it is. */
function keepsScalar(from: DataType, to: DataType): boolean {
  if (isIntegral(from) && isIntegral(to)) return INTEGRAL_BITS[from.kind] < INTEGRAL_BITS[to.kind];
  return (from.kind === 'float' && to.kind === 'double') || (from.kind === 'string' && to.kind === 'binary');
}

function conversion(from: DataType, to: DataType, zone: Zone): Conversion | undefined {
  if (to.kind === 'void') return undefined;
  if (to.kind === 'string') {
    const [format, out] = [formatterFor(from, zone), new ByteBuffer()];
    return (value: Scalar) => {
      format(value, out.clear());
      return out;
    };
  }
  if (from.kind === 'string') {
    const parse = parserFor(to, zone);
    return (text: Span) => parse(text.bytes, text.start, text.end);
  }
  if (isDatetime(from) && isDatetime(to)) return betweenDatetimes(from, to, zone);
  if (isNumeric(from)) {
    if (to.kind === 'boolean') return (value: Exact) => value !== 0;
    if (to.kind === 'timestamp') return numberToTimestamp(from);
    return isNumeric(to) ? betweenNumbers(from, to) : undefined;
  }
  if (!isNumeric(to)) return undefined;
  if (from.kind === 'boolean') {
    const convert = betweenNumbers(TINYINT, to);
    return (value: boolean) => convert(value ? 1 : 0);
  }
  if (from.kind !== 'timestamp') return undefined;
  if (!isIntegral(to)) return betweenNumbers(SECONDS, to);
  return (micros: Exact) => within(secondsOf(micros), INTEGRAL_BITS[to.kind]);
}

function within(value: Exact, bits: number): Exact | undefined {
  return fitsBits(value, bits) ? value : undefined;
}

function truncated(value: number, bits: number): Exact | undefined {
  if (!Number.isFinite(value)) return undefined;
  const whole = Math.trunc(value) + 0;
  // 2^63 is the double nearest to the greatest BIGINT, and Spark lets it stand for that.
  if (bits === 64 && whole === 2 ** 63) return 2n ** 63n - 1n;
  return within(Number.isSafeInteger(whole) ? whole : exact(BigInt(whole)), bits);
}

function betweenNumbers(from: DataType, to: DataType): (value: Exact) => Exact | undefined {
  const scale = scaleOf(from);
  if (isIntegral(to)) {
    const bits = INTEGRAL_BITS[to.kind];
    if (isFloating(from)) return (value) => truncated(value as number, bits);
    return (value) => within(scale === 0 ? value : divideTowardZero(value, powerOfTen(scale)), bits);
  }
  if (to.kind === 'decimal') {
    return (value) => {
      const unscaled = isFloating(from) ? decimalOfText(String(value), to.scale) : rescale(value, scale, to.scale);
      return unscaled !== undefined && fitsDigits(unscaled, to.precision) ? unscaled : undefined;
    };
  }
  const divisor = powerOfTen(scale);
  const toDouble = (value: Exact): number =>
    typeof value === 'number' && typeof divisor === 'number' ? value / divisor : Number(`${value}e-${scale}`);
  return sameType(to, DOUBLE) ? toDouble : (value) => Math.fround(toDouble(value));
}

function numberToTimestamp(from: DataType): Conversion {
  if (isFloating(from)) return (seconds: number) => truncated(seconds * MICROS_PER_SECOND, 64);
  const scale = scaleOf(from);
  return (value: Exact) =>
    within(scale > 6 ? divideTowardZero(value, powerOfTen(scale - 6)) : rescale(value, scale, 6), 64);
}

/** By way of the wall-clock time in the session's zone. */
function betweenDatetimes(from: DataType, to: DataType, zone: Zone): Conversion {
  return (value: Exact) => {
    const local = from.kind === 'timestamp' ? toWallClock(value, zone) : value;
    const wallClock = from.kind === 'date' ? microsOf(Number(value) * SECONDS_PER_DAY) : local;
    if (to.kind === 'date') return Math.floor(secondsOf(wallClock) / SECONDS_PER_DAY);
    return within(to.kind === 'timestamp' ? toInstant(wallClock, zone) : wallClock, 64);
  };
}
