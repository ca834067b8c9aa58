// Draws rows as Spark's `show` does.
import { checkCount, checkOptions, isPlainObject } from '../arguments.js';
import type { Batch } from '../compute/batch.js';
import { type Datum, datumAt } from '../compute/datum.js';
import { formatDatum, formatParts } from '../compute/text/format.js';
import type { Zone } from '../compute/time/zone.js';
import type { DataType } from '../types/data-type.js';

export interface ShowOptions {
  /** The most characters of a value: 20 if it is true, which is the default, and all if it is false. */
  truncate?: boolean | number;
  /** Gives each value a line of its own. */
  vertical?: boolean;
}

/** A `truncate` of 0 cuts nothing. */
interface Layout {
  readonly rows: number;
  readonly truncate: number;
  readonly vertical: boolean;
}

/** @internal The arguments of `show`, in PySpark's order or with the last ones by name. */
export function readLayout(given: readonly unknown[]): Layout {
  const last = given.at(-1);
  const [[rows = 20, ...others], options] = isPlainObject(last) ? [given.slice(0, -1), last] : [given, {}];
  const { truncate = others[0] ?? true, vertical = others[1] } = checkOptions<Record<string, unknown>>(
    'show',
    options,
    ['truncate', 'vertical'],
  );
  return {
    rows: checkCount('The number of rows', rows, 0),
    truncate: typeof truncate === 'boolean' ? 20 * Number(truncate) : checkCount('truncate', truncate, 0),
    vertical: Boolean(vertical),
  };
}

const ESCAPES: Readonly<Record<string, string>> = {
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\f': 'f',
  '\b': 'b',
  '\v': 'v',
  '\x07': 'a',
};
const FULL_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;

/** Control characters would break the table, or be obeyed by the terminal. */
function escaped(text: string): string {
  return text.replace(
    /\p{Cc}/gu,
    (char) => `\\${ESCAPES[char] ?? `u${char.charCodeAt(0).toString(16).padStart(4, '0')}`}`,
  );
}

function cellText(datum: Datum, type: DataType, zone: Zone): string {
  if (Array.isArray(datum)) return formatParts(datum, type, (part, inner) => cellText(part, inner, zone));
  if (!(datum instanceof Uint8Array)) return escaped(formatDatum(datum, type, zone));
  return `[${Array.from(datum, (byte) => byte.toString(16).toUpperCase().padStart(2, '0')).join(' ')}]`;
}

const widthOf = (text: string): number => text.length + (text.match(FULL_WIDTH)?.length ?? 0);

const padding = (text: string, width: number): string => ' '.repeat(width - widthOf(text));
const widest = (texts: readonly string[]): number => texts.reduce((most, text) => Math.max(most, widthOf(text)), 3);

type Cells = readonly (readonly string[])[];

function asTable(header: readonly string[], body: Cells, alignsRight: boolean): string[] {
  const widths = header.map((name, index) => widest([name, ...body.map((line) => line[index])]));
  const padded = (text: string, index: number): string =>
    alignsRight ? padding(text, widths[index]) + text : text + padding(text, widths[index]);
  const draw = (line: readonly string[]): string => `|${line.map(padded).join('|')}|`;
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  return [rule, draw(header), rule, ...body.map(draw), rule];
}

function asRecords(header: readonly string[], body: Cells): string[] {
  if (body.length === 0) return ['(0 rows)'];
  const [left, right] = [widest(header), widest(body.flat())];
  return body.flatMap((line, number) => [
    `-RECORD ${number}`.padEnd(left + right + 5, '-'),
    ...header.map((name, index) => ` ${name}${padding(name, left)} | ${line[index]}${padding(line[index], right)} `),
  ]);
}

/** @internal `batches` may hold one row more than `rows`, to say that there are more. */
export function drawRows(
  names: readonly string[],
  batches: readonly Batch[],
  { rows, truncate, vertical }: Layout,
  zone: Zone,
): string {
  const cut = (text: string): string => {
    if (truncate === 0 || text.length <= truncate) return text;
    return truncate < 4 ? text.slice(0, truncate) : `${text.slice(0, truncate - 3)}...`;
  };
  const all = batches.flatMap(({ length, columns }) =>
    Array.from({ length }, (_, row) => columns.map((column) => cut(cellText(datumAt(column, row), column.type, zone)))),
  );
  const [header, body] = [names.map(escaped), all.slice(0, rows)];
  const footer = all.length > rows ? [`only showing top ${rows} ${rows === 1 ? 'row' : 'rows'}`] : [];
  return [...(vertical ? asRecords(header, body) : asTable(header, body, truncate > 0)), ...footer].join('\n');
}
