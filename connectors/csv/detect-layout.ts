// Finds a file's separator, and where its table starts.
import { quoted } from '../../src/errors.js';
import { COMMA, type Dialect, dialectOf, SEMICOLON, SEPARATORS, TAB } from './dialect.js';
import { DETECT, type ReadOptions } from './read-options.js';
import { type Sample, type SampleRow, sampleRows, type SampleRows, unquoted } from './sample.js';

export interface Layout {
  readonly dialect: Dialect;
  /** Where the header, or else the first row, starts. */
  readonly start: number;
  /** The first rows from there. */
  readonly rows: readonly SampleRow[];
  readonly detected: readonly string[];
}

interface Candidate extends SampleRows {
  readonly dialect: Dialect;
  readonly titleRows: number;
  /** From 0 to 1: how well this separator makes a table. */
  readonly score: number;
}

const MAX_ROWS = 200;
const MAX_FIELDS = 2000;
const MAX_TITLE_ROWS = 20;
/** Unless the first row is a header that has it, a separator must do better than this to be preferred to a single column. */
const SINGLE_COLUMN_SCORE = 0.7;

/** In quotes it could be the value of a single column, so the next line must then use the separator. */
const SEP_LINE = /^(?:sep=([\t -~])[,;\t]*|"sep=([,;\t|])"(?=[\r\n]+(?:"[^"]*"|[^"\r\n]*)\2))(?:\r\n?|\n)/i;

export function detectLayout(whole: Sample, options: ReadOptions): Layout {
  const line = SEP_LINE.exec(whole.bytes.toString('latin1', 0, 256));
  const skipped = options.skipRows > 0 ? 0 : (line?.[0].length ?? 0);
  const sample = { ...whole, bytes: whole.bytes.subarray(skipped), offset: whole.offset + skipped };
  const stated = options.sep === DETECT && line && skipped > 0 ? (line.at(1) ?? line[2]).charCodeAt(0) : options.sep;
  const possible = SEPARATORS.filter((sep) => sep !== options.quote && sep !== options.escape).filter(
    (sep, index) => index === 0 || sample.bytes.includes(sep),
  );
  const likeliest = (stated === DETECT ? possible : [stated])
    .map((sep) => withPadding(sample, dialectOf({ ...options, sep }), options))
    .reduce((a, b) => (b.score > a.score || (b.score === a.score && b.score > 0 && winsTie(b, a)) ? b : a));
  const isOneColumn = stated === DETECT && options.header && isColumnOfDecimals(likeliest);
  const best = isOneColumn ? withPadding(sample, dialectOf({ ...options, sep: SEMICOLON }), options) : likeliest;
  const { dialect, rows, titleRows } = best;
  const detected: string[] = [];
  if (isOneColumn) detected.push('a single column (option sep)');
  else if (options.sep === DETECT && dialect.separator !== COMMA)
    detected.push(`the separator ${quoted(String.fromCharCode(dialect.separator))} (option sep)`);
  if (titleRows > 0) detected.push(`a title above the header, ${quoted(rows[0].fields[0])} (option skipRows)`);
  if (best.hasEmptyRows && !options.skipEmptyRows)
    detected.push('rows of only separators, which are read as nulls (option skipEmptyRows)');
  if (
    options.ignoreLeadingWhiteSpace === null &&
    (dialect.trimsStart || (rows.at(-1)?.isSpaced && rows[0].width > 1))
  ) {
    const outcome = dialect.trimsStart ? 'are dropped' : 'text keeps';
    detected.push(`spaces after separators, which ${outcome} (option ignoreLeadingWhiteSpace)`);
  }
  const number = options.header && rows.at(titleRows)?.fields.find((field, index) => !isName(field, index, dialect));
  if (number) detected.push(`${quoted(number)} as a name in the header, which may be a row of data (option header)`);
  const start = options.header && rows.length > 0 ? rows[titleRows].start : sample.offset;
  return { dialect, start, rows: rows.slice(titleRows), detected };
}

/** Spaces are padding if the header and every row have one after each separator. A writer would quote such a name. */
function withPadding(sample: Sample, dialect: Dialect, options: ReadOptions): Candidate {
  const given = options.ignoreLeadingWhiteSpace;
  const plain = candidate(sample, { ...dialect, trimsStart: given === true }, options);
  if (given !== null || !options.header || !plain.rows.some(({ isSpaced }) => isSpaced)) return plain;
  const trimmed = candidate(sample, { ...dialect, trimsStart: true }, options);
  const table = trimmed.rows.slice(trimmed.titleRows);
  const isPadded = table.length > 1 && table[0].isSpaced && table.every(({ isSpaced }) => isSpaced !== false);
  return isPadded && !trimmed.malformed ? trimmed : plain;
}

