// Parquet's hybrid encoding at a width of one bit, which holds nulls and booleans: runs of one repeated bit, and runs
// of packed bits, which are a bitmap already.
import { bitmapBytes, copyBits, setBits } from '../../src/compute/bitmap.js';
import { viewOf } from '../../src/compute/bytes.js';

export class BitRuns {
  private readonly view: DataView;
  private next = 0;
  /** Bits left in the current run. */
  private left = 0;
  private repeated = 0;
  /** Where the next bit of a packed run is; -1 in a repeated run. */
  private bit = -1;

  constructor(private readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  read(length: number): Uint8Array {
    const bitmap = new Uint8Array(bitmapBytes(length));
    for (let done = 0, count; done < length; done += count, this.left -= count) {
      while (this.left === 0) this.startRun();
      count = Math.min(length - done, this.left);
      if (this.bit < 0) {
        if (this.repeated === 1) setBits(bitmap, done, count);
        continue;
      }
      if (this.bit + count > 8 * this.bytes.length) throw new Error('a page ends early');
      copyBits(this.bytes, this.bit, bitmap, done, count);
      this.bit += count;
    }
    return bitmap;
  }

  private startRun(): void {
    let header = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = this.view.getUint8(this.next++);
      header |= (byte & 0x7f) << shift;
    }
    const length = header >>> 1;
    const packed = (header & 1) === 1;
    this.left = packed ? 8 * length : length;
    this.bit = packed ? 8 * this.next : -1;
    this.repeated = packed ? 0 : this.view.getUint8(this.next);
    this.next += packed ? length : 1;
  }
}
