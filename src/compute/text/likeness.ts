// How alike two strings are, in spelling and in sound.
import type { ByteBuffer, Span } from '../bytes.js';
import { CHARACTERS, codePointOf } from './units.js';

let [codes, distances] = [new Int32Array(0), new Int32Array(0)];

/** The Levenshtein distance in characters, or -1 as soon as it must exceed `limit`. It keeps one row of the table. */
export function editDistance(a: Span, b: Span, limit: number = Infinity): number {
  if (codes.length <= b.end - b.start) {
    codes = new Int32Array(2 * (b.end - b.start) + 1);
    distances = new Int32Array(codes.length);
  }
  const [columns, row] = [codes, distances];
  let width = 0;
  for (let start = b.start, end; start < b.end; start = end) {
    end = CHARACTERS.forward(b, start, 1);
    columns[++width] = codePointOf(b.bytes, start, end);
  }
  for (let column = 0; column <= width; column++) row[column] = column;
  for (let start = a.start, end; start < a.end; start = end) {
    end = CHARACTERS.forward(a, start, 1);
    const code = codePointOf(a.bytes, start, end);
    let diagonal = row[0]++;
    let least = row[0];
    for (let column = 1; column <= width; column++) {
      const above = row[column];
      row[column] = Math.min(above + 1, row[column - 1] + 1, diagonal + (columns[column] === code ? 0 : 1));
      least = Math.min(least, row[column]);
      diagonal = above;
    }
    if (least > limit) return -1;
  }
  return row[width] > limit ? -1 : row[width];
}

/** The sound of each letter from A. A vowel (0) parts two equal sounds, and H and W (-) do not. */
const SOUNDS = '0123012-02245501262301-202';
const SOUNDEX_LENGTH = 4;

const soundOf = (byte: number): string | undefined => (byte < 0x41 ? undefined : SOUNDS[(byte & ~0x20) - 0x41]);

export function soundexCode(out: ByteBuffer, text: Span): Span {
  const { bytes, start, end } = text;
  let previous = start < end ? soundOf(bytes[start]) : undefined;
  if (previous === undefined) return text;
  out.appendByte(bytes[start] & ~0x20);
  for (let at = start + 1; at < end && out.end < SOUNDEX_LENGTH; at++) {
    const sound = soundOf(bytes[at]) ?? '0';
    if (sound === '-') continue;
    if (sound !== '0' && sound !== previous) out.appendAscii(sound);
    previous = sound;
  }
  while (out.end < SOUNDEX_LENGTH) out.appendAscii('0');
  return out;
}
