// The text of a file as UTF-8, in pieces, whatever its compression and encoding. Positions count bytes of that text.
import { errorAt, SluiceError } from '../../src/errors.js';
import { flag, type Option, wholeNumber } from '../../src/options.js';
import { type CompressedFile, compressionOf, decompress, type Expanded } from './decompress.js';
import { ENCODING_OPTION, markedEncoding, transcoder, unmarkedEncoding, UTF_16, UTF_8 } from './encoding.js';
import { type FileInfo, firstBytes, InputFile } from './input-file.js';

const RATIO: Option<number> = {
  fallback: 1,
  expected: 'a number above 0 and at most 1',
  parse: (given) => (Number(given) > 0 && Number(given) <= 1 ? Number(given) : undefined),
};

/** Left out, it is detected. */
export const DETECTED_FLAG: Option<boolean | null> = { ...flag(false), fallback: null };

export const TEXT_READ_OPTIONS = {
  samplingRatio: RATIO,
  encoding: ENCODING_OPTION,
  maxCompressionRatio: wholeNumber(1000, 1, 1e9),
};

export interface TextFile extends CompressedFile {
  readonly encoding: string;
  /** Whether UTF-8 is only assumed, since no option or mark names it and the start of the file is ASCII. */
  readonly encodingAssumed: boolean;
  /** Past the byte-order mark. */
  readonly textStart: number;
}

export interface OpenedText {
  readonly file: TextFile;
  /** Its first text, from `textStart`: about 64 KiB, which may end inside a character. */
  readonly sample: Buffer;
  /** Whether the sample is all the text. */
  readonly whole: boolean;
  /** For `noticeDetected`. */
  readonly detected: readonly string[];
}

/** Part of a file's text. A file that cannot be split is always read to its end. */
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

const SAMPLE_BYTES = 64 << 10;
const PIECE_BYTES = 256 << 10;
/** Typical for text. */
const COMPRESSION_RATIO = 5;
const [LF, CR] = [0x0a, 0x0d];

/** How files start that are not text that we read. */
const OTHER_CONTENT: readonly (readonly [hex: RegExp, problem: string])[] = [
  [/^5041523115/, 'this is a Parquet file. Read it as that.'],
  [/^4152524f573100/, 'this is an Arrow file. Read it as that.'],
  [/^504b0304/, 'this is a ZIP archive or a spreadsheet. Unpack it, or save it as CSV.'],
  [/^d0cf11e0/, 'this is a spreadsheet or another Office document. Save it as CSV.'],
  [/^(425a683.314159|fd377a585a00|04224d18)/, 'the file is compressed with bzip2, xz or LZ4. Use gzip or ZSTD.'],
  [/^(fffe0000|0000feff)/, 'the text is UTF-32. Save it as UTF-8.'],
];

/** A byte-order mark outranks the option `encoding`. */
export async function openText(
  info: FileInfo,
  options: { readonly encoding: string; readonly maxCompressionRatio: number },
): Promise<OpenedText> {
  const stored = firstBytes(info, SAMPLE_BYTES);
  const { maxCompressionRatio } = options;
  const compressed = { ...info, compression: compressionOf(info.path, stored), maxCompressionRatio };
  const [start, whole] =
    compressed.compression === 'none' ? [stored, info.size <= SAMPLE_BYTES] : await expandedStart(compressed);
  const other = OTHER_CONTENT.find(([hex]) => hex.test(start.toString('hex', 0, 8)));
  if (other) throw errorAt('UNSUPPORTED_FEATURE', { file: info.path }, other[1]);
  const marked = markedEncoding(start);
  const known = marked ?? unmarkedEncoding(info.path, start, options.encoding);
  const encoding = known ?? UTF_8;
  const textStart = marked === UTF_8 ? 3 : 0;
  const isNews = encoding !== UTF_8 && encoding !== options.encoding && options.encoding !== UTF_16;
  return {
    file: { ...compressed, encoding, encodingAssumed: known === undefined, textStart },
    sample: encoding === UTF_8 ? start.subarray(textStart) : transcoder(info.path, encoding)(start),
    whole,
    detected: isNews ? [`${encoding} text (${marked ? 'by its byte-order mark' : 'option encoding'})`] : [],
  };
}

async function expandedStart(file: CompressedFile): Promise<[start: Buffer, whole: boolean]> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const { bytes } of decompress(file)) {
      pieces.push(bytes.slice(0, SAMPLE_BYTES + 1));
      length += bytes.length;
      if (length > SAMPLE_BYTES) return [Buffer.concat(pieces, SAMPLE_BYTES), false];
    }
  } catch (error) {
    // Whoever reads that far meets it again, and may have been told to put up with it.
    if (length > 0 && error instanceof SluiceError && error.code === 'TRUNCATED_FILE')
      return [Buffer.concat(pieces), false];
    throw error;
  }
  return [Buffer.concat(pieces), true];
}

/** Whether positions in its text are positions in the file, so that it can be read from any of them. */
export function isSplittable({ compression, encoding }: TextFile): boolean {
  return compression === 'none' && encoding === UTF_8;
}

/** An estimate. */
export function textSize({ compression, size }: TextFile): number {
  return compression === 'none' ? size : size * COMPRESSION_RATIO;
}

/** `wanted` gives the size of the next piece, where that can be chosen. */
export function textPieces(range: TextRange, wanted: () => number): Iterable<Piece> | AsyncIterable<Piece> {
  return isSplittable(range.file) ? plainPieces(range, wanted) : convertedPieces(range);
}

/** The bytes as they are stored. */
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

export function bytesOf({ length, fill }: Piece): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  fill(bytes);
  return bytes;
}

function* storedBytes(file: TextFile): Generator<Expanded> {
  for (const piece of plainPieces({ file, start: 0, end: file.size }, () => PIECE_BYTES))
    yield { bytes: bytesOf(piece), stored: piece.stored };
}

async function* convertedPieces({ file, start }: TextRange): AsyncGenerator<Piece> {
  const transcode = file.encoding === UTF_8 ? undefined : transcoder(file.path, file.encoding);
  let skip = start;
  for await (const { bytes, stored } of file.compression === 'none' ? storedBytes(file) : decompress(file)) {
    const text = transcode ? transcode(bytes) : bytes;
    const kept = text.subarray(skip);
    skip = Math.max(0, skip - text.length);
    yield { length: kept.length, stored, fill: (target) => target.set(kept) };
  }
  transcode?.();
}

/** The line that holds a position. It reads all the text before it, which is done only to report an error. */
export async function lineAt(file: TextFile, position: number): Promise<number> {
  let [line, seen, previous] = [1, 0, 0];
  for await (const piece of textPieces({ file, start: 0, end: position }, () => PIECE_BYTES)) {
    const bytes = bytesOf(piece).subarray(0, position - seen);
    for (let at = bytes.indexOf(CR); at >= 0; at = bytes.indexOf(CR, at + 1)) line++;
    for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1))
      if ((at === 0 ? previous : bytes[at - 1]) !== CR) line++;
    previous = bytes.at(-1) ?? previous;
    seen += piece.length;
    if (seen >= position) break;
  }
  return line;
}
