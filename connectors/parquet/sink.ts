import { type Batch, byteSize } from '../../src/compute/batch.js';
import { encodeText } from '../../src/compute/bytes.js';
import { concatRows } from '../../src/compute/concat.js';
import { choice, parseOptions } from '../../src/options.js';
import type { Sink } from '../../src/plan/connector.js';
import type { Field } from '../../src/types/data-type.js';
import { loadCodec } from '../codecs.js';
import { type Encoder, type FileFormat, fileSink } from '../files/file-sink.js';
import type { OutputFile } from '../files/output-file.js';
import { ColumnWriter } from './column-writer.js';
import { shred } from './shred.js';
import { sparkEntries } from './spark-schema.js';
import { CODECS, encode, MAGIC, type RowGroup, type SchemaElement } from './thrift.js';
import { type WrittenLeaf, writtenSchema } from './written-schema.js';

const WRITE_OPTIONS = { compression: choice('snappy', 'gzip', 'zstd', 'lz4_raw', 'brotli', 'none', 'uncompressed') };
const EXTENSIONS = { none: '', snappy: '.snappy', gzip: '.gz', zstd: '.zstd', lz4_raw: '.lz4raw', brotli: '.br' };

/** Pages and row groups end at whichever of their limits comes first. Bytes are those of all columns, uncompressed. */
const PAGE = { rows: 1 << 15, bytes: 8 << 20 };
const ROW_GROUP = { rows: 1 << 18, bytes: 64 << 20 };

export const parquetFormat: FileFormat<keyof typeof EXTENSIONS> = {
  options: WRITE_OPTIONS,

  configure(given, fields) {
    const { compression } = parseOptions('parquet', given, WRITE_OPTIONS);
    // Refuses what cannot be written, before any file is made.
    writtenSchema(fields);
    return compression === 'uncompressed' ? 'none' : compression;
  },

  extension: (codec) => `${EXTENSIONS[codec]}.parquet`,

  async encoder(file, fields, codecName) {
    const codec = await loadCodec(codecName);
    return new ParquetEncoder(file, fields, (leaf) => new ColumnWriter(leaf, codec, CODECS.indexOf(codecName)));
  },
};

export const parquetSink: Sink = fileSink(parquetFormat);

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
  private readonly columns: ColumnWriter[];
  private page = new Tally();
  private group = new Tally();

  constructor(
    private readonly file: OutputFile,
    private readonly fields: readonly Field[],
    newWriter: (leaf: WrittenLeaf) => ColumnWriter,
  ) {
    const { elements, leaves } = writtenSchema(fields);
    this.schema = elements;
    this.columns = leaves.map(newWriter);
  }

  write(batch: Batch): void {
    if (batch.length === 0) return;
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
      key_value_metadata: sparkEntries(this.fields),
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
    for (const column of rows.columns) for (const page of shred(column)) this.columns[next++].addPage(page);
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
