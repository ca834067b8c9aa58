import type { Batch, Vector } from '../../src/compute/batch.js';
import { isValid } from '../../src/compute/bitmap.js';
import { ByteBuffer, encodeText, sameBytes } from '../../src/compute/bytes.js';
import { calling } from '../../src/compute/codegen/formula.js';
import { type Scalar, vectorOf } from '../../src/compute/datum.js';
import { compileUnary } from '../../src/compute/evaluate.js';
import { formatterFor, isoFormatterFor } from '../../src/compute/text/format.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { quoted, SluiceError } from '../../src/errors.js';
import type { Sink } from '../../src/plan/connector.js';
import { sessionZone } from '../../src/settings.js';
import { type DataType, STRING } from '../../src/types/data-type.js';
import { loadCodec } from '../codecs.js';
import { fileSink } from '../files/file-sink.js';
import { choice, parseOptions } from '../options.js';
import { CR, CSV_OPTIONS, type Dialect, dialectOf, LF } from './dialect.js';

const WRITE_OPTIONS = { ...CSV_OPTIONS, compression: choice('none', 'uncompressed', 'gzip') };
/** Each flush of a gzipped file is a gzip member of its own, which every reader joins up. */
const FLUSH_BYTES = 1 << 20;

interface Config {
  readonly dialect: Dialect;
  readonly header: boolean;
  readonly gzipped: boolean;
}

export const csvSink: Sink = fileSink<Config>({
  configure(given, fields) {
    const options = parseOptions('csv', given, WRITE_OPTIONS);
    const binary = fields.find(({ type }) => type.kind === 'binary');
    if (binary)
      throw new SluiceError(
        'UNSUPPORTED_FEATURE',
        `CSV cannot hold the BINARY column ${quoted(binary.name)}. Write Parquet.`,
      );
    return { dialect: dialectOf(options), header: options.header, gzipped: options.compression === 'gzip' };
  },

  extension: ({ gzipped }) => (gzipped ? '.csv.gz' : '.csv'),

  async encoder(file, fields, { dialect, header, gzipped }, settings) {
    const codec = await loadCodec(gzipped ? 'gzip' : 'none');
    const toText = fields.map(({ type }) => textColumn(type, sessionZone(settings)));
    const rows = new RowWriter(dialect);
    const flush = (): void => {
      file.write(codec.compress(rows.out.view()));
      rows.out.clear();
    };
    if (header) rows.write({ length: 1, columns: fields.map(({ name }) => vectorOf(STRING, [name])) });
    return {
      write({ length, columns }) {
        rows.write({ length, columns: columns.map((column, index) => toText[index](column)) });
        if (rows.out.end >= FLUSH_BYTES) flush();
      },
      finish: flush,
    };
  },
});

function textColumn(type: DataType, zone: Zone): (column: Vector) => Vector {
  if (type.kind === 'string') return (column) => column;
  const [format, text] = [isoFormatterFor(type, zone) ?? formatterFor(type, zone), new ByteBuffer()];
  const toText = (value: Scalar): Scalar => {
    format(value, text.clear());
    return text;
  };
  return compileUnary(type, STRING, calling(toText));
}

/** Joins columns of text into rows. */
class RowWriter {
  readonly out = new ByteBuffer(2 * FLUSH_BYTES);
  private readonly nullText: Uint8Array;
  private readonly needsQuotes = new Uint8Array(256);

  constructor(private readonly dialect: Dialect) {
    this.nullText = encodeText(dialect.nullValue);
    for (const byte of [dialect.separator, dialect.quote, CR, LF]) this.needsQuotes[byte] = 1;
  }

  write({ length, columns }: Batch): void {
    const { out } = this;
    for (let row = 0; row < length; row++) {
      const rowStart = out.end;
      for (let index = 0; index < columns.length; index++) {
        const { validity, values, offsets } = columns[index];
        if (index > 0) out.appendByte(this.dialect.separator);
        if (offsets && isValid(validity, row)) this.writeField(values as Uint8Array, offsets[row], offsets[row + 1]);
        else out.append(this.nullText);
      }
      if (out.end === rowStart) {
        throw new SluiceError(
          'INVALID_OPTION',
          'A null in the only column would be a blank line, which readers skip. Set the option nullValue.',
        );
      }
      out.appendByte(LF);
    }
  }

  /** Quotes keep the empty string, and text that looks like `nullValue`, apart from null. */
  private writeField(bytes: Uint8Array, start: number, end: number): void {
    const { out, nullText, needsQuotes } = this;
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
