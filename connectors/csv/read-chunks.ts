// Reads a range of a file as chunks of whole rows, and gives each error its file and line.
import { type ErrorCode, errorAt } from '../../src/errors.js';
import type { Dialect } from './dialect.js';
import { type Chunk, MAX_ROW_BYTES, Scanner } from './scanner.js';
import { lineAt, textPieces, type TextRange } from './text-stream.js';

/** A fault in the text. Its line is found only when it is reported, since a task may start anywhere in a file. */
export class BadText extends Error {
  constructor(
    readonly code: ErrorCode,
    readonly position: number,
    problem: string,
    readonly column?: string,
  ) {
    super(problem);
  }
}

/** Gives what `visit` makes of each chunk. A chunk is valid only during that call. */
export async function* readChunks<T>(
  range: TextRange,
  dialect: Dialect,
  visit: (chunk: Chunk) => T,
  advance?: (bytes: number) => void,
): AsyncGenerator<T> {
  const scanner = new Scanner(dialect, range.start);
  try {
    for await (const { length, stored, fill } of textPieces(range, () => scanner.wantedBytes)) {
      const chunk = scanner.next(length, fill);
      advance?.(stored);
      yield visit(chunk);
      checkRest(chunk, scanner);
    }
    if (scanner.pendingBytes === 0) return;
    const last = scanner.finish();
    if (scanner.pendingBytes === 0) {
      yield visit(last);
      return;
    }
    const problem = 'a quote is opened and never closed. The file may be cut off.';
    throw new BadText('MALFORMED_RECORD', last.offset + last.used, problem);
  } catch (error) {
    if (!(error instanceof BadText)) throw error;
    const line = await lineAt(range.file, error.position);
    throw errorAt(error.code, { file: range.file.path, line, column: error.column }, error.message);
  }
}

function checkRest({ offset, used, malformedAt }: Chunk, { pendingBytes }: Scanner): void {
  if (malformedAt >= 0) {
    const remedy =
      'A quote inside quotes must be doubled; if this file writes \\" instead, set the option escape to a backslash.';
    throw new BadText('MALFORMED_RECORD', offset + malformedAt, `text follows a closing quote. ${remedy}`);
  }
  if (pendingBytes > MAX_ROW_BYTES) {
    throw new BadText(
      'LIMIT_EXCEEDED',
      offset + used,
      `the row is longer than ${MAX_ROW_BYTES >> 20} MiB. Look for a quote that is never closed.`,
    );
  }
}

function isBlank({ ends, rows }: Chunk, row: number): boolean {
  return ends[rows[row + 1]] === ends[rows[row]] + 1;
}

/** The first row that is not blank, or -1. */
export function firstRow(chunk: Chunk): number {
  for (let row = 0; row < chunk.rowCount; row++) if (!isBlank(chunk, row)) return row;
  return -1;
}

/**
 * Where each row that is not blank starts in `ends`. Each must have `fieldCount` fields, or more that are empty.
 * The result takes the place of `chunk.rows`.
 */
export function dataRows(chunk: Chunk, fieldCount: number): Int32Array {
  const { rows, rowCount } = chunk;
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    if (isBlank(chunk, row)) continue;
    if (rows[row + 1] - rows[row] !== fieldCount) checkOddRow(chunk, row, fieldCount);
    rows[count++] = rows[row];
  }
  return rows.subarray(0, count);
}

function checkOddRow({ ends, rows, offset, addedLineBreak }: Chunk, row: number, expected: number): void {
  const found = rows[row + 1] - rows[row];
  if (found > expected && ends[rows[row + 1]] - ends[rows[row] + expected] === found - expected) return;
  const position = offset + ends[rows[row]] + 1;
  if (addedLineBreak && found < expected) {
    throw new BadText(
      'TRUNCATED_FILE',
      position,
      `the file is cut off after ${found} of this row's ${expected} fields. Download or copy it again.`,
    );
  }
  throw new BadText(
    'MALFORMED_RECORD',
    position,
    `expected ${expected} fields, but found ${found}. Correct the row, or check the options sep and quote.`,
  );
}
