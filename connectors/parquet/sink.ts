import { type Batch, byteSize } from '../../src/compute/batch.js';
import { encodeText } from '../../src/compute/bytes.js';
import { concatRows } from '../../src/compute/concat.js';
import type { Sink } from '../../src/plan/connector.js';
import type { Field } from '../../src/types/data-type.js';
import { type CodecName, loadCodec } from '../codecs.js';
import { type Encoder, fileSink } from '../files/file-sink.js';
import type { OutputFile } from '../files/output-file.js';
import { choice, parseOptions } from '../options.js';
import { ColumnWriter } from './column-writer.js';
import { CODECS, encode, MAGIC, type RowGroup } from './thrift.js';

const WRITE_OPTIONS = { compression: choice('snappy', 'gzip', 'zstd', 'none', 'uncompressed') };
const EXTENSIONS: Readonly<Record<CodecName, string>> = { none: '', snappy: '.snappy', gzip: '.gz', zstd: '.zstd' };

/** Pages and row groups end at whichever of their limits comes first. Bytes are those of all columns, uncompressed. */
const PAGE = { rows: 1 << 15, bytes: 8 << 20 };
const ROW_GROUP = { rows: 1 << 18, bytes: 64 << 20 };

export const parquetSink: Sink = fileSink<CodecName>({
  configure(given) {
    const { compression } = parseOptions('parquet', given, WRITE_OPTIONS);
    return compression === 'uncompressed' ? 'none' : compression;
  },

  extension: (codec) => `${EXTENSIONS[codec]}.parquet`,

  async encoder(file, fields, codecName) {
    const codec = await loadCodec(codecName);
    return new ParquetEncoder(
      file,
      fields,
      fields.map((field) => new ColumnWriter(field, codec, CODECS.indexOf(codecName))),
    );
  },
});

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
  private page = new Tally();
  private group = new Tally();

  constructor(
    private readonly file: OutputFile,
    private readonly fields: readonly Field[],
    private readonly columns: readonly ColumnWriter[],
  ) {}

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
      schema: [
        { name: encodeText('schema'), num_children: this.columns.length },
        ...this.columns.map(({ element }) => element),
      ],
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
    this.columns.forEach((column, index) => column.addPage(rows.columns[index]));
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
