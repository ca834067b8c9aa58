import type { DataType } from '../../types/data-type.js';
import { ByteBuffer, type Span, viewOf } from '../bytes.js';
import type { Scalar } from '../datum.js';
import type { Zone } from '../time/zone.js';
import { formatDatum, formatterFor, isoFormatterFor } from './format.js';

export const QUOTE = 0x22;
export const BACKSLASH = 0x5c;
export const OPEN_ARRAY = 0x5b;
export const OPEN_OBJECT = 0x7b;
export const LETTER_N = 0x6e;
export const COMMA = 0x2c;
export const COLON = 0x3a;

/** The letters that follow a backslash, and the characters that they stand for. */
export const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  '"': '"',
  '\\': '\\',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
};

/** For each byte, the letter of its escape, or 0 if it needs none. */
const ESCAPE_LETTERS = new Uint8Array(256).fill(0x75, 0, 0x20);
for (const [letter, character] of Object.entries(SHORT_ESCAPES))
  ESCAPE_LETTERS[character.charCodeAt(0)] = letter.charCodeAt(0);

/** JSON text that grows at its end, spelt as Spark spells it. */
export class JsonText extends ByteBuffer {
  private viewed = this.bytes;
  private words = viewOf(this.bytes);

  /** Keys are most of a message, so they go four bytes at a time. `padded` holds `length` bytes. */
  appendWords(padded: Int32Array, length: number): void {
    this.reserve(length + 3);
    if (this.viewed !== this.bytes) this.words = viewOf((this.viewed = this.bytes));
    const { words, end } = this;
    for (let word = 0; word < padded.length; word++) words.setInt32(end + 4 * word, padded[word], true);
    this.end = end + length;
  }

  appendString({ bytes, start, end }: Span): void {
    this.reserve(end - start + 2);
    let [target, to] = [this.bytes, this.end];
    target[to++] = QUOTE;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (ESCAPE_LETTERS[byte] === 0) {
        target[to++] = byte;
        continue;
      }
      this.end = to;
      this.appendEscape(byte);
      this.reserve(end - at);
      [target, to] = [this.bytes, this.end];
    }
    target[to++] = QUOTE;
    this.end = to;
  }

  appendBase64(value: Span): void {
    this.appendAscii(`"${Buffer.from(value.view()).toString('base64')}"`);
  }

  private appendEscape(byte: number): void {
    this.appendByte(BACKSLASH);
    this.appendByte(ESCAPE_LETTERS[byte]);
    if (ESCAPE_LETTERS[byte] === 0x75) this.appendAscii(byte.toString(16).toUpperCase().padStart(4, '0'));
  }
}

/** Writes a key of a map, which in JSON is a string whatever its type, and the colon after it. */
export function jsonKeyWriter(type: DataType, zone: Zone): (key: Scalar, out: JsonText) => void {
  const [format, text] = [isoFormatterFor(type, zone) ?? formatterFor(type, zone), new ByteBuffer()];
  return (key, out) => {
    if (Array.isArray(key)) text.clear().appendText(formatDatum(key, type, zone));
    else format(key, text.clear());
    if (type.kind === 'binary') out.appendBase64(text);
    else out.appendString(text);
    out.appendByte(COLON);
  };
}
