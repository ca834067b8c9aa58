// A result beyond the range of its type is an error in both ANSI modes.
import { SluiceError } from '../../errors.js';
import type { IntervalType } from '../../types/data-type.js';
import { type Exact, fitsBits } from '../exact.js';
import { fitsInterval } from './intervals.js';

/** No timestamp is further from the year 0. Check this before asking a zone, which cannot count that far exactly. */
export const MAX_YEAR = 300_000;

function overflow(type: string, range: string): never {
  throw new SluiceError(
    'ARITHMETIC_OVERFLOW',
    `The result does not fit ${type}, which reaches ${range}. Check the unit of the numbers that it is made from.`,
  );
}

export function timestampOverflow(): never {
  return overflow('TIMESTAMP', 'about 292,000 years from 1970');
}

export function intervalOverflow(): never {
  return overflow('INTERVAL', 'about 106 million days or 178 million years');
}

export function checkedDate(days: number): number {
  return (days | 0) === days ? days : overflow('DATE', 'about 5.8 million years from 1970');
}

export function checkedTimestamp(micros: Exact): Exact {
  return fitsBits(micros, 64) ? micros : timestampOverflow();
}

export function checkedInterval(value: Exact, type: IntervalType): Exact {
  return fitsInterval(value, type) ? value : intervalOverflow();
}
