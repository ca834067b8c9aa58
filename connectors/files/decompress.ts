// The bytes of a compressed file, a piece at a time.
import { createReadStream } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorAt, messageOf } from '../../src/errors.js';
import { ioError } from '../../src/storage/io-error.js';
import { type FileInfo, InputFile } from './input-file.js';

export type Compression = 'none' | 'gzip' | 'zstd';

export interface CompressedFile extends FileInfo {
  readonly compression: Compression;
  readonly maxCompressionRatio: number;
}

export interface Expanded {
  readonly bytes: Uint8Array;
  /** How many bytes of the stored file it took. */
  readonly stored: number;
}

const PIECE_BYTES = 256 << 10;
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
  const pieces = file.compression === 'gzip' ? gunzip(file) : (await import('./zstd-stream.js')).unzstd(file);
  let [expanded, stored] = [0, 0];
  for await (const piece of pieces) {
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

/** zlib inflates on Node's thread pool, and so ahead of the parser. */
async function* gunzip(file: FileInfo): AsyncGenerator<Expanded> {
  // Opening it checks that it has not changed.
  new InputFile(file).close();
  const stream = createGunzip({ chunkSize: PIECE_BYTES });
  // An error in either stream also ends the loop below.
  const source = createReadStream(file.path, { highWaterMark: PIECE_BYTES });
  feed(source, stream).catch((error: unknown) => stream.destroy(error as Error));
  let reported = 0;
  try {
    for await (const bytes of stream as AsyncIterable<Buffer>) {
      const stored = stream.bytesWritten - reported;
      reported += stored;
      yield { bytes, stored };
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const place = { file: file.path };
    if (code === 'Z_BUF_ERROR') {
      // The error overtakes what the stream still holds.
      for (let bytes: unknown = stream.read(); bytes instanceof Buffer; bytes = stream.read())
        yield { bytes, stored: 0 };
      throw errorAt('TRUNCATED_FILE', place, 'the gzip file is cut off. Download or copy it again.');
    }
    if (code?.startsWith('Z_'))
      throw errorAt('CORRUPT_FILE', place, `the gzip data is damaged (${messageOf(error)}). Get the file again.`);
    throw ioError(file.path, error);
  } finally {
    source.destroy();
  }
}

/** Unlike a pipe it ends the stream only once all is inflated, or zlib would drop the last text of a cut-off file. */
async function feed(source: Readable, stream: Writable): Promise<void> {
  for await (const bytes of source) await new Promise((done) => stream.write(bytes, done));
  stream.end();
}
