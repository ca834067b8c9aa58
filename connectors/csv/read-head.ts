// Reads what has to be known of a file before it is split: its encoding, its layout and its names.
import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../src/compute/bytes.js';
import { SluiceError } from '../../src/errors.js';
import type { Field } from '../../src/types/data-type.js';
import { BadText } from '../files/bad-rows.js';
import type { FileInfo } from '../files/input-file.js';
import { bytesOf, type OpenedText, openText, textPieces } from '../files/text-file.js';
import { NOT_UTF8 } from './decode-column.js';
import { detectLayout } from './detect-layout.js';
import { CR, type Dialect, LF, unescape } from './dialect.js';
import { type FileHead, uniqueNames } from './header.js';
import { readChunks } from './read-chunks.js';
import type { ReadOptions } from './read-options.js';
import { firstRow } from './row-shapes.js';
import { type Sample, unquoted } from './sample.js';
import { type Chunk, CHUNK_BYTES, MAX_ROW_BYTES } from './scanner.js';

/** The first values of this many files show how a schema's numbers and dates are spelt. */
const SAMPLED_FILES = 100;

/** `undefined` for a file with no rows at all. `index` is its place among the files that have some. */
export async function readHead(
  info: FileInfo,
  index: number,
  options: ReadOptions,
  schema: readonly Field[] | undefined,
): Promise<FileHead | undefined> {
  const opened = await openText(info, options);
  const { file } = opened;
  const { dialect, start, rows, detected } = detectLayout(await sampleOf(opened, options.skipRows), options);
  const visit = (chunk: Chunk): [names: string[], dataStart: number] | undefined => {
    const row = firstRow(chunk);
    if (row < 0) return undefined;
    const bounds = chunk.ends.subarray(chunk.rows[row], chunk.rows[row + 1] + 1);
    if (bounds.length - 1 > options.maxColumns) {
      const problem = `the row has ${bounds.length - 1} fields, more than ${options.maxColumns}. If it should, raise the option maxColumns.`;
      throw new BadText('LIMIT_EXCEEDED', chunk.offset + bounds[0] + 1, problem);
    }
    const names = Array.from(bounds.subarray(1), (end, field) =>
      options.header ? nameIn(chunk, bounds[field] + 1, end, dialect) : '',
    );
    return [names, chunk.offset + bounds[options.header ? bounds.length - 1 : 0] + 1];
  };
  for await (const found of readChunks({ file, start, end: file.size }, dialect, { visit })) {
    if (!found) continue;
    const [names, dataStart] = found;
    // Separators at the end of every line make no columns, unless a schema counts on them.
    const used = Math.max(...rows.map(({ width }) => width));
    if (schema && used > 0 && used <= schema.length && schema.length <= names.length) names.length = schema.length;
    else if (options.header && used > 0) names.length = Math.min(names.length, used);
    const data = schema && index < SAMPLED_FILES ? rows.slice(options.header ? 1 : 0) : [];
    const firstValues = data
      .filter(({ fields, width }) => fields.length >= names.length && width <= names.length)
      .map(({ fields }) => fields.map((field) => unquoted(field, dialect)));
    return {
      ...file,
      index,
      dialect,
      dataStart,
      names: uniqueNames(names),
      detected: [...opened.detected, ...detected],
      firstValues,
    };
  }
  return undefined;
}

/** The text after the lines that are skipped: a whole line at least, if the file has one of a length that is allowed. */
async function sampleOf({ file, sample, whole }: OpenedText, skipRows: number): Promise<Sample> {
  const hasLine = (bytes: Buffer): boolean => bytes.includes(LF) || bytes.includes(CR);
  if (skipRows <= 0 && (whole || hasLine(sample))) return { bytes: sample, offset: file.textStart, whole };
  const kept: Buffer[] = [];
  let [offset, length, toSkip, previous] = [file.textStart, 0, skipRows, 0];
  const result = (isAll: boolean): Sample => ({ bytes: Buffer.concat(kept), offset, whole: isAll });
  try {
    for await (const piece of textPieces({ file, start: offset, end: file.size }, () => CHUNK_BYTES)) {
      const bytes = bytesOf(piece);
      let at = 0;
      for (; toSkip > 0 && at < bytes.length; previous = bytes[at++])
        if (bytes[at] === CR || (bytes[at] === LF && previous !== CR)) toSkip--;
      offset += at;
      length += bytes.length - at;
      kept.push(bytes.subarray(at));
      if (length > MAX_ROW_BYTES || (length > sample.length && hasLine(bytes.subarray(at)))) return result(false);
    }
  } catch (error) {
    // Whoever reads that far meets it again.
    if (error instanceof SluiceError && error.code === 'TRUNCATED_FILE') return result(false);
    throw error;
  }
  return result(true);
}

function nameIn({ bytes, offset }: Chunk, start: number, end: number, dialect: Dialect): string {
  if (!isUtf8(bytes.subarray(start, end)) || bytes.subarray(start, end).includes(0))
    throw new BadText('MALFORMED_RECORD', offset + start, NOT_UTF8);
  while (start < end && bytes[start] === 0x20) start++;
  while (start < end && bytes[end - 1] === 0x20) end--;
  const isQuoted = end - start > 1 && bytes[start] === dialect.quote && bytes[end - 1] === dialect.quote;
  if (!isQuoted) return decodeText(bytes, start, end).trim();
  return decodeText(bytes, start + 1, unescape(bytes, start + 1, end - 1, dialect));
}
