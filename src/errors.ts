import { distance } from 'fastest-levenshtein';

/** What went wrong, for programs to branch on. docs/errors.md explains each. */
export type ErrorCode =
  | 'AMBIGUOUS_REFERENCE'
  | 'ARITHMETIC_OVERFLOW'
  | 'CALLBACK_FAILED'
  | 'CANCELLED'
  | 'CAST_INVALID_INPUT'
  | 'CAST_OVERFLOW'
  | 'CHECKPOINT_IN_USE'
  | 'CORRUPT_CHECKPOINT'
  | 'CORRUPT_FILE'
  | 'DATATYPE_MISMATCH'
  | 'DATA_LOSS'
  | 'DIVIDE_BY_ZERO'
  | 'DOWNLOAD_FAILED'
  | 'FILE_CHANGED'
  | 'INCOMPATIBLE_CHECKPOINT'
  | 'INTERNAL_ERROR'
  | 'INVALID_ARGUMENT'
  | 'INVALID_ARRAY_INDEX'
  | 'INVALID_CONFIG'
  | 'INVALID_OPTION'
  | 'INVALID_PARAMETER'
  | 'INVALID_SCHEMA'
  | 'IO_FAILED'
  | 'KAFKA_FAILED'
  | 'LIMIT_EXCEEDED'
  | 'MALFORMED_RECORD'
  | 'MISPLACED_AGGREGATE'
  | 'MISSING_AGGREGATION'
  | 'NOT_CONVERGED'
  | 'NUM_COLUMNS_MISMATCH'
  | 'PARSE_SYNTAX_ERROR'
  | 'PATH_ALREADY_EXISTS'
  | 'PATH_NOT_FOUND'
  | 'SCALAR_SUBQUERY_TOO_MANY_ROWS'
  | 'SCHEDULE_IN_USE'
  | 'SCHEMA_CONFLICT'
  | 'SPARK_FAILED'
  | 'SPARK_UNREACHABLE'
  | 'TABLE_OR_VIEW_NOT_FOUND'
  | 'TRUNCATED_FILE'
  | 'UNBOUNDED_STATE'
  | 'UNRESOLVED_COLUMN'
  | 'UNRESOLVED_ROUTINE'
  | 'UNSAFE_OVERWRITE'
  | 'UNSUPPORTED_FEATURE'
  | 'UNSUPPORTED_ON_SPARK'
  | 'UNSUPPORTED_ON_STREAM'
  | 'USER_RAISED_EXCEPTION'
  | 'WORKER_CRASHED'
  | 'WRONG_NUM_ARGS';

/** Where in the input an error arose. Lines count from 1. */
export interface ErrorPlace {
  readonly file?: string;
  readonly line?: number;
  /** In SQL text: the character of the line, counted from 1. */
  readonly position?: number;
  readonly column?: string;
  readonly topic?: string;
  readonly partition?: number;
  readonly offset?: number;
}

/** Every failure that Sluice reports. `code` and `place` are stable; the wording of `message` is not. */
export class SluiceError extends Error {
  override readonly name: string = 'SluiceError';
  readonly code: ErrorCode;
  readonly place: ErrorPlace;

  constructor(code: ErrorCode, message: string, options: { place?: ErrorPlace; cause?: unknown } = {}) {
    super(message, 'cause' in options ? { cause: options.cause } : {});
    this.code = code;
    this.place = options.place ?? {};
  }
}

/** An error whose message starts with its place. */
export function errorAt(code: ErrorCode, place: ErrorPlace & { file: string }, problem: string): SluiceError {
  const line = place.line === undefined ? '' : `, line ${place.line}`;
  const column = place.column === undefined ? '' : `, column ${quoted(place.column)}`;
  return new SluiceError(code, `${place.file}${line}${column}: ${problem}`, { place });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For what a user's own function has thrown. */
export function callbackFailed(what: string, cause: unknown): SluiceError {
  return new SluiceError('CALLBACK_FAILED', `${what} failed: ${messageOf(cause)}`, { cause });
}

/** Users' text in a message: short, on one line, and with no control characters. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text);
}

/** A sentence that offers the near name, or else lists the choices. */
export function suggest(wrong: string, choices: readonly string[]): string {
  const ranked = [...new Set(choices)]
    .map((choice) => ({ choice, edits: distance(wrong.toLowerCase(), choice.toLowerCase()) }))
    .sort((a, b) => a.edits - b.edits);
  if (ranked.length === 0) return 'There are none.';
  if (ranked[0].edits <= Math.max(1, Math.ceil(wrong.length / 4))) return `Did you mean ${quoted(ranked[0].choice)}?`;
  const shown = ranked.slice(0, 12).map(({ choice }) => quoted(choice));
  return `Choose from ${shown.join(', ')}${ranked.length > shown.length ? ', …' : '.'}`;
}