/** With one column, a spreadsheet that writes decimal commas has no semicolon to show it. */
function isColumnOfDecimals({ dialect, rows, titleRows }: Candidate): boolean {
  if (dialect.separator !== COMMA || titleRows > 0 || rows.at(0)?.fields.length !== 1) return false;
  const values = rows.slice(1).map(({ fields }) => fields.join());
  return values.every((value) => /^-?[\d.]+(,\d+)?$/.test(value)) && values.some((value) => /,\d\d/.test(value));
}

function candidate(sample: Sample, dialect: Dialect, { header, skipRows }: ReadOptions): Candidate {
  const found = sampleRows(sample, dialect, MAX_ROWS, MAX_FIELDS);
  const titleRows = header && skipRows === DETECT ? countTitleRows(found.rows, dialect) : 0;
  const table = found.rows.slice(titleRows);
  const share =
    table.filter((row) => fits(row, table[0]) && !cutsQuotes(row, dialect)).length /
    (table.length + (found.malformed ? 1 : 0));
  const single = dialect.separator === COMMA && !header ? SINGLE_COLUMN_SCORE * share : 0;
  const isChance = titleRows > 0 && dialect.separator !== COMMA && share <= SINGLE_COLUMN_SCORE;
  const score = table.length === 0 || isChance ? 0 : table[0].fields.length > 1 ? share : single;
  return { ...found, dialect, titleRows, score };
}

function fits(row: SampleRow, first: SampleRow): boolean {
  return row.fields.length >= first.width && row.width <= first.fields.length;
}

/** Whether a field holds what another separator would take for an opening quote. */
function cutsQuotes({ fields }: SampleRow, { quote }: Dialect): boolean {
  return fields.some((field) => SEPARATORS.includes(field.charCodeAt(field.indexOf(String.fromCharCode(quote)) - 1)));
}

/** Values hardly ever hold tabs. They do hold commas: between digits, and before a space. */
function winsTie(later: Candidate, earlier: Candidate): boolean {
  if (later.titleRows !== earlier.titleRows) return later.titleRows < earlier.titleRows;
  if (later.dialect.separator === TAB) return true;
  const isValue = (field: string): boolean =>
    !/,(?! )/.test(field) || /^[+-]?[\d. ]+,\d+$/.test(unquoted(field, later.dialect));
  return (
    earlier.dialect.separator === COMMA &&
    later.rows.slice(later.titleRows + 1).every(({ fields }) => fields.every(isValue)) &&
    later.rows.length > 1
  );
}

function isNumeric(field: string, dialect: Dialect): boolean {
  return /^[+-]?[.,]?\d[\d.,:/ T-]*$/.test(unquoted(field, dialect));
}

/** Years head the columns of many tables. */
function isName(field: string, index: number, dialect: Dialect): boolean {
  return !isNumeric(field, dialect) || (index > 0 && /^"?(19|20)\d\d"?$/.test(field));
}

/**
 * A title fills little of the width of a header that follows it. Since a header over bad rows can look the same, there
 * must be one more sign: a blank row between them, numbers under the header, or a title of several words.
 */
function countTitleRows(rows: readonly SampleRow[], dialect: Dialect): number {
  const isComment = ({ fields }: SampleRow): boolean => fields[0].startsWith('#');
  const filled = ({ fields }: SampleRow): number => fields.filter((field) => field !== '').length;
  for (let top = 1; top < Math.min(rows.length - 1, MAX_TITLE_ROWS + 1); top++) {
    const [title, header, next] = [rows.slice(0, top), rows[top], rows[top + 1]];
    const hasNumbers = next.fields.some((field) => isNumeric(field, dialect));
    const widest = header.followsBlank && hasNumbers ? filled(header) - 1 : filled(header) / 2;
    // The commas of a sentence or a comment make no cells, unless they make as many as the header has.
    const widthOf = (row: SampleRow): number =>
      ((row.isSpaced === true && !header.isSpaced) || isComment(row)) && !fits(next, row) ? 1 : row.width;
    if (!title.every((row) => row.fields[0] !== '' && widthOf(row) <= widest)) continue;
    if (isComment(header) && isComment(title[0]) && (isComment(next) || !fits(next, header))) continue;
    if (!fits(next, header) || !header.fields.every((field, index) => isName(field, index, dialect))) return 0;
    const isSetApart = header.followsBlank && (top > 1 || widthOf(title[0]) === 1);
    const isPhrase = (header.width > 2 || !header.isSpaced) && /^#|\s/.test(title[0].fields.join(' '));
    return isSetApart || hasNumbers || (isPhrase && widthOf(title[0]) === 1) ? top : 0;
  }
  return 0;
}
