// Takes apart JSON text that is known to be valid.
import { type ByteBuffer, decodeText } from '../../src/compute/bytes.js';
import {
  BACKSLASH,
  COLON,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  SHORT_ESCAPES,
} from '../../src/compute/text/json-text.js';

export const LF = 0x0a;
export const CR = 0x0d;
export const CLOSE_ARRAY = 0x5d;
export const CLOSE_OBJECT = 0x7d;

export function isLineBreak(byte: number): boolean {
  return byte === LF || byte === CR;
}

export function skipSpace(bytes: Uint8Array, at: number): number {
  for (; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte > 0x20 || (byte !== 0x20 && byte !== 0x09 && !isLineBreak(byte))) break;
  }
  return at;
}

const UNESCAPED = Uint8Array.from({ length: 128 }, (_, letter) => letter);
for (const [letter, character] of Object.entries(SHORT_ESCAPES))
  UNESCAPED[letter.charCodeAt(0)] = character.charCodeAt(0);

/** Visits the elements of the array that opens at `start`, or the keys and values of the object, in turn. */
export function forEachPart(bytes: Uint8Array, start: number, visit: (start: number, end: number) => void): void {
  let [depth, first, last] = [0, -1, -1];
  for (let at = start + 1; depth >= 0; at++) {
    const byte = bytes[at];
    if (byte <= 0x20) continue;
    if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) depth--;
    if (depth < 0 || (depth === 0 && (byte === COMMA || byte === COLON))) {
      if (first >= 0) visit(first, last + 1);
      first = -1;
      continue;
    }
    if (first < 0) first = at;
    if (byte === QUOTE) for (at++; bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    last = at;
  }
}

/** The string that lies, with its quotes, from `start` to `end`. */
export function stringAt(bytes: Uint8Array, start: number, end: number): string {
  return JSON.parse(decodeText(bytes, start, end)) as string;
}

function codeUnitAt(bytes: Uint8Array, at: number): number {
  let unit = 0;
  for (let digit = at + 2; digit < at + 6; digit++) unit = 16 * unit + (bytes[digit] & 15) + 9 * (bytes[digit] >> 6);
  return unit;
}

/** Appends such a string as UTF-8. It gives false for half a surrogate pair, which UTF-8 cannot hold. */
export function appendString(bytes: Uint8Array, start: number, end: number, out: ByteBuffer): boolean {
  out.reserve(end - start);
  const target = out.bytes;
  let to = out.end;
  for (let at = start + 1; at < end - 1; at++) {
    const byte = bytes[at];
    if (byte !== BACKSLASH) target[to++] = byte;
    else if (bytes[at + 1] !== 0x75) target[to++] = UNESCAPED[bytes[++at]];
    else {
      let point = codeUnitAt(bytes, at);
      if (point >= 0xd800 && point < 0xe000) {
        at += 6;
        const low = bytes[at] === BACKSLASH && bytes[at + 1] === 0x75 ? codeUnitAt(bytes, at) : 0;
        if (point >= 0xdc00 || low < 0xdc00 || low >= 0xe000) return false;
        point = 0x10000 + ((point - 0xd800) << 10) + (low - 0xdc00);
      }
      at += 5;
      const more = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
      target[to++] = more === 0 ? point : (0xff80 >> more) | (point >> (6 * more));
      for (let shift = 6 * more - 6; shift >= 0; shift -= 6) target[to++] = 0x80 | ((point >> shift) & 0x3f);
    }
  }
  out.end = to;
  return true;
}
