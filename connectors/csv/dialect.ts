import { SluiceError } from '../../src/errors.js';
import { flag, type Option, text } from '../../src/options.js';

export const LF = 0x0a;
export const CR = 0x0d;
export const [COMMA, SEMICOLON, TAB] = [0x2c, 0x3b, 0x09];
/** Those that are detected. The last is a bar. */
export const SEPARATORS: readonly number[] = [COMMA, SEMICOLON, TAB, 0x7c];

/** The bytes that give CSV text its structure. */
export interface Dialect {
  readonly separator: number;
  readonly quote: number;
  readonly escape: number;
  readonly nullValue: string;
  /** Whether spaces at the start of a field are padding. */
  readonly trimsStart?: boolean;
}

const SAME_AS_QUOTE = 0;

export function character(fallback: number, alias?: string): Option<number> {
  const parse = (given: string): number | undefined => {
    const char = given === '\\t' ? '\t' : given;
    const code = char.charCodeAt(0);
    return char.length === 1 && code > 0 && code < 0x80 && code !== LF && code !== CR ? code : undefined;
  };
  return { fallback, alias, expected: 'one ASCII character', parse };
}

/** The options of both reading and writing. */
export const CSV_OPTIONS = {
  header: flag(false),
  sep: character(COMMA, 'delimiter'),
  quote: character(0x22),
  escape: character(SAME_AS_QUOTE),
  nullValue: text(''),
  dateFormat: text(''),
  timestampFormat: text(''),
};

export function dialectOf({
  sep,
  quote,
  escape,
  nullValue,
}: {
  sep: number;
  quote: number;
  escape: number;
  nullValue: string;
}): Dialect {
  if (sep === quote || sep === escape)
    throw new SluiceError('INVALID_OPTION', 'The csv option sep must differ from quote and escape.');
  return { separator: sep, quote, escape: escape === SAME_AS_QUOTE ? quote : escape, nullValue };
}

/** Removes the escapes from the text between a field's quotes, in place, and gives its new end. */
export function unescape(bytes: Uint8Array, start: number, end: number, { quote, escape }: Dialect): number {
  let to = start;
  for (let from = start; from < end; from++) {
    if (bytes[from] === escape && from + 1 < end && (bytes[from + 1] === quote || bytes[from + 1] === escape)) from++;
    bytes[to++] = bytes[from];
  }
  return to;
}
