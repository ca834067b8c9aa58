// Definition levels: for each row, how many of a value and the structs around it are not null. They are stored in
// runs, each of one repeated level or of levels packed into as few bits as the highest needs.
import { bitmapBytes, getBit, isValid } from '../../src/compute/bitmap.js';
import { ByteBuffer, viewOf } from '../../src/compute/bytes.js';

const widthOf = (highest: number): number => 32 - Math.clz32(highest);

function runOf(header: number, body: Uint8Array): Uint8Array {
  const run = new ByteBuffer(body.length + 5);
  for (; header >= 0x80; header >>>= 7) run.appendByte((header & 0x7f) | 0x80);
  run.appendByte(header);
  run.append(body);
  return run.view();
}

/** Whether the levels say, in the usual way, that every row has this one. */
export function isOneRun(stored: Uint8Array, length: number, level: number): boolean {
  return Buffer.compare(stored, runOf(2 * length, Uint8Array.of(level))) === 0;
}

/** From the validity of the structs and then of the value. Their length is in front, as a version 1 page has it. */
export function encodeLevels(validities: readonly (Uint8Array | null)[], length: number): Uint8Array {
  const run = validities.every((validity) => validity === null)
    ? runOf(2 * length, Uint8Array.of(validities.length))
    : runOf(2 * bitmapBytes(length) + 1, packLevels(validities, length));
  const levels = new ByteBuffer(run.length + 4);
  levels.appendInt32(run.length);
  levels.append(run);
  return levels.view();
}

function packLevels(validities: readonly (Uint8Array | null)[], length: number): Uint8Array {
  if (validities.length === 1 && validities[0]) return validities[0].subarray(0, bitmapBytes(length));
  const width = widthOf(validities.length);
  const packed = new Uint8Array(width * bitmapBytes(length));
  for (let row = 0, at = 0; row < length; row++) {
    let level = 0;
    while (level < validities.length && isValid(validities[level], row)) level++;
    for (let bit = 0; bit < width; bit++, at++) packed[at >> 3] |= ((level >> bit) & 1) << (at & 7);
  }
  return packed;
}

export function decodeLevels(stored: Uint8Array, length: number, highest: number): Uint8Array {
  const [levels, width, view] = [new Uint8Array(length), widthOf(highest), viewOf(stored)];
  for (let row = 0, next = 0; row < length;) {
    let header = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = view.getUint8(next++);
      header |= (byte & 0x7f) << shift;
    }
    const count = header >>> 1;
    if ((header & 1) === 0) {
      levels.fill(view.getUint8(next++), row, (row += count));
      continue;
    }
    const end = Math.min(length, row + 8 * count);
    if (8 * next + width * (end - row) > 8 * stored.length) throw new Error('a page ends early');
    for (let at = 8 * next; row < end; row++) {
      for (let bit = 0; bit < width; bit++) levels[row] |= getBit(stored, at++) << bit;
    }
    next += width * count;
  }
  if (levels.some((level) => level > highest)) throw new Error('a definition level is too high');
  return levels;
}
