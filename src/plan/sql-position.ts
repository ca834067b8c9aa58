// Errors that point into SQL text.

import { type ErrorCode, type ErrorPlace, SluiceError } from '../errors.js';

export interface SqlPosition {
  readonly text: string;
  readonly start: number;
}

/** Of a long line, this many characters are shown on either side. */
const CONTEXT = 50;

export function sqlError(
  code: ErrorCode,
  { text, start }: SqlPosition,
  problem: string,
  place: ErrorPlace = {},
): SluiceError {
  const lines = text.slice(0, start).split('\n');
  const [line, position] = [lines.length, lines[lines.length - 1].length + 1];
  const whole = text.split('\n')[line - 1].replace(/\p{Cc}/gu, ' ');
  const from = Math.max(0, position - 1 - CONTEXT);
  const excerpt = `  ${whole.slice(from, position + CONTEXT)}\n  ${' '.repeat(position - 1 - from)}^`;
  return new SluiceError(code, `SQL line ${line}, position ${position}: ${problem}\n${excerpt}`, {
    place: { ...place, line, position },
  });
}

/** Runs a step of analysis. An error that has no position yet gets this one. */
export function located<Result>(at: SqlPosition | undefined, step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    if (isStackOverflow(error)) throw tooDeep();
    if (!at || !(error instanceof SluiceError) || error.place.position !== undefined) throw error;
    throw sqlError(error.code, at, error.message, error.place);
  }
}

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && error.message.includes('call stack');

export const tooDeep = (): SluiceError =>
  new SluiceError(
    'LIMIT_EXCEEDED',
    'The query is nested too deeply. Split a long expression into columns, and a long chain of steps by writing a result and reading it back.',
  );
