// What a cast makes of a value that is not nested, with ANSI mode on.
import {
  type DataType,
  decimal,
  INTEGRAL_BITS,
  type IntervalType,
  isDatetime,
  isFloating,
  isIntegral,
  isMonths,
  isNested,
  isNumeric,
  scaleOf,
  TINYINT,
} from '../../types/data-type.js';
import { ByteBuffer, type Span } from '../bytes.js';
import type { Scalar } from '../datum.js';
import { divideTowardZero, type Exact, multiplyExact, powerOfTen, rescale } from '../exact.js';
import { formatterFor } from '../text/format.js';
import { parserFor } from '../text/parse.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../time/calendar.js';
import { fitsInterval, truncateInterval, UNIT_SIZES } from '../time/intervals.js';
import { microsOf, secondsOf, toInstant, toWallClock, type Zone } from '../time/zone.js';
import { betweenNumbers, truncated, within } from './numbers.js';

/** Gives `undefined` for a value that the target type cannot hold. */
export type Conversion = (value: never) => Scalar | undefined;

/** Microseconds seen as a number: seconds, with six decimals. */
const SECONDS = decimal(19, 6);

export function flatConversion(from: DataType, to: DataType, zone: Zone): Conversion | undefined {
  if (to.kind === 'void' || isNested(to)) return undefined;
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
  if (to.kind === 'interval') return toInterval(from, to);
  if (isNumeric(to)) return toNumber(from, to);
  if (!isNumeric(from)) return undefined;
  if (to.kind === 'boolean') return (value: Exact) => value !== 0;
  return to.kind === 'timestamp' ? numberToTimestamp(from) : undefined;
}

function toNumber(from: DataType, to: DataType): Conversion | undefined {
  if (isNumeric(from)) return betweenNumbers(from, to);
  if (from.kind === 'boolean') {
    const convert = betweenNumbers(TINYINT, to);
    return (value: boolean) => convert(value ? 1 : 0);
  }
  if (from.kind === 'interval') return isFloating(to) ? undefined : intervalToNumber(from, to);
  if (from.kind !== 'timestamp') return undefined;
  if (!isIntegral(to)) return betweenNumbers(SECONDS, to);
  return (micros: Exact) => within(secondsOf(micros), INTEGRAL_BITS[to.kind]);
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

/** As a number, an interval is a count of its last unit. */
function intervalToNumber(from: IntervalType, to: DataType): Conversion {
  if (from.to === 'second') return betweenNumbers(SECONDS, to);
  const convert = betweenNumbers(decimal(19, 0), to);
  return (value: Exact) => convert(divideTowardZero(value, UNIT_SIZES[from.to]));
}

function toInterval(from: DataType, to: IntervalType): Conversion | undefined {
  if (from.kind === 'interval')
    return isMonths(from) === isMonths(to) ? (value: Exact) => truncateInterval(value, to) : undefined;
  if (!isNumeric(from) || isFloating(from)) return undefined;
  return (count: Exact) => {
    const value = rescale(multiplyExact(count, UNIT_SIZES[to.to]), scaleOf(from), 0);
    return fitsInterval(value, to) ? truncateInterval(value, to) : undefined;
  };
}
