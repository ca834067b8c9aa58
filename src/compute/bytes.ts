// Strings stay UTF-8 bytes from the file they are read from to the file they are written to.
import { isAscii, isUtf8 } from 'node:buffer';
import { checkedByteLength, type Vector } from './batch.js';

const NO_BYTES = new Uint8Array(0);
const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
/** Below this length a loop beats `set`, which needs a `subarray` to be allocated. */
const SHORT_COPY = 48;
/** Up to this length, V8 joins characters into a flat string faster than the decoder can be called. */
const SHORT_TEXT = 12;

/** A string or binary value in a loop. Loops reuse one span for all rows, so copy what must outlive the row. */
export class Span {
  bytes: Uint8Array;
  start = 0;
  end: number;

  constructor(bytes: Uint8Array = NO_BYTES) {
    this.bytes = bytes;
    this.end = bytes.length;
  }

  view(): Uint8Array {
    return this.bytes.subarray(this.start, this.end);
  }

  toString(): string {
    return decodeText(this.bytes, this.start, this.end);
  }
}

/** A span that grows at its end. */
export class ByteBuffer extends Span {
  constructor(capacity: number = 64) {
    super(new Uint8Array(capacity));
    this.end = 0;
  }

  clear(): this {
    this.end = 0;
    return this;
  }

  reserve(extra: number): void {
    if (this.end + extra > this.bytes.length) this.grow(this.end + extra);
  }

  appendByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.end++] = byte;
  }

  append(source: Uint8Array, start: number = 0, end: number = source.length): void {
    this.reserve(end - start);
    copyBytes(source, start, end, this.bytes, this.end);
    this.end += end - start;
  }

  appendAscii(text: string): void {
    this.reserve(text.length);
    for (let i = 0; i < text.length; i++) this.bytes[this.end++] = text.charCodeAt(i);
  }

  appendText(text: string): this {
    this.reserve(3 * text.length);
    // A call to the encoder costs as much as copying some dozens of characters.
    const { bytes, end } = this;
    let copied = 0;
    if (text.length <= SHORT_COPY)
      for (; copied < text.length && text.charCodeAt(copied) < 0x80; copied++)
        bytes[end + copied] = text.charCodeAt(copied);
    this.end += copied === text.length ? copied : encoder.encodeInto(text, bytes.subarray(end)).written;
    return this;
  }

  appendInt32(value: number): void {
    for (let shift = 0; shift < 32; shift += 8) this.appendByte(value >> shift);
  }

  private grow(needed: number): void {
    const larger = new Uint8Array(Math.max(checkedByteLength(needed), Math.min(this.bytes.length * 2, 2 ** 31 - 1)));
    larger.set(this.view());
    this.bytes = larger;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function encodeText(text: string): Uint8Array {
  return encoder.encode(text);
}

export function decodeText(bytes: Uint8Array, start: number = 0, end: number = bytes.length): string {
  let text = '';
  if (end - start <= SHORT_TEXT)
    for (let at = start; at < end && bytes[at] < 0x80; at++) text += String.fromCharCode(bytes[at]);
  return text.length === end - start ? text : decoder.decode(bytes.subarray(start, end));
}

export function copyBytes(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  if (end - start > SHORT_COPY) target.set(source.subarray(start, end), at);
  else for (let i = start; i < end; i++) target[at++] = source[i];
}

/** Orders by bytes, which for UTF-8 is the order of code points. */
export function compareSpans(a: Span, b: Span): number {
  const lengthA = a.end - a.start;
  const lengthB = b.end - b.start;
  const shared = Math.min(lengthA, lengthB);
  const { bytes: bytesA, start: startA } = a;
  const { bytes: bytesB, start: startB } = b;
  for (let i = 0; i < shared; i++) {
    const difference = bytesA[startA + i] - bytesB[startB + i];
    if (difference !== 0) return difference;
  }
  return lengthA - lengthB;
}

export function sameBytes(a: Uint8Array, startA: number, b: Uint8Array, startB: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[startA + i] !== b[startB + i]) return false;
  return true;
}

/** FNV-1a, with the high bits folded down since tables index by the low ones. */
export function hashBytes(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], 0x01000193);
  return hash ^ (hash >>> 15);
}

/** The first row of a string column that is not valid UTF-8, or -1. */
export function firstInvalidText({ length, values, offsets }: Vector): number {
  const bounds = offsets as Int32Array;
  if (isAscii(values)) return -1;
  // A whole that is valid can still have a character cut in two by the start of a row.
  if (isUtf8(values) && bounds.every((start) => (values[start] & 0xc0) !== 0x80)) return -1;
  for (let row = 0; row < length; row++) if (!isUtf8(values.subarray(bounds[row], bounds[row + 1]))) return row;
  return -1;
}
