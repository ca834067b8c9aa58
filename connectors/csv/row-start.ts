// Finds where a row starts near some place in a file, so that workers can share the file.
//
// A line break either ends a row or lies inside quotes. We suppose that it is inside and read on: if that makes the
// text malformed, or makes a row longer than rows may be, the line break ends a row. Should the file itself be
// malformed, the task that reads up to this place finds that out, so a wrong answer cannot go unnoticed.
import { InputFile } from '../files/input-file.js';
import { plainPieces, type TextFile } from '../files/text-file.js';
import { CR, type Dialect, LF } from './dialect.js';
import { CHUNK_BYTES, MAX_ROW_BYTES, Scanner } from './scanner.js';

const GUESSES = 8;

/** The start of a row at or soon after `near`, or the end of the file. `known` is an earlier start of a row. */
export function findRowStart(file: TextFile, dialect: Dialect, known: number, near: number): number {
  if (near <= known) return known;
  // Skipping ahead to the next quote, as a guess does, could skip the backslash before it.
  const guessed =
    dialect.escape === dialect.quote ? InputFile.use(file, (input) => guess(input, dialect, near)) : undefined;
  return guessed ?? scanFrom(file, dialect, known, near);
}

function guess(input: InputFile, dialect: Dialect, near: number): number | undefined {
  const lineBreak = indexOf(input, [LF, CR], near);
  if (lineBreak < 0) return undefined;
  for (let candidate = lineBreak + 1, tries = 0; tries < GUESSES; tries++) {
    const quoteAt = indexOf(input, [dialect.quote], candidate);
    if (quoteAt < 0) return candidate;
    const text = input.read(quoteAt - 1, CHUNK_BYTES).fill(dialect.quote, 0, 1);
    const chunk = new Scanner(dialect, quoteAt - 1).next(text.length, (target) => target.set(text));
    if (chunk.malformedAt >= 0) return candidate;
    if (chunk.rowCount === 0) return undefined;
    candidate = chunk.offset + chunk.ends[chunk.rows[1]] + 1;
  }
  return undefined;
}

/** The first of these bytes within the length of the longest row from `from`, or -1. */
function indexOf(input: InputFile, wanted: readonly number[], from: number): number {
  const end = Math.min(input.info.size, from + MAX_ROW_BYTES);
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let position = from; position < end; position += CHUNK_BYTES) {
    const bytes = buffer.subarray(0, end - position);
    input.readInto(bytes, position);
    const found = wanted.map((byte) => bytes.indexOf(byte)).filter((index) => index >= 0);
    if (found.length > 0) return position + Math.min(...found);
  }
  return -1;
}

/** Slower, but needs no luck. In malformed text it gives up, and leaves the rest of the file in one piece. */
function scanFrom(file: TextFile, dialect: Dialect, known: number, near: number): number {
  const scanner = new Scanner(dialect, known);
  for (const { length, fill } of plainPieces({ file, start: known, end: file.size }, () => scanner.wantedBytes)) {
    const { offset, ends, rows, malformedAt } = scanner.next(length, fill);
    const last = rows.find((end) => offset + ends[end] + 1 >= near);
    if (last !== undefined) return offset + ends[last] + 1;
    if (malformedAt >= 0 || scanner.pendingBytes > MAX_ROW_BYTES) break;
  }
  return file.size;
}
