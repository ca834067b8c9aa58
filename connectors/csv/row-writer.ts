import type { Batch, Vector } from '../../src/compute/batch.js';
import { isValid } from '../../src/compute/bitmap.js';
import { ByteBuffer, encodeText, sameBytes } from '../../src/compute/bytes.js';
import { calling } from '../../src/compute/codegen/kernels.js';
import type { Scalar } from '../../src/compute/datum.js';
import { compileUnary } from '../../src/compute/evaluate.js';
import { formatterFor, isoFormatterFor } from '../../src/compute/text/format.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { quoted, SluiceError } from '../../src/errors.js';
import { type DataType, type Field, sqlName, STRING } from '../../src/types/data-type.js';
import { CR, type Dialect, LF } from './dialect.js';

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

function textColumn({ name, type }: Field, { nullValue }: Dialect, zone: Zone): (column: Vector) => Vector {
  if (type.kind === 'string') return (column) => column;
  const [format, text] = [isoFormatterFor(type, zone) ?? formatterFor(type, zone), new ByteBuffer()];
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
  ) {
    this.toText = fields.map((field) => textColumn(field, dialect, zone));
    this.nullText = encodeText(dialect.nullValue);
    for (const byte of [dialect.separator, dialect.quote, CR, LF]) this.needsQuotes[byte] = 1;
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

  /** Quotes keep the empty string, and text that looks like `nullValue`, apart from null. */
  private writeField(bytes: Uint8Array, start: number, end: number, out: ByteBuffer): void {
    const { nullText, needsQuotes } = this;
    out.reserve(2 * (end - start) + 2);
    const target = out.bytes;
    let special = 0;
    for (let from = start, to = out.end; from < end; from++) special |= needsQuotes[(target[to++] = bytes[from])];
    const looksNull =
      start === end || (end - start === nullText.length && sameBytes(bytes, start, nullText, 0, end - start));
    if (special === 0 && !looksNull) {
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
