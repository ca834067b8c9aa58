// The text of a file, plain or gzipped, in pieces.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorAt, messageOf } from '../../src/errors.js';
import { ioError } from '../../src/storage/io-error.js';
import { type FileInfo, InputFile } from '../files/input-file.js';
import { CR, LF } from './dialect.js';
import { CHUNK_BYTES } from './scanner.js';

export interface TextFile extends FileInfo {
  readonly gzipped: boolean;
}

/** Part of a file's text. A gzipped one is always read to its end. */
export interface TextRange<File extends TextFile = TextFile> {
  readonly file: File;
  readonly start: number;
  readonly end: number;
}

export interface Piece {
  readonly length: number;
  /** How many bytes of the stored file it took. */
  readonly stored: number;
  readonly fill: (target: Uint8Array) => void;
}

export function textPieces(range: TextRange, wanted: () => number): Iterable<Piece> | AsyncIterable<Piece> {
  return range.file.gzipped ? gzipPieces(range) : plainPieces(range, wanted);
}

export function* plainPieces({ file, start, end }: TextRange, wanted: () => number): Generator<Piece> {
  const input = new InputFile(file);
  try {
    for (let position = start; position < end;) {
      const [at, length] = [position, Math.min(wanted(), end - position)];
      yield { length, stored: length, fill: (target) => input.readInto(target, at) };
      position += length;
    }
  } finally {
    input.close();
  }
}

/** zlib inflates on Node's thread pool, and so ahead of the parser. */
async function* gzipPieces({ file, start }: TextRange): AsyncGenerator<Piece> {
  // Opening it checks that it has not changed.
  new InputFile(file).close();
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  // An error in either stream also ends the loop below.
  pipeline(createReadStream(file.path, { highWaterMark: CHUNK_BYTES }), gunzip, () => undefined);
  let [skip, reported] = [start, 0];
  try {
    for await (const inflated of gunzip as AsyncIterable<Buffer>) {
      const bytes = inflated.subarray(skip);
      const stored = gunzip.bytesWritten - reported;
      [skip, reported] = [Math.max(0, skip - inflated.length), gunzip.bytesWritten];
      yield { length: bytes.length, stored, fill: (target) => target.set(bytes) };
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const place = { file: file.path };
    if (code === 'Z_BUF_ERROR')
      throw errorAt('TRUNCATED_FILE', place, 'the gzip file is cut off. Download or copy it again.');
    if (code?.startsWith('Z_'))
      throw errorAt('CORRUPT_FILE', place, `the gzip data is damaged (${messageOf(error)}). Get the file again.`);
    throw ioError(file.path, error);
  }
}

/** The line that holds a position. It reads all the text before it, which is done only to report an error. */
export async function lineAt(file: TextFile, position: number): Promise<number> {
  let [line, seen, previous] = [1, 0, 0];
  for await (const { length, fill } of textPieces({ file, start: 0, end: position }, () => CHUNK_BYTES)) {
    const bytes = new Uint8Array(length);
    fill(bytes);
    for (let at = 0; at < Math.min(length, position - seen); at++) {
      if (bytes[at] === CR || (bytes[at] === LF && previous !== CR)) line++;
      previous = bytes[at];
    }
    seen += length;
    if (seen >= position) break;
  }
  return line;
}
