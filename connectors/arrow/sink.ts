// Writes Arrow IPC files and streams with the writers of `apache-arrow`, a record batch at a time.
import {
  AsyncByteQueue,
  Message,
  RecordBatchFileWriter,
  type RecordBatchWriter,
  RecordBatchStreamWriter,
  type Schema,
} from 'apache-arrow';
import { ByteBuffer } from '../../src/compute/bytes.js';
import { toArrowSchema, toRecordBatch } from '../../src/compute/interop/to-arrow.js';
import { choice, parseOptions } from '../../src/options.js';
import type { Sink } from '../../src/plan/connector.js';
import { type FileFormat, fileSink } from '../files/file-sink.js';

const WRITE_OPTIONS = { layout: choice('file', 'stream') };

/** The library would queue all its output for a reader that comes later. This takes each piece at once. */
class Collector extends AsyncByteQueue {
  readonly out = new ByteBuffer();

  override write(bytes: Uint8Array): void {
    this.out.append(bytes);
  }
}

/** The format has the schema at the start of a file as well as in its footer, which the library leaves out. */
class FileWriter extends RecordBatchFileWriter {
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }
}

const arrowFormat: FileFormat<'file' | 'stream'> = {
  options: WRITE_OPTIONS,

  configure: (given) => parseOptions('arrow', given, WRITE_OPTIONS).layout,

  extension: (layout) => (layout === 'file' ? '.arrow' : '.arrows'),

  encoder(file, fields, layout) {
    const [schema, collector] = [toArrowSchema(fields), new Collector()];
    const writer: RecordBatchWriter = layout === 'file' ? new FileWriter() : new RecordBatchStreamWriter();
    writer.reset(collector, schema);
    const flush = (): void => {
      file.write(collector.out.view());
      collector.out.clear();
    };
    return Promise.resolve({
      write(batch) {
        writer.write(toRecordBatch(batch, schema));
        flush();
      },
      finish() {
        writer.finish();
        flush();
      },
    });
  },
};

export const arrowSink: Sink = fileSink(arrowFormat);
