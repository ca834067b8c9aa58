// Parquet's hybrid encoding: runs of one repeated value, and runs of bit-packed values.
import { bitmapBytes, copyBits, setBits } from '../../src/compute/bitmap.js';
import { ByteBuffer } from '../../src/compute/bytes.js';

export class RleDecoder {
  private readonly view: DataView;
  private next = 0;
  /** Values left in the current run. */
  private left = 0;
  private repeated = 0;
  /** Where the next value of a packed run is, in bits; -1 in a repeated run. */
  private bit = -1;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly width: number,
  ) {
    if (!(width <= 32)) throw new Error('a bit width is out of range');
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Fills `target`, and gives its greatest value. */
  read(target: Int32Array): number {
    let greatest = 0;
    for (let done = 0; done < target.length;) {
      const count = this.take(target.length - done);
      if (this.bit < 0) {
        target.fill(this.repeated, done, done + count);
        greatest = Math.max(greatest, this.repeated);
      } else {
        greatest = Math.max(greatest, this.unpack(target, done, done + count));
      }
      done += count;
    }
    return greatest;
  }

  /** For a width of 1, where a packed run is already a bitmap. */
  readBitmap(length: number): Uint8Array {
    const bitmap = new Uint8Array(bitmapBytes(length));
    for (let done = 0; done < length;) {
      const count = this.take(length - done);
      if (this.bit >= 0) copyBits(this.bytes, this.bit, bitmap, done, count);
      else if (this.repeated === 1) setBits(bitmap, done, count);
      if (this.bit >= 0) this.bit += count;
      done += count;
    }
    return bitmap;
  }

  /** Claims up to `wanted` values from the current run, or the next. */
  private take(wanted: number): number {
    while (this.left === 0) this.startRun();
    const count = Math.min(wanted, this.left);
    this.left -= count;
    if (this.bit + count * this.width > 8 * this.bytes.length && this.bit >= 0) throw new Error('a page ends early');
    return count;
  }

  private startRun(): void {
    let header = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = this.view.getUint8(this.next++);
      header |= (byte & 0x7f) << shift;
    }
    const length = header >>> 1;
    if (header & 1) {
      [this.left, this.bit] = [8 * length, 8 * this.next];
      this.next += length * this.width;
    } else {
      [this.left, this.bit, this.repeated] = [length, -1, 0];
      for (let shift = 0; shift < this.width; shift += 8) this.repeated += this.view.getUint8(this.next++) * 2 ** shift;
    }
  }

  private unpack(target: Int32Array, start: number, end: number): number {
    const { view, width } = this;
    const mask = (1 << width) - 1;
    // One 32-bit load holds a value of up to 25 bits at any offset, but must not reach past the end.
    const lastLoad = width <= 25 ? 8 * (view.byteLength - 4) : -1;
    let bit = this.bit;
    let greatest = 0;
    for (let index = start; index < end; index++, bit += width) {
      const value = bit <= lastLoad ? (view.getInt32(bit >>> 3, true) >> (bit & 7)) & mask : this.bitByBit(bit);
      target[index] = value;
      if (value > greatest) greatest = value;
    }
    this.bit = bit;
    return greatest;
  }

  private bitByBit(from: number): number {
    let value = 0;
    for (let bit = from + this.width - 1; bit >= from; bit--)
      value = 2 * value + ((this.bytes[bit >>> 3] >> (bit & 7)) & 1);
    return value;
  }
}

/** The definition levels of a flat column, with their length in front, as a version 1 page has them. */
export function encodeLevels(validity: Uint8Array | null, length: number): Uint8Array {
  const run = new ByteBuffer();
  let header = validity ? 2 * bitmapBytes(length) + 1 : 2 * length;
  for (; header >= 0x80; header >>>= 7) run.appendByte((header & 0x7f) | 0x80);
  run.appendByte(header);
  if (validity) run.append(validity, 0, bitmapBytes(length));
  else run.appendByte(1);
  const levels = new ByteBuffer(run.end + 4);
  levels.appendInt32(run.end);
  levels.append(run.view());
  return levels.view();
}
