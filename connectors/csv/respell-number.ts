// Numbers with a decimal comma or thousands marks, rewritten as casts read them.
import type { ByteBuffer } from '../../src/compute/bytes.js';

export const POINT = 0x2e;
const [PLUS, COMMA, MINUS, ZERO] = [0x2b, 0x2c, 0x2d, 0x30];

export const isDigit = (byte: number): boolean => (byte - ZERO) >>> 0 <= 9;

/** The length of the thousands mark here, or 0: the other of comma and point, an apostrophe, or a kind of space. */
function markLength(bytes: Uint8Array, at: number, decimalMark: number): number {
  const byte = bytes[at];
  if (byte === COMMA + POINT - decimalMark || byte === 0x20 || byte === 0x27) return 1;
  if (byte === 0xc2) return bytes[at + 1] === 0xa0 ? 2 : 0;
  return byte === 0xe2 && bytes[at + 1] === 0x80 && [0x89, 0x99, 0xaf].includes(bytes[at + 2]) ? 3 : 0;
}

/**
 * False if the marks are not where a number has them. Groups have three digits, or in India two before the last three.
 * What follows the whole part is only copied, so the result has yet to be parsed.
 */
export function respellNumber(
  bytes: Uint8Array,
  at: number,
  end: number,
  decimalMark: number,
  out: ByteBuffer,
): boolean {
  while (at < end && bytes[at] <= 0x20) at++;
  while (at < end && bytes[end - 1] <= 0x20) end--;
  out.clear();
  const isMinusSign = bytes[at] === 0xe2 && bytes[at + 1] === 0x88 && bytes[at + 2] === 0x92;
  if (isMinusSign || bytes[at] === MINUS || bytes[at] === PLUS) {
    out.appendByte(isMinusSign ? MINUS : bytes[at]);
    at += isMinusSign ? 3 : 1;
  }
  const leadingZero = bytes[at] === ZERO;
  let [digits, mark] = [0, 0];
  while (at < end) {
    if (isDigit(bytes[at])) {
      out.appendByte(bytes[at++]);
      digits++;
      continue;
    }
    const length = markLength(bytes, at, decimalMark);
    if (length === 0) break;
    const isGroup =
      mark === 0
        ? digits >= 1 && digits <= 3
        : mark === bytes[at] && (digits === 3 || (digits === 2 && mark === COMMA));
    if (!isGroup || leadingZero) return false;
    mark = bytes[at];
    digits = 0;
    at += length;
  }
  if (mark !== 0 && digits !== 3) return false;
  for (; at < end; at++) {
    if (bytes[at] === COMMA + POINT - decimalMark) return false;
    out.appendByte(bytes[at] === decimalMark ? POINT : bytes[at]);
  }
  return true;
}
