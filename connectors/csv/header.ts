// Reads the first row of each file, and matches the files' fields to the table's columns.
import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../src/compute/bytes.js';
import { errorAt, quoted, SluiceError, suggest } from '../../src/errors.js';
import { type Field, sameName } from '../../src/types/data-type.js';
import { type FileInfo, firstBytes } from '../files/input-file.js';
import { type Dialect, unescape } from './dialect.js';
import { BadText, firstRow, readChunks } from './read-chunks.js';
import type { Chunk } from './scanner.js';
import type { TextFile } from './text-stream.js';

export interface FileHead extends TextFile {
  /** Where its first row of data starts. */
  readonly dataStart: number;
  /** From the header, or else `_c0`, `_c1` and so on. */
  readonly names: readonly string[];
}

/** How files start that are not UTF-8 text. */
const OTHER_CONTENT: readonly (readonly [hex: string, problem: string])[] = [
  ['fffe', 'the text is UTF-16. Save it as UTF-8.'],
  ['feff', 'the text is UTF-16. Save it as UTF-8.'],
  ['5041523115', 'this is a Parquet file. Read it as that.'],
  ['504b0304', 'this is a ZIP archive or a spreadsheet. Unpack it, or save it as CSV.'],
  ['28b52ffd', 'the file is compressed with ZSTD. Unpack it, or use gzip.'],
];

export const NOT_UTF8 = 'the text is not valid UTF-8. Save the file as UTF-8.';

/** `undefined` for a file with no rows at all. */
export async function readHead(info: FileInfo, dialect: Dialect, header: boolean): Promise<FileHead | undefined> {
  const gzipped = firstBytes(info, 2).toString('hex') === '1f8b' || info.path.toLowerCase().endsWith('.gz');
  const file = { ...info, gzipped };
  const readFirstRow = (chunk: Chunk): FileHead | undefined => {
    const row = firstRow(chunk);
    if (row < 0) return undefined;
    const bounds = chunk.ends.subarray(chunk.rows[row], chunk.rows[row + 1] + 1);
    const names = Array.from(bounds.subarray(1), (end, index) =>
      header ? nameIn(chunk, bounds[index] + 1, end, dialect) : '',
    );
    return { ...file, names: uniqueNames(names), dataStart: chunk.offset + bounds[header ? bounds.length - 1 : 0] + 1 };
  };
  for await (const head of readChunks(
    { file, start: await textStart(file, dialect), end: file.size },
    dialect,
    readFirstRow,
  )) {
    if (head) return head;
  }
  return undefined;
}

/** Past the byte-order mark, if there is one. */
async function textStart(file: TextFile, dialect: Dialect): Promise<number> {
  const hexOf = ({ bytes }: Chunk): string => Buffer.from(bytes.subarray(0, 5)).toString('hex');
  for await (const start of readChunks({ file, start: 0, end: Math.min(file.size, 5) }, dialect, hexOf)) {
    const other = OTHER_CONTENT.find(([hex]) => start.startsWith(hex));
    if (other) throw errorAt('UNSUPPORTED_FEATURE', { file: file.path }, other[1]);
    return start.startsWith('efbbbf') ? 3 : 0;
  }
  return 0;
}

function nameIn({ bytes, offset }: Chunk, start: number, end: number, dialect: Dialect): string {
  if (!isUtf8(bytes.subarray(start, end)) || bytes.subarray(start, end).includes(0))
    throw new BadText('MALFORMED_RECORD', offset + start, NOT_UTF8);
  if (bytes[start] !== dialect.quote) return decodeText(bytes, start, end).trim();
  return decodeText(bytes, start + 1, unescape(bytes, start + 1, end - 1, dialect));
}

/** As in Spark, an empty name becomes `_c` and its position, and a repeated one gets its position added. */
function uniqueNames(names: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  return names.map((name, index) => {
    if (name !== '' && counts.get(name.toLowerCase()) === 1) return name;
    let unique = `${name || '_c'}${index}`;
    while (counts.has(unique.toLowerCase())) unique += '_';
    counts.set(unique.toLowerCase(), 1);
    return unique;
  });
}

/** Every name that any file has, in order of first appearance. */
export function allNames(heads: readonly FileHead[]): string[] {
  const names = new Map<string, string>();
  for (const name of heads.flatMap((head) => head.names))
    if (!names.has(name.toLowerCase())) names.set(name.toLowerCase(), name);
  return [...names.values()];
}

/** A file that shares no name with the others has most likely lost its header, and its rows would all be null. */
export function checkHeaders(heads: readonly FileHead[], names: readonly string[]): void {
  const stranger = heads.find((head) => fieldsByName(head, names).every((field) => field < 0));
  if (!stranger) return;
  const problem = `its header has none of the expected columns, such as ${quoted(names[0])}. Give it a header, or read it apart.`;
  throw errorAt('SCHEMA_CONFLICT', { file: stranger.path, line: 1 }, problem);
}

/** For each column, its field in this file, or -1. */
export function fieldsByName({ names }: FileHead, columns: readonly string[]): number[] {
  const positions = new Map(names.map((name, index) => [name.toLowerCase(), index]));
  return columns.map((name) => positions.get(name.toLowerCase()) ?? -1);
}

/**
 * The names under which a given schema's columns are found in the files. If the headers have all its names, those are
 * used, in any order. Otherwise it renames the columns by position, which is refused wherever it looks like a mistake.
 */
export function namesForSchema(
  fields: readonly Field[],
  heads: readonly FileHead[],
  header: boolean,
): readonly string[] {
  const present = allNames(heads);
  const missing = fields.find(({ name }) => !present.some((other) => sameName(name, other)));
  if (heads.length === 0 || (header && !missing)) return fields.map(({ name }) => name);
  const moved = fields.some(({ name }, index) => present.some((other, at) => at !== index && sameName(name, other)));
  const odd = heads.find(({ names }) => names.length !== fields.length || present.length !== fields.length);
  if (!odd && !(header && moved)) return present;
  const file = (odd ?? heads[0]).path;
  if (!header || !missing) {
    throw errorAt(
      'SCHEMA_CONFLICT',
      { file },
      `the file has ${odd?.names.length ?? 0} columns, but the schema has ${fields.length}.`,
    );
  }
  const problem = `The schema's column ${quoted(missing.name)} is not in the header of ${file}.`;
  throw new SluiceError('UNRESOLVED_COLUMN', `${problem} ${suggest(missing.name, present)}`, {
    place: { file, column: missing.name },
  });
}
