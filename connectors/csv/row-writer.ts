import type { Batch, Vector } from '../../src/compute/batch.js';
import { isValid } from '../../src/compute/bitmap.js';
import { ByteBuffer, decodeText, encodeText, sameBytes, type Span } from '../../src/compute/bytes.js';
import { calling } from '../../src/compute/codegen/kernels.js';
import type { Scalar } from '../../src/compute/datum.js';
import { compileUnary } from '../../src/compute/evaluate.js';
import type { Exact } from '../../src/compute/exact.js';
import { type Formatter, formatterFor, isoFormatterFor } from '../../src/compute/text/format.js';
import { SECONDS_PER_DAY } from '../../src/compute/time/calendar.js';
import { patternWriter } from '../../src/compute/time/patterns/writer.js';
import { microsOf, UTC, type Zone } from '../../src/compute/time/zone.js';
import { quoted, SluiceError } from '../../src/errors.js';
import { type DataType, type Field, sqlName, STRING } from '../../src/types/data-type.js';
import { CR, type Dialect, LF, SEPARATORS } from './dialect.js';

/** What to do with each type that CSV cannot hold. */
const REMEDIES: Readonly<Partial<Record<DataType['kind'], string>>> = {
  binary: 'Use Parquet or JSON.',
  interval: 'Cast it to STRING or to a number, or use JSON.',
  struct: 'Select its fields, or use Parquet or JSON.',
  array: 'Explode it, convert it with to_json, or use JSON.',
  map: 'Explode it, convert it with to_json, or use JSON.',
};

export function refuseNonText(fields: readonly Field[]): void {
  for (const { name, type } of fields) {
    const remedy = REMEDIES[type.kind];
    if (remedy === undefined) continue;
    throw new SluiceError(
      'UNSUPPORTED_FEATURE',
      `CSV cannot hold the ${sqlName(type)} column ${quoted(name)}. ${remedy}`,
      { place: { column: name } },
    );
  }
}

/** What only files are written with. */
export interface FileStyle {
  readonly dateFormat: string;
  readonly timestampFormat: string;
  readonly escapeFormulas: boolean;
  /** Whether the rows are names, which a reader trims unless they are in quotes. */
  readonly isHeader?: boolean;
}

const FORMULA_STARTS = encodeText('=+-@\t\r\n');
const [APOSTROPHE, EQUALS] = [0x27, 0x3d];

function patternFormatter({ kind }: DataType, style: FileStyle, zone: Zone): Formatter | undefined {
  const pattern = kind === 'date' ? style.dateFormat : kind.startsWith('timestamp') ? style.timestampFormat : '';
  if (pattern === '') return undefined;
  const write = patternWriter(pattern, kind === 'timestamp' ? zone : UTC);
  return (value, out) => {
    const text = write(kind === 'date' ? microsOf(Number(value) * SECONDS_PER_DAY) : (value as Exact));
    out.append(text.bytes, text.start, text.end);
  };
}

/** A spreadsheet takes a cell that starts with an apostrophe for text. */
function withoutFormulas(): (column: Vector) => Vector {
  const guarded = new ByteBuffer();
  const guard = (value: Scalar): Scalar => {
    const { bytes, start, end } = value as Span;
    let first = start;
    while (first < end && bytes[first] === 0x20) first++;
    if (first === end || !FORMULA_STARTS.includes(bytes[first])) return value;
    guarded.clear().appendByte(APOSTROPHE);
    guarded.append(bytes, start, end);
    return guarded;
  };
  return compileUnary(STRING, STRING, calling(guard));
}

function textColumn(
  { name, type }: Field,
  { nullValue }: Dialect,
  zone: Zone,
  style?: FileStyle,
): (column: Vector) => Vector {
  if (type.kind === 'string') return style?.escapeFormulas ? withoutFormulas() : (column) => column;
  const format =
    (style && patternFormatter(type, style, zone)) ?? isoFormatterFor(type, zone) ?? formatterFor(type, zone);
  const text = new ByteBuffer();
  const nullText = encodeText(nullValue);
  const toText = (value: Scalar): Scalar => {
    format(value, text.clear());
    // Quotes set only strings apart from null.
    if (text.end !== nullText.length || !sameBytes(text.bytes, 0, nullText, 0, text.end)) return text;
    throw new SluiceError(
      'INVALID_OPTION',
      `The column ${quoted(name)} holds ${nullValue}, which would be read back as null. Choose another nullValue.`,
      { place: { column: name } },
    );
  };
  return compileUnary(type, STRING, calling(toText));
}

/** Writes rows as text. */
export class RowWriter {
  private readonly toText: readonly ((column: Vector) => Vector)[];
  private readonly nullText: Uint8Array;
  private readonly needsQuotes = new Uint8Array(256);

  constructor(
    fields: readonly Field[],
    private readonly dialect: Dialect,
    zone: Zone,
    private readonly style?: FileStyle,
  ) {
    this.toText = fields.map((field) => textColumn(field, dialect, zone, style));
    this.nullText = encodeText(dialect.nullValue);
    for (const byte of [dialect.separator, dialect.quote, CR, LF]) this.needsQuotes[byte] = 1;
    // Unquoted, these could lead a reader to detect another separator or encoding, or a byte-order mark.
    if (!style) return;
    this.needsQuotes.fill(1, 0, 0x20);
    for (const byte of [...SEPARATORS, 0xef]) this.needsQuotes[byte] = 1;
  }

  /** Calls `endRow` after each row. */
  write(batch: Batch, out: ByteBuffer, endRow: (row: number) => void): void {
    const columns = batch.columns.map((column, index) => this.toText[index](column));
    for (let row = 0; row < batch.length; row++) {
      for (let index = 0; index < columns.length; index++) {
        const { validity, values, offsets } = columns[index];
        if (index > 0) out.appendByte(this.dialect.separator);
        if (offsets && isValid(validity, row))
          this.writeField(values as Uint8Array, offsets[row], offsets[row + 1], out);
        else out.append(this.nullText);
      }
      endRow(row);
    }
  }

  /** A name that would be trimmed, or text like a `sep=` line. */
  private looksLikeLayout(bytes: Uint8Array, start: number, end: number): boolean {
    if (!this.style || !(this.style.isHeader === true || (end - start > 3 && bytes[start + 3] === EQUALS)))
      return false;
    const text = decodeText(bytes, start, end);
    return text !== text.trim() || /^sep=/i.test(text);
  }

  /** Quotes keep the empty string, and text that looks like `nullValue`, apart from null. */
  private writeField(bytes: Uint8Array, start: number, end: number, out: ByteBuffer): void {
    const { nullText, needsQuotes } = this;
    out.reserve(2 * (end - start) + 2);
    const target = out.bytes;
    let special = 0;
    for (let from = start, to = out.end; from < end; from++) special |= needsQuotes[(target[to++] = bytes[from])];
    const looksNull =
      start === end || (end - start === nullText.length && sameBytes(bytes, start, nullText, 0, end - start));
    if (special === 0 && !looksNull && !this.looksLikeLayout(bytes, start, end)) {
      out.end += end - start;
      return;
    }
    const { quote, escape } = this.dialect;
    target[out.end++] = quote;
    for (let from = start; from < end; from++) {
      if (bytes[from] === quote || bytes[from] === escape) target[out.end++] = escape;
      target[out.end++] = bytes[from];
    }
    target[out.end++] = quote;
  }
}
