// The names of partition folders, `column=value`, as Hive and Spark spell them.
import { quoted } from '../../src/errors.js';
import { sameName } from '../../src/types/data-type.js';

const NULL_VALUE = '__HIVE_DEFAULT_PARTITION__';
const SPECIAL = `"#%'*/:=?\\\x7f{[]^${process.platform === 'win32' ? ' <>|' : ''}`;

export interface FolderName {
  readonly column: string;
  readonly text: string | null;
}

function escaped(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

function escape(text: string): string {
  return text.replace(/[^\w-]/g, (character) =>
    character < ' ' || SPECIAL.includes(character) ? escaped(character) : character,
  );
}

/** Spark writes each escape for one ASCII character; DuckDB and PyArrow also write the bytes of UTF-8 in this way. */
function unescape(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return Buffer.from(run.replaceAll('%', ''), 'hex').toString('latin1');
    }
  });
}

/** Beyond Spark's escapes: a first dot, which would hide the folder, and text that would be read as null. */
export function formatFolderName({ column, text }: FolderName): string {
  const value = text === null ? NULL_VALUE : text === NULL_VALUE ? text.replace('_', escaped) : escape(text);
  return `${escape(column).replace(/^\./, escaped)}=${value}`;
}

/** `undefined` for the name of an ordinary folder. */
export function parseFolderName(name: string): FolderName | undefined {
  const equals = name.indexOf('=');
  if (equals < 1) return undefined;
  const value = name.slice(equals + 1);
  return { column: unescape(name.slice(0, equals)), text: value === NULL_VALUE ? null : unescape(value) };
}

/** For messages. */
export function describeColumns(columns: readonly string[]): string {
  return columns.length === 0 ? 'no column' : columns.map(quoted).join(', ');
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, index) => sameName(name, b[index]));
}
