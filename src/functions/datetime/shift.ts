import { Span } from '../../compute/bytes.js';
import { calling } from '../../compute/codegen/kernels.js';
import { addExact, type Exact, multiplyExact } from '../../compute/exact.js';
import { MICROS_PER_SECOND } from '../../compute/time/calendar.js';
import { type Truncation, TRUNCATIONS } from '../../compute/time/truncate.js';
import { quoted, SluiceError, suggest } from '../../errors.js';
import { BIGINT, isDatetime, isIntegral, STRING, TIMESTAMP } from '../../types/data-type.js';
import { UNIT_MICROS } from '../../types/duration.js';
import { type Argument, scalar } from '../definition.js';
import { rangeCheck } from '../numbers/range-check.js';

/** Spark answers a misspelt unit with nulls; here it is an error. */
function truncationTo({ value: unit }: Argument): Truncation | undefined {
  if (typeof unit !== 'string') return undefined;
  const truncation = TRUNCATIONS.get(unit.toLowerCase());
  if (truncation) return truncation;
  const advice = suggest(unit, [...TRUNCATIONS.keys()]);
  throw new SluiceError('INVALID_ARGUMENT', `date_trunc has no unit ${quoted(unit)}. ${advice}`);
}

/**
 * The start of the `'hour'`, `'day'`, `'week'`, `'month'` or other unit, in the session's time zone.
 * @example date_trunc('hour', TIMESTAMP '2020-01-01 10:45:00')
 */
export const date_trunc = scalar({
  takes: ['unit: string constant', 'timestamp: timestamp'],
  gives: 'timestamp',
  nulls: 'always',
  resolve: ([unit]) => truncationTo(unit) && { result: TIMESTAMP },
  kernel: ({ args, zone }) => (truncationTo(args[0]) as Truncation).kernel(zone),
});

/** The length of a unit of `timestamp_add`. Days and longer units have no fixed length. */
export function unitMicros({ value: unit }: Argument): number | undefined {
  if (typeof unit !== 'string') return undefined;
  const units = [...UNIT_MICROS].filter(([, micros]) => micros <= 3600 * MICROS_PER_SECOND);
  const found = units.find(([name]) => name === unit.toLowerCase());
  if (found) return found[1];
  throw new SluiceError(
    'INVALID_ARGUMENT',
    `timestamp_add has no unit ${quoted(unit)}. ${suggest(
      unit,
      units.map(([name]) => name),
    )}`,
  );
}

/** Adds a number of units to a timestamp. */
export const timestampadd = scalar({
  takes: ['unit: string constant', 'quantity: any', 'timestamp: any'],
  gives: 'timestamp',
  resolve: ([unit, { type: quantity }, { type }]) => {
    if (!unitMicros(unit) || !isIntegral(quantity) || !(isDatetime(type) || type.kind === 'string')) return undefined;
    const result = type.kind === 'timestamp_ntz' ? type : TIMESTAMP;
    return { parameters: [STRING, quantity, result], result };
  },
  display: ([unit, ...rest]) => `timestampadd(${[unit.replaceAll("'", '').toUpperCase(), ...rest].join(', ')})`,
  kernel: ({ args }) => {
    const [unit, check] = [unitMicros(args[0]) as number, rangeCheck(BIGINT, 'timestamp_add')];
    return calling((_: Span, quantity: Exact, time: Exact) => check(addExact(time, multiplyExact(quantity, unit))));
  },
});
