// The variable-length and bit-packed integers that Parquet's encodings are made of.
import { viewOf } from '../../src/compute/bytes.js';

/** The unsigned integer of up to 32 bits that starts at this bit, low bit first. Bytes past the end count as zero. */
export function bitsAt(bytes: Uint8Array, bit: number, width: number): number {
  const [at, shift] = [Math.floor(bit / 8), bit & 7];
  let word = bytes[at] >>> shift;
  for (let have = 8 - shift, next = at + 1; have < width; have += 8) word |= bytes[next++] << have;
  return width === 32 ? word >>> 0 : word & ~(-1 << width);
}

export class ByteCursor {
  position = 0;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  byte(): number {
    if (this.position >= this.bytes.length) throw new Error('a page ends early');
    return this.view.getUint8(this.position++);
  }

  take(length: number): Uint8Array {
    if (length < 0 || this.position + length > this.bytes.length) throw new Error('a page ends early');
    return this.bytes.subarray(this.position, (this.position += length));
  }

  /** Bytes that follow their length, which takes four. */
  sized(): Uint8Array {
    return this.take(viewOf(this.take(4)).getUint32(0, true));
  }

  rest(): Uint8Array {
    return this.bytes.subarray(this.position);
  }

  /** Of up to 32 bits. */
  varint(): number {
    let value = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) value |= ((byte = this.byte()) & 0x7f) << shift;
    return value >>> 0;
  }

  /** A signed integer of 64 bits, as its low and high words without their signs. */
  zigzag(): [low: number, high: number] {
    let [low, high] = [0, 0];
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      const bits = (byte = this.byte()) & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >>> 4 : bits << (shift - 32);
    }
    const sign = -(low & 1);
    return [(((low >>> 1) | (high << 31)) ^ sign) >>> 0, ((high >>> 1) ^ sign) >>> 0];
  }
}
