// A value's definition level says how many of it and the structs and lists around it are there. Its repetition level
// says which list it continues, or 0 if it starts a row. Both are stored in runs, each of one repeated level or of
// levels packed into as few bits as the highest needs.
import type { Vector } from '../../src/compute/batch.js';
import { bitmapBytes, copyBits, getBit, setBits } from '../../src/compute/bitmap.js';
import { ByteBuffer } from '../../src/compute/bytes.js';
import type { ByteCursor } from './packed-bits.js';
import { Runs } from './runs.js';
import { Encoding } from './thrift.js';

/** Both have an entry for each value, null or empty list. */
export interface Levels {
  readonly definitions: Uint8Array;
  readonly repetitions: Uint8Array;
}

/** Decoding takes four bytes a level, so a long page is done in pieces. */
const LEVELS_AT_ONCE = 1 << 16;

const widthOf = (highest: number): number => 32 - Math.clz32(highest);

function runOf(header: number, body: Uint8Array): Uint8Array {
  const run = new ByteBuffer(body.length + 5);
  for (; header >= 0x80; header >>>= 7) run.appendByte((header & 0x7f) | 0x80);
  run.appendByte(header);
  run.append(body);
  return run.view();
}

const repeatedRun = (length: number, level: number): Uint8Array => runOf(2 * length, Uint8Array.of(level));
const packedRun = (length: number, packed: Uint8Array): Uint8Array => runOf(2 * bitmapBytes(length) + 1, packed);

/** Whether the levels say, in the usual way, that every row has this one. */
export function isOneRun(stored: Uint8Array, length: number, level: number): boolean {
  return Buffer.compare(stored, repeatedRun(length, level)) === 0;
}

/** The definition levels of a column that is not nested. */
export function encodeValidity(pieces: readonly Vector[], length: number): Uint8Array {
  if (pieces.every(({ validity }) => !validity)) return repeatedRun(length, 1);
  const joined = new Uint8Array(bitmapBytes(length));
  let at = 0;
  for (const piece of pieces) {
    if (piece.validity) copyBits(piece.validity, 0, joined, at, piece.length);
    else setBits(joined, at, piece.length);
    at += piece.length;
  }
  return packedRun(length, joined);
}

export function encodeLevels(levels: Uint8Array, highest: number): Uint8Array {
  if (levels.every((level) => level === levels[0])) return repeatedRun(levels.length, levels[0]);
  const width = widthOf(highest);
  const packed = new Uint8Array(width * bitmapBytes(levels.length));
  for (let entry = 0, bit = 0; entry < levels.length; entry++, bit += width) {
    const shifted = levels[entry] << (bit & 7);
    packed[bit >>> 3] |= shifted;
    if (shifted > 0xff) packed[(bit >>> 3) + 1] = shifted >> 8;
  }
  return packedRun(levels.length, packed);
}

/** Takes one kind of levels from the front of a version 1 page, and gives them as runs. */
export function takeLevels(page: ByteCursor, encoding: number, length: number, highest: number): Uint8Array {
  if (highest === 0) return page.take(0);
  if (encoding === Encoding.RLE) return page.sized();
  if (encoding !== Encoding.BIT_PACKED) throw new Error("the encoding of a page's levels is not known");
  // The oldest files pack them with the high bit first.
  const width = widthOf(highest);
  const packed = page.take(Math.ceil((width * length) / 8));
  const levels = new Uint8Array(length);
  for (let entry = 0, bit = 0; entry < length; entry++) {
    for (const end = bit + width; bit < end; bit++) levels[entry] = (levels[entry] << 1) | getBit(packed, bit ^ 7);
  }
  return encodeLevels(levels, highest);
}

export function decodeLevels(stored: Uint8Array, length: number, highest: number): Uint8Array {
  const [levels, runs] = [new Uint8Array(length), new Runs(stored, widthOf(highest))];
  for (let start = 0; start < length && highest > 0; start += LEVELS_AT_ONCE)
    runs.readLevels(levels.subarray(start, start + LEVELS_AT_ONCE), highest);
  return levels;
}
