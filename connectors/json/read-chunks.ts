// Reads part of a file as runs of whole rows, holding little more than one run at a time.
import { SluiceError } from '../../src/errors.js';
import { BadText } from '../files/bad-rows.js';
import { isSplittable, textPieces, type TextRange } from '../files/text-file.js';
import { BracketCutter, lineCutter } from './cut-rows.js';
import type { LoadedMessages } from './kernels.js';
import type { JsonFile } from './layout.js';
import { Locator } from './locate.js';

const CHUNK_BYTES = 2 << 20;
const MAX_ROW_MEBIBYTES = 64;
/** A fault this near the end of the text may be only a word or a character that was cut in two. */
const LONGEST_WORD = '-Infinity'.length;

const MODE_ADVICE = 'Correct the file, or set the option mode to PERMISSIVE or DROPMALFORMED.';

export interface Chunk extends LoadedMessages {
  /** Where `bytes` start in the file's text. */
  readonly position: number;
  /** Set for a last chunk whose one row is what there is of the row that the file ends in. */
  readonly cutOff?: BadText | SluiceError;
}

/** A chunk's bytes are good only until the next is asked for. */
export async function* readChunks(range: TextRange<JsonFile>, advance: (bytes: number) => void): AsyncGenerator<Chunk> {
  const { file } = range;
  const cutter = file.byLine ? lineCutter : new BracketCutter();
  let buffer = Buffer.allocUnsafe(isSplittable(file) ? Math.min(2 * CHUNK_BYTES, range.end - range.start) : 0);
  let [position, length, wanted] = [range.start, 0, 0];

  function* wholeRows(isLast: boolean): Generator<Chunk> {
    const bytes = buffer.subarray(0, length);
    const { starts, ends, rest, problem, text } = cutter.cut(bytes, isLast);
    const chunk = { ...chunkOf(bytes, starts, ends, position), text };
    const long = isTooLong(length) ? starts.find((start, row) => isTooLong(ends[row] - start)) : undefined;
    if (long !== undefined || isTooLong(length - rest)) throw tooLong(position + (long ?? rest));
    if (chunk.count > 0) yield chunk;
    if (problem !== undefined) throw unreadable(position + rest, problem);
    buffer.copyWithin(0, rest, length);
    [position, length] = [position + rest, length - rest];
    // A long row is searched again only once its text has doubled.
    wanted = Math.min(2 * length, MAX_ROW_MEBIBYTES << 20);
  }

  let cutOff: Chunk['cutOff'];
  try {
    for await (const piece of textPieces(range, () => CHUNK_BYTES)) {
      if (length + piece.length > buffer.length)
        buffer = Buffer.concat([buffer.subarray(0, length)], 2 * length + piece.length);
      piece.fill(buffer.subarray(length, (length += piece.length)));
      advance(piece.stored);
      if (length > wanted) yield* wholeRows(false);
    }
  } catch (error) {
    if (isSplittable(file) || !(error instanceof SluiceError) || error.code !== 'TRUNCATED_FILE') throw error;
    cutOff = error;
  }
  yield* wholeRows(true);
  if (!cutOff && length === 0 && !cutter.isOpen) return;
  const last = chunkOf(buffer.subarray(0, length), Int32Array.of(0), Int32Array.of(length), position);
  if (!file.byLine) refuseUnbalanced(last);
  const problem = `the file is cut off ${length > 0 ? 'inside this row' : 'before the end of its array'}.`;
  const advice = 'Get it again, or read the rest with the option mode set to DROPMALFORMED.';
  yield { ...last, cutOff: cutOff ?? new BadText('TRUNCATED_FILE', position, `${problem} ${advice}`) };
}

function chunkOf(bytes: Buffer, starts: Int32Array, ends: Int32Array, position: number): Chunk {
  const count = starts.length;
  // The decoder's loops are made for plain arrays, and a Buffer is another class.
  return { bytes: new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), count, starts, ends, position };
}

function isTooLong(bytes: number): boolean {
  return bytes > MAX_ROW_MEBIBYTES << 20;
}

function tooLong(position: number): BadText {
  const problem = `a row is longer than ${MAX_ROW_MEBIBYTES} MiB, or lacks a closing bracket.`;
  const advice = 'If it is one object around a list of rows, save that list as the file.';
  return new BadText('LIMIT_EXCEEDED', position, `${problem} ${advice}`);
}

function unreadable(position: number, problem: string): BadText {
  return new BadText('MALFORMED_RECORD', position, `${problem}. No row after this can be found: correct the file.`);
}

/** A row that lacks a bracket swallows all later ones, and must not pass for one row that was cut off. */
function refuseUnbalanced(last: Chunk): void {
  new Locator([], [], true).locate(last, (_, reason, __, at = 0) => {
    if (at < last.bytes.length - LONGEST_WORD) throw unreadable(last.position + at, reason);
  });
}

/** For a row that the decoder rejected. `at` is a position in the chunk. */
export function malformed(file: JsonFile, { position }: Chunk, at: number, reason: string, column?: string): BadText {
  const hints = [
    reason.includes('not valid UTF-8') ? 'If the text has another encoding, set the option encoding. ' : '',
    file.byLine && /cut off|follows the JSON/.test(reason) ? 'If rows are not one to a line, set multiLine. ' : '',
  ];
  return new BadText('MALFORMED_RECORD', position + at, `${reason}. ${hints.join('')}${MODE_ADVICE}`, column);
}
