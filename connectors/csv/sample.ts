// The first rows of a file as text, from which its layout and the spelling of its values are detected.
import type { Dialect } from './dialect.js';
import { type Chunk, Scanner } from './scanner.js';

/** Some of a file's text that starts at the start of a line. */
export interface Sample {
  readonly bytes: Buffer;
  readonly offset: number;
  /** Whether it reaches the end of the file. */
  readonly whole: boolean;
}

export interface SampleRow {
  readonly start: number;
  /** As they are written, with their quotes but without the spaces around them. */
  readonly fields: readonly string[];
  /** The number of fields up to the last that is not empty. */
  readonly width: number;
  readonly followsBlank: boolean;
  /** Whether a space follows each separator that no quote follows. `undefined` if no value shows it. */
  readonly isSpaced: boolean | undefined;
}

export interface SampleRows {
  /** Those that have a value. */
  readonly rows: readonly SampleRow[];
  /** Whether a misplaced quote ended them. */
  readonly malformed: boolean;
  /** Whether a row of nothing but separators comes after the first. */
  readonly hasEmptyRows: boolean;
}

/** It stops after `maxRows` rows, or the row that has field number `maxFields`, but not before its third. */
export function sampleRows(sample: Sample, dialect: Dialect, maxRows: number, maxFields: number): SampleRows {
  const { bytes, offset, whole } = sample;
  const scanner = new Scanner(dialect, offset);
  const rows: SampleRow[] = [];
  let [fieldCount, followsBlank, hasEmptyRows] = [0, false, false];
  const isFull = (): boolean => rows.length >= maxRows || (fieldCount >= maxFields && rows.length > 2);
  const add = (chunk: Chunk): void => {
    const textAt = (index: number): string =>
      bytes.toString(
        'utf8',
        chunk.offset - offset + chunk.ends[index] + 1,
        chunk.offset - offset + chunk.ends[index + 1],
      );
    for (let row = 0; row < chunk.rowCount && !isFull(); row++) {
      const [first, start] = [chunk.rows[row], chunk.offset + chunk.ends[chunk.rows[row]] + 1];
      const written = Array.from({ length: chunk.rows[row + 1] - first }, (_, field) => textAt(first + field));
      const fields = written.map((field) => field.trim());
      const width = fields.findLastIndex((field) => field !== '') + 1;
      const bare = written.slice(1).filter((field) => field !== '' && field.charCodeAt(0) !== dialect.quote);
      const isSpaced = width > 1 && bare.length > 0 ? bare.every((field) => field.startsWith(' ')) : undefined;
      if (width > 0) rows.push({ start, fields, width, followsBlank, isSpaced });
      // The scanner sees a blank row inside every CRLF.
      followsBlank =
        width === 0 && (followsBlank || bytes.toString('latin1', start - offset - 1, start - offset + 1) !== '\r\n');
      hasEmptyRows ||= width === 0 && fields.length > 1 && rows.length > 0;
      fieldCount += fields.length;
    }
  };
  const chunk = scanner.next(bytes.length, (target) => target.set(bytes));
  add(chunk);
  const malformed = chunk.malformedAt >= 0 && !isFull();
  if (whole && chunk.malformedAt < 0) add(scanner.finish());
  return { rows, malformed, hasEmptyRows };
}

export function unquoted(field: string, { quote }: Dialect): string {
  return field.charCodeAt(0) === quote ? field.slice(1, -1) : field;
}
