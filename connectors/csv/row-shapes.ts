// Tells the rows of a chunk that hold data from those that are blank, or have the wrong number of fields.
import { BadText } from '../files/bad-rows.js';
import type { Chunk } from './scanner.js';

/** The first row that is not blank, or -1. */
export function firstRow({ ends, rows, rowCount }: Chunk): number {
  for (let row = 0; row < rowCount; row++) if (ends[rows[row + 1]] !== ends[rows[row]] + 1) return row;
  return -1;
}

/** A row's place in a chunk's `ends`, and how many fields it has. */
export type OddRowHandler = (first: number, fieldCount: number) => unknown;

/**
 * Where each row that is not blank starts in `ends`. Each must have `fieldCount` fields, or more that are empty. Any
 * other is an error, unless there is `onOdd`: it is then left out, or kept if that gives `true`.
 * The result takes the place of `chunk.rows`.
 */
export function dataRows(chunk: Chunk, fieldCount: number, skipEmpty: boolean, onOdd?: OddRowHandler): Int32Array {
  const { ends, rows, rowCount } = chunk;
  let count = skipEmpty || fieldCount === 1 ? 0 : regularRows(rows, rowCount, fieldCount);
  for (let row = count; row < rowCount; row++) {
    const first = rows[row];
    const found = rows[row + 1] - first;
    if (ends[first + found] - ends[first] === found && (skipEmpty || found === 1)) continue;
    if (
      found < fieldCount ||
      (found > fieldCount && ends[first + found] - ends[first + fieldCount] !== found - fieldCount)
    ) {
      if (isSpaces(chunk, first, found)) continue;
      if (!onOdd) throw oddRowFault(chunk, first, found, fieldCount);
      if (onOdd(first, found) !== true) continue;
    }
    rows[count++] = first;
  }
  return rows.subarray(0, count);
}

/** How many rows, from the first on, have this number of fields. */
function regularRows(rows: Int32Array, rowCount: number, fieldCount: number): number {
  let row = 0;
  for (let end = rows[0] + fieldCount; row < rowCount && rows[row + 1] === end; end += fieldCount) row++;
  return row;
}

/** Control characters count, since old programs end a file with Ctrl-Z. Zeros do not: a crash leaves those. */
function isSpaces({ bytes, ends }: Chunk, first: number, found: number): boolean {
  return found === 1 && bytes.subarray(ends[first] + 1, ends[first + 1]).every((byte) => byte > 0 && byte <= 0x20);
}

export function oddRowFault(
  { ends, offset, addedLineBreak }: Chunk,
  first: number,
  found: number,
  expected: number,
): BadText {
  const position = offset + ends[first] + 1;
  if (addedLineBreak && found < expected) {
    const remedy = 'Download or copy it again, or read the rows before with the mode DROPMALFORMED.';
    return new BadText(
      'TRUNCATED_FILE',
      position,
      `the file is cut off after ${found} of this row's ${expected} fields. ${remedy}`,
    );
  }
  const mode = found < expected ? 'PERMISSIVE, which reads missing fields as null, or DROPMALFORMED' : 'DROPMALFORMED';
  const remedy = `Correct the row, check the options sep, quote and skipRows, or set the option mode to ${mode}.`;
  return new BadText('MALFORMED_RECORD', position, `expected ${expected} fields, but found ${found}. ${remedy}`);
}
