// Checks of arguments that the compiler cannot vouch for in JavaScript, or at all.
import { inspect } from 'node:util';
import { SluiceError } from '../errors.js';
import { DURATION_FORM, parseDuration } from '../types/duration.js';

export function invalidArgument(what: string, expected: string, given: unknown): SluiceError {
  const hint = given instanceof Promise ? ' Is an await missing?' : '';
  return new SluiceError(
    'INVALID_ARGUMENT',
    `${what} must be ${expected}, but is ${inspect(given, { depth: 0 })}.${hint}`,
  );
}

export function checkCount(
  what: string,
  value: unknown,
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  throw invalidArgument(
    what,
    `a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}`,
    value,
  );
}

export function checkText(what: string, value: unknown): string {
  if (typeof value === 'string' && value !== '') return value;
  throw invalidArgument(what, 'a string that is not empty', value);
}

/** In microseconds. */
export function checkDuration(what: string, value: unknown, least: number = 0): number {
  const micros = typeof value === 'string' ? parseDuration(value) : undefined;
  if (micros !== undefined && micros >= least) return micros;
  throw invalidArgument(what, least > 0 ? `${DURATION_FORM}, and not zero` : DURATION_FORM, value);
}
