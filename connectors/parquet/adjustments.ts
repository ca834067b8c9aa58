// The stored values that are not yet what their type holds, a function for each.
import { type Span, viewOf } from '../../src/compute/bytes.js';
import type { Kernel } from '../../src/compute/codegen/formula.js';
import { withWhole } from '../../src/compute/codegen/formula.js';
import { calling, identity } from '../../src/compute/codegen/kernels.js';
import {
  addExact,
  divideTowardZero,
  type Exact,
  fitsBits,
  multiplyExact,
  remainderExact,
} from '../../src/compute/exact.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../src/compute/time/calendar.js';
import { wholeWidening } from '../../src/compute/whole/integers.js';
import { SluiceError } from '../../src/errors.js';
import { asText, timeOfDay } from '../columnar/as-text.js';
import { NANOSECONDS_REMEDY } from '../columnar/nanoseconds.js';
import type { Leaf } from './schema.js';
import { Physical } from './thrift.js';

/** `undefined` if the stored buffers will do as they are. */
export function adjustment({ type, physical, adjust }: Leaf): Kernel | undefined {
  switch (adjust) {
    case 'millis':
      return calling(microsOfMillis);
    case 'nanos':
    case 'truncate':
      return calling((nanos: Exact) => microsOf(nanos, adjust === 'truncate'));
    case 'half':
      return calling(halfFloat);
    case 'unsigned': {
      const range = physical === Physical.INT32 ? 2 ** 32 : 2n ** 64n;
      return calling((value: Exact) => (value < 0 ? addExact(value, range) : value));
    }
    case 'uuid':
      return asText(uuidText);
    case 'interval':
      return calling(dayTimeInterval);
    case 'time in millis':
      return timeOfDay(3);
    case 'time in micros':
      return timeOfDay(6);
    case 'time in nanos':
      return timeOfDay(9);
    case undefined:
      if (type.kind === 'decimal')
        return physical >= Physical.BYTE_ARRAY ? calling(bigEndianInteger) : withWhole(identity, wholeWidening(0));
      return type.kind === 'tinyint' || type.kind === 'smallint' ? identity : undefined;
  }
}

function microsOfMillis(millis: Exact): Exact {
  return inRange(multiplyExact(millis, 1000), 'a timestamp');
}

function inRange(micros: Exact, what: string): Exact {
  if (fitsBits(micros, 64)) return micros;
  throw new SluiceError('CAST_OVERFLOW', `${what} does not fit 64 bits as microseconds. Write the file without it.`);
}

/** Truncation is toward the past, so that it keeps the digits that are shown. */
export function microsOf(nanos: Exact, truncates: boolean): Exact {
  const rest = remainderExact(nanos, 1000);
  if (rest === 0 || truncates) return addExact(divideTowardZero(nanos, 1000), rest < 0 ? -1 : 0);
  throw new SluiceError(
    'UNSUPPORTED_FEATURE',
    `a timestamp has nanoseconds, which would be lost. ${NANOSECONDS_REMEDY}`,
  );
}

function halfFloat({ bytes, start }: Span): number {
  const [sign, exponent] = [bytes[start + 1] >> 7 ? -1 : 1, (bytes[start + 1] >> 2) & 31];
  const fraction = (((bytes[start + 1] & 3) << 8) | bytes[start]) / 1024;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

function bigEndianInteger({ bytes, start, end }: Span): Exact {
  let value: Exact = end > start ? (bytes[start] << 24) >> 24 : 0;
  for (let at = start + 1; at < end; at++) {
    value = addExact(multiplyExact(value, 256), bytes[at]);
    if (at - start >= 16 && !fitsBits(value, 128)) throw new Error('a decimal has too many digits');
  }
  return value;
}

/** Months, days and milliseconds. */
function dayTimeInterval(stored: Span): Exact {
  const view = viewOf(stored.view());
  if (view.getUint32(0, true) !== 0) {
    const problem = 'an INTERVAL has months, which are no fixed number of days.';
    throw new SluiceError('UNSUPPORTED_FEATURE', `${problem} Leave the column out, or write it as a number.`);
  }
  const days = multiplyExact(view.getInt32(4, true), SECONDS_PER_DAY * MICROS_PER_SECOND);
  return inRange(addExact(days, 1000 * view.getUint32(8, true)), 'an interval');
}

function uuidText(stored: Span): string {
  return Buffer.from(stored.view())
    .toString('hex')
    .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
