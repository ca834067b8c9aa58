// Moving between the wall clocks of time zones.
import type { Span } from '../../compute/bytes.js';
import { calling } from '../../compute/codegen/kernels.js';
import type { Exact } from '../../compute/exact.js';
import { checkedTimestamp } from '../../compute/time/range.js';
import { inZone } from '../../compute/time/zone-code.js';
import { toInstant, toWallClock, type Zone } from '../../compute/time/zone.js';
import { castsImplicitly } from '../../types/coercion.js';
import { STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../types/data-type.js';
import { type Declared, scalar, type ScalarFunction } from '../definition.js';
import { checkLiteral, prepared, zoneNamed } from './arguments.js';

/** `sign` is what `shift` does with the offset when no change of the clocks is near. */
function shifting(
  shift: (micros: Exact, zone: Zone) => Exact,
  sign: '+' | '-',
): Declared<ScalarFunction, ['timestamp: timestamp', 'timezone: string value'], 'timestamp', 'any'> {
  return scalar({
    takes: ['timestamp: timestamp', 'timezone: string value'],
    gives: 'timestamp',
    nulls: 'any',
    resolve: ([, id]) => {
      checkLiteral(id, zoneNamed);
      return { result: TIMESTAMP };
    },
    kernel: ({ args: [, id] }) => {
      if (typeof id.value !== 'string') {
        const zoneOf = prepared(id, zoneNamed);
        return calling((micros: Exact, name: Span) => checkedTimestamp(shift(micros, zoneOf(name))));
      }
      const zone = zoneNamed(id.value);
      const kernel = inZone(
        zone,
        (value, offset) => `${value} ${sign} ${offset}`,
        (micros) => checkedTimestamp(shift(micros, zone)),
      );
      return (program, [evaluate], type) => kernel(program, [evaluate], type);
    },
  });
}

/**
 * Adds a zone's offset to a timestamp, so that in UTC it reads as that zone's wall clock did.
 * @example from_utc_timestamp(TIMESTAMP '2020-07-01 12:00:00', 'Asia/Tokyo')
 */
export const from_utc_timestamp = shifting(toWallClock, '+');

/**
 * Takes what a timestamp reads in UTC for a time on a zone's wall clock, and gives that instant.
 * @example to_utc_timestamp(TIMESTAMP '2020-07-01 12:00:00', 'Asia/Tokyo')
 */
export const to_utc_timestamp = shifting(toInstant, '-');

/**
 * What the clocks of the target zone show when those of the source show this time. Given two arguments, they are the
 * target and the time, and the source is the session's zone.
 * @example convert_timezone('Europe/Paris', 'America/New_York', TIMESTAMP_NTZ '2020-07-01 12:00:00')
 */
export const convert_timezone = scalar({
  takes: ['sourceTz: string', 'targetTz: any', 'timestamp?: any'],
  gives: 'timestamp_ntz',
  resolve: (args) => {
    const parameters = args.map((_, index) => (index < args.length - 1 ? STRING : TIMESTAMP_NTZ));
    const fits = args.every(({ type }, index) => castsImplicitly(type, parameters[index]));
    return fits ? { parameters, result: TIMESTAMP_NTZ } : undefined;
  },
  display: (args) => `convert_timezone(${args.length < 3 ? 'current_timezone(), ' : ''}${args.join(', ')})`,
  kernel: ({ args, zone }) => {
    const [first, second] = args.slice(0, -1).map((id) => prepared(id, zoneNamed));
    const convert = (source: Zone, target: Zone, time: Exact): Exact =>
      checkedTimestamp(toWallClock(toInstant(time, source), target));
    if (args.length < 3) return calling((target: Span, time: Exact) => convert(zone, first(target), time));
    return calling((source: Span, target: Span, time: Exact) => convert(first(source), second(target), time));
  },
});
