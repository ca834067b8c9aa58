// Checks of arguments that the compiler cannot vouch for in JavaScript, or at all.
import { inspect } from 'node:util';
import { quoted, SluiceError, suggest } from './errors.js';
import { DURATION_FORM, parseDuration } from './types/duration.js';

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

export function checkNumber(what: string, value: unknown, least: number, most: number = Infinity): number {
  if (typeof value === 'number' && Number.isFinite(value) && value >= least && value <= most) return value;
  throw invalidArgument(
    what,
    most === Infinity ? `a number from ${least} up` : `a number from ${least} to ${most}`,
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

export function checkEntries(what: string, value: unknown): [string, unknown][] {
  if (isPlainObject(value)) return Object.entries(value);
  throw invalidArgument(what, 'an object', value);
}

/** The options as they are, if all their names are known. */
export function checkOptions<Options extends object>(
  owner: string,
  options: Options,
  known: readonly (keyof Options & string)[],
): Options {
  const unknown = checkEntries(`The options of ${owner}`, options).find(
    ([name]) => !(known as readonly string[]).includes(name),
  );
  if (!unknown) return options;
  throw new SluiceError(
    'INVALID_OPTION',
    `${owner} has no option ${quoted(unknown[0])}. ${suggest(unknown[0], known)}`,
  );
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === 'object' &&
    value !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null)
  );
}
