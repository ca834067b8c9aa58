// JSON Lines: an object for each row, on a line of its own.
import { ByteBuffer } from '../../src/compute/bytes.js';
import { choice, parseOptions } from '../../src/options.js';
import type { Sink } from '../../src/plan/connector.js';
import { sessionZone } from '../../src/settings.js';
import { loadCodec } from '../codecs.js';
import { type FileFormat, fileSink } from '../files/file-sink.js';
import { jsonEncoder } from './encode.js';

const WRITE_OPTIONS = { compression: choice('none', 'uncompressed', 'gzip') };
const FLUSH_BYTES = 1 << 20;

export const jsonFormat: FileFormat<'none' | 'gzip'> = {
  options: WRITE_OPTIONS,

  configure: (given) => (parseOptions('json', given, WRITE_OPTIONS).compression === 'gzip' ? 'gzip' : 'none'),

  extension: (codec) => (codec === 'gzip' ? '.json.gz' : '.json'),

  async encoder(file, fields, codecName, settings) {
    const codec = await loadCodec(codecName);
    const [encode, out] = [jsonEncoder(fields, sessionZone(settings), '\n'), new ByteBuffer()];
    const flush = (): void => {
      file.write(codec.compress(out.view()));
      out.clear();
    };
    return {
      write(batch) {
        out.append(encode(batch).values as Uint8Array);
        if (out.end >= FLUSH_BYTES) flush();
      },
      finish: flush,
    };
  },
};

export const jsonSink: Sink = fileSink(jsonFormat);
