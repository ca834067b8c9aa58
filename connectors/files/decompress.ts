// The bytes of a compressed file, a piece at a time.
import { errorAt } from '../../src/errors.js';
import { type Expanded, gunzip } from '../compression/gzip.js';
import { InflateFault } from '../compression/inflater.js';
import { type FileInfo, InputFile } from './input-file.js';

export type Compression = 'none' | 'gzip' | 'zstd';

export interface CompressedFile extends FileInfo {
  readonly compression: Compression;
  readonly maxCompressionRatio: number;
}

export type { Expanded };

/** Up to this size, a file may expand by any ratio. */
const FREE_BYTES = 256 << 20;

/** The name counts too, so that an empty or damaged file is reported as that. */
export function compressionOf(path: string, start: Buffer): Compression {
  const magic = start.toString('hex', 0, 4);
  if (magic.startsWith('1f8b')) return 'gzip';
  if (/^(28b52ffd|5.2a4d18)/.test(magic)) return 'zstd';
  // A browser may unpack a download and keep its name.
  if (start.includes('\n') && start.subarray(0, 64).every((byte) => byte >= 0x20 || (byte >= 9 && byte <= 13)))
    return 'none';
  return /\.gz$/i.test(path) ? 'gzip' : /\.zstd?$/i.test(path) ? 'zstd' : 'none';
}

export async function* decompress(file: CompressedFile): AsyncGenerator<Expanded> {
  const pieces = file.compression === 'gzip' ? gunzipFile(file) : (await import('./zstd-stream.js')).unzstd(file);
  let [expanded, stored] = [0, 0];
  for (const piece of pieces) {
    expanded += piece.bytes.length;
    stored += piece.stored;
    if (expanded > FREE_BYTES && expanded > stored * file.maxCompressionRatio) {
      const problem = `the file expands to more than ${file.maxCompressionRatio} times its size.`;
      throw errorAt(
        'LIMIT_EXCEEDED',
        { file: file.path },
        `${problem} If it should, raise the option maxCompressionRatio.`,
      );
    }
    yield piece;
  }
}

function* gunzipFile(file: FileInfo): Generator<Expanded> {
  const input = new InputFile(file);
  try {
    yield* gunzip({ size: file.size, readInto: (target, position) => input.readInto(target, position) });
  } catch (error) {
    if (!(error instanceof InflateFault)) throw error;
    const place = { file: file.path };
    throw error.message === ''
      ? errorAt('TRUNCATED_FILE', place, 'the gzip file is cut off. Download or copy it again.')
      : errorAt('CORRUPT_FILE', place, `the gzip data is damaged (${error.message}). Get the file again.`);
  } finally {
    input.close();
  }
}
