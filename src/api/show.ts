// Draws rows as Spark's `show` does.
import type { Batch } from '../compute/batch.js';
import { type Datum, datumAt } from '../compute/datum.js';
import { formatDatum, formatParts } from '../compute/text/format.js';
import type { Zone } from '../compute/time/zone.js';
import type { DataType } from '../types/data-type.js';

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

/** `batches` may hold one row more than `rows`, to say that there are more. A `truncate` of 0 cuts nothing. */
export function drawTable(
  names: readonly string[],
  batches: readonly Batch[],
  rows: number,
  truncate: number,
  zone: Zone,
): string {
  const cut = (text: string): string => {
    if (truncate <= 0 || text.length <= truncate) return text;
    return truncate < 4 ? text.slice(0, truncate) : `${text.slice(0, truncate - 3)}...`;
  };
  const body = batches.flatMap(({ length, columns }) =>
    Array.from({ length }, (_, row) => columns.map((column) => cut(cellText(datumAt(column, row), column.type, zone)))),
  );
  const cells = [names.map((name) => escaped(name)), ...body.slice(0, rows)];
  const widths = names.map((_, index) => cells.reduce((width, line) => Math.max(width, widthOf(line[index])), 3));
  const padded = (text: string, index: number): string => {
    const padding = ' '.repeat(widths[index] - widthOf(text));
    return truncate > 0 ? padding + text : text + padding;
  };
  const [header, ...lines] = cells.map((line) => `|${line.map(padded).join('|')}|`);
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const footer = body.length > rows ? [`only showing top ${rows} ${rows === 1 ? 'row' : 'rows'}`] : [];
  return [rule, header, rule, ...lines, rule, ...footer].join('\n');
}
