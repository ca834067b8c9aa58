// Positions in a string count characters, and positions in a binary value count bytes.
import type { ByteBuffer, Span } from '../bytes.js';

export interface Units {
  /** How many lie in the span, or in its part before the offset `end`. */
  count(span: Span, end?: number): number;
  /** The offset that is `count` units after `from`, or else the span's end. A negative count stays at `from`. */
  forward(span: Span, from: number, count: number): number;
  /** The offset that is `count` units before `from`, or else the span's start. */
  back(span: Span, from: number, count: number): number;
}

const continues = (byte: number): boolean => (byte & 0xc0) === 0x80;

export const CHARACTERS: Units = {
  count(span, end = span.end) {
    const { bytes, start } = span;
    let count = end - start;
    // Less one for each byte that continues a character, without a branch.
    for (let at = start; at < end; at++) count -= (bytes[at] >> 7) & ~(bytes[at] >> 6);
    return count;
  },
  forward({ bytes, end }, at, count) {
    if (count <= 0 || at >= end) return at;
    while (++at < end && (count -= 1 - ((bytes[at] >> 7) & ~(bytes[at] >> 6))) > 0);
    return at;
  },
  back({ bytes, start }, at, count) {
    for (; count > 0 && at > start; count--) for (at--; at > start && continues(bytes[at]);) at--;
    return at;
  },
};

export const BYTES: Units = {
  count: (span, end = span.end) => end - span.start,
  forward: ({ end }, from, count) => Math.min(from + Math.max(count, 0), end),
  back: ({ start }, from, count) => Math.max(from - Math.max(count, 0), start),
};

/** The code point of the character whose bytes lie from `start` to `end`. */
export function codePointOf(bytes: Uint8Array, start: number, end: number): number {
  if (end - start === 1) return bytes[start];
  let code = bytes[start] & (0x7f >> (end - start));
  for (let at = start + 1; at < end; at++) code = (code << 6) | (bytes[at] & 0x3f);
  return code;
}

export function appendSpan(out: ByteBuffer, { bytes, start, end }: Span): ByteBuffer {
  out.append(bytes, start, end);
  return out;
}
