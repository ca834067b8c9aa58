import { type Batch, byteSize, type Vector } from '../../src/compute/batch.js';
import { encodeText } from '../../src/compute/bytes.js';
import { concatRows } from '../../src/compute/concat.js';
import { quoted, SluiceError } from '../../src/errors.js';
import { choice, parseOptions } from '../../src/options.js';
import type { Sink } from '../../src/plan/connector.js';
import { type DataType, type Field, isNested, sqlName } from '../../src/types/data-type.js';
import { type CodecName, loadCodec } from '../codecs.js';
import { type Encoder, type FileFormat, fileSink } from '../files/file-sink.js';
import type { OutputFile } from '../files/output-file.js';
import { ColumnWriter } from './column-writer.js';
import { CODECS, encode, MAGIC, Repetition, type RowGroup, type SchemaElement } from './thrift.js';

const WRITE_OPTIONS = { compression: choice('snappy', 'gzip', 'zstd', 'none', 'uncompressed') };
const EXTENSIONS: Readonly<Record<CodecName, string>> = { none: '', snappy: '.snappy', gzip: '.gz', zstd: '.zstd' };

/** Pages and row groups end at whichever of their limits comes first. Bytes are those of all columns, uncompressed. */
const PAGE = { rows: 1 << 15, bytes: 8 << 20 };
const ROW_GROUP = { rows: 1 << 18, bytes: 64 << 20 };

export const parquetFormat: FileFormat<CodecName> = {
  options: WRITE_OPTIONS,

  configure(given, fields) {
    const { compression } = parseOptions('parquet', given, WRITE_OPTIONS);
    for (const { name, type } of fields) checkType(name, type);
    return compression === 'uncompressed' ? 'none' : compression;
  },

  extension: (codec) => `${EXTENSIONS[codec]}.parquet`,

  async encoder(file, fields, codecName) {
    const codec = await loadCodec(codecName);
    const newWriter = (field: Field, parents: readonly string[]): ColumnWriter =>
      new ColumnWriter(field, parents, codec, CODECS.indexOf(codecName));
    return new ParquetEncoder(file, fields, newWriter);
  },
};

export const parquetSink: Sink = fileSink(parquetFormat);

function checkType(column: string, type: DataType): void {
  if (type.kind === 'struct' && type.fields.length > 0) {
    for (const field of type.fields) checkType(`${column}.${field.name}`, field.type);
  } else if (isNested(type) || type.kind === 'interval') {
    const problem = `The column ${quoted(column)} is ${sqlName(type)}, which cannot be written to Parquet.`;
    const remedy = type.kind === 'interval' ? 'Cast it to STRING or to a number' : 'Convert it with to_json';
    throw new SluiceError('UNSUPPORTED_FEATURE', `${problem} ${remedy}, or write JSON.`, { place: { column } });
  }
}

class Tally {
  rows = 0;
  bytes = 0;

  add(batch: Batch): void {
    this.rows += batch.length;
    this.bytes += byteSize(batch);
  }

  reaches({ rows, bytes }: typeof PAGE): boolean {
    return this.rows >= rows || this.bytes >= bytes;
  }
}

class ParquetEncoder implements Encoder {
  private readonly waiting: Batch[] = [];
  private readonly groups: RowGroup[] = [];
  private readonly schema: SchemaElement[];
  /** One for each plain value, in the order of the schema. */
  private readonly columns: ColumnWriter[] = [];
  private page = new Tally();
  private group = new Tally();

  constructor(
    private readonly file: OutputFile,
    private readonly fields: readonly Field[],
    newWriter: (field: Field, parents: readonly string[]) => ColumnWriter,
  ) {
    this.schema = [{ name: encodeText('schema'), num_children: fields.length }];
    const add = (field: Field, parents: readonly string[]): void => {
      const { name, type } = field;
      if (type.kind === 'struct') {
        this.schema.push({
          name: encodeText(name),
          repetition_type: Repetition.OPTIONAL,
          num_children: type.fields.length,
        });
        for (const inner of type.fields) add(inner, [...parents, name]);
      } else {
        const writer = newWriter(field, parents);
        this.columns.push(writer);
        this.schema.push(writer.element);
      }
    };
    for (const field of fields) add(field, []);
  }

  write(batch: Batch): void {
    this.waiting.push(batch);
    this.page.add(batch);
    this.group.add(batch);
    if (this.group.reaches(ROW_GROUP)) this.endGroup();
    else if (this.page.reaches(PAGE)) this.endPage();
  }

  finish(): void {
    this.endGroup();
    const footer = encode('FileMetaData', {
      version: 1,
      schema: this.schema,
      num_rows: this.groups.reduce((total, group) => total + group.num_rows, 0),
      row_groups: this.groups,
      // Some readers trust statistics only from a writer that gives its name in this form.
      created_by: 'sluice version 0.1.0 (build release)',
      column_orders: this.columns.map(() => ({ TYPE_ORDER: {} })),
    });
    const length = Buffer.alloc(4);
    length.writeUInt32LE(footer.length);
    this.file.write(Buffer.concat([footer, length, encodeText(MAGIC)]));
  }

  private endPage(): void {
    if (this.waiting.length === 0) return;
    const rows = concatRows(
      this.fields.map(({ type }) => type),
      this.waiting.splice(0),
    );
    let next = 0;
    const add = (column: Vector, outer: readonly (Uint8Array | null)[]): void => {
      if (column.children) for (const child of column.children) add(child, [...outer, column.validity]);
      else this.columns[next++].addPage(column, outer);
    };
    for (const column of rows.columns) add(column, []);
    this.page = new Tally();
  }

  private endGroup(): void {
    if (this.file.position === 0) this.file.write(encodeText(MAGIC));
    if (this.group.rows === 0) return;
    this.endPage();
    const chunks = this.columns.map((column) => column.flush(this.file));
    this.groups.push({
      columns: chunks.map((chunk) => ({ file_offset: chunk.data_page_offset, meta_data: chunk })),
      total_byte_size: chunks.reduce((total, chunk) => total + chunk.total_uncompressed_size, 0),
      num_rows: this.group.rows,
    });
    this.group = new Tally();
  }
}
