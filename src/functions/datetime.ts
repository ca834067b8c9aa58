import { type Truncation, TRUNCATIONS } from '../compute/time/truncate.js';
import { quoted, SluiceError, suggest } from '../errors.js';
import { isDatetime, STRING, TIMESTAMP } from '../types/data-type.js';
import type { Argument, ScalarFunction } from './definition.js';

/** Spark answers a misspelt unit with nulls; here it is an error. */
function truncationTo({ value: unit }: Argument): Truncation | undefined {
  if (typeof unit !== 'string') return undefined;
  const truncation = TRUNCATIONS.get(unit.toLowerCase());
  if (truncation) return truncation;
  const advice = suggest(unit, [...TRUNCATIONS.keys()]);
  throw new SluiceError('INVALID_ARGUMENT', `date_trunc has no unit ${quoted(unit)}. ${advice}`);
}

const dateTrunc: ScalarFunction = {
  name: 'date_trunc',
  takes: 'the name of a unit, and a timestamp',
  nulls: 'always',
  resolve: ([unit, { type }]) => {
    const accepted = truncationTo(unit) && (isDatetime(type) || type.kind === 'string' || type.kind === 'void');
    return accepted ? { parameters: [STRING, TIMESTAMP], result: TIMESTAMP } : undefined;
  },
  kernel: ({ args, zone }) => (truncationTo(args[0]) as Truncation).kernel(zone),
};

export const DATETIME: readonly ScalarFunction[] = [dateTrunc];
