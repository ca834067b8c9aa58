// The three delta encodings.
import { allocate, type Vector, vector } from '../../src/compute/batch.js';
import { copyBytes } from '../../src/compute/bytes.js';
import { BINARY } from '../../src/types/data-type.js';
import { bitsAt, type ByteCursor } from './packed-bits.js';

const WORD = 2 ** 32;

/**
 * Decodes DELTA_BINARY_PACKED into integers of `stride` words each, of which there may be `most`. A block has its
 * least difference, and small blocks of what each difference exceeds that by. Sums wrap around.
 */
export function deltaIntegers(input: ByteCursor, stride: number, most: number): Int32Array {
  const [blockSize, smallBlocks, total] = [input.varint(), input.varint(), input.varint()];
  const smallSize = blockSize / smallBlocks;
  let [low, high] = input.zigzag();
  if (total > most) throw new Error('a page has more values than its header says');
  if (total > 1 && !(smallSize > 0 && smallSize % 8 === 0)) throw new Error('a block of differences has an odd size');
  const words = new Int32Array(stride * total);
  if (total > 0) words.set([low, high].slice(0, stride));
  for (let done = 1; done < total;) {
    const [leastLow, leastHigh] = input.zigzag();
    for (const width of input.take(smallBlocks)) {
      if (done === total) break;
      const end = Math.min(total, done + smallSize);
      if (width > 64) throw new Error('a bit width is out of range');
      // Not every writer pads the last small block.
      const packed = input.rest();
      if (width * (end - done) > 8 * packed.length) throw new Error('a page ends early');
      input.position += (width * smallSize) / 8;
      for (let bit = 0; done < end; done++, bit += width) {
        const sum = low + leastLow + (width === 0 ? 0 : bitsAt(packed, bit, Math.min(width, 32)));
        words[stride * done] = low = sum >>> 0;
        if (stride === 1) continue;
        high = (high + leastHigh + (width > 32 ? bitsAt(packed, bit + 32, width - 32) : 0) + (sum - low) / WORD) >>> 0;
        words[2 * done + 1] = high;
      }
    }
  }
  return words;
}

/** DELTA_LENGTH_BYTE_ARRAY; or with prefixes DELTA_BYTE_ARRAY, where each value starts as the one before it does. */
export class DeltaBytesDecoder {
  private readonly prefixes: Int32Array | undefined;
  private readonly suffixes: Int32Array;
  private previous: Uint8Array = new Uint8Array(0);
  private next = 0;

  /** `width` is the length that every value must have, if there is one. */
  constructor(
    private readonly input: ByteCursor,
    most: number,
    hasPrefixes: boolean,
    private readonly width: number | undefined,
  ) {
    this.prefixes = hasPrefixes ? deltaIntegers(input, 1, most) : undefined;
    this.suffixes = deltaIntegers(input, 1, most);
    if (this.prefixes && this.prefixes.length !== this.suffixes.length) throw new Error('a page ends early');
  }

  read(count: number): Vector {
    const suffixes = this.suffixes.subarray(this.next, this.next + count);
    const prefixes = this.prefixes?.subarray(this.next, this.next + count) ?? new Int32Array(count);
    if (suffixes.length < count) throw new Error('a page ends early');
    this.next += count;
    const offsets = new Int32Array(count + 1);
    let [total, added] = [0, 0];
    for (let row = 0, length = this.previous.length; row < count; row++) {
      const fits = prefixes[row] >= 0 && prefixes[row] <= length && suffixes[row] >= 0;
      length = prefixes[row] + suffixes[row];
      if (!fits || length !== (this.width ?? length)) throw new Error('the length of a value is out of range');
      offsets[row + 1] = total += length;
      added += suffixes[row];
    }
    const stored = this.input.take(added);
    const values = allocate('bytes', total) as Uint8Array;
    for (let row = 0, at = 0; row < count; at += suffixes[row++]) {
      const from = row === 0 ? 0 : offsets[row - 1];
      copyBytes(row === 0 ? this.previous : values, from, from + prefixes[row], values, offsets[row]);
      copyBytes(stored, at, at + suffixes[row], values, offsets[row] + prefixes[row]);
    }
    // A copy, since the vector's buffers may be handed to another thread.
    if (this.prefixes) this.previous = values.slice(offsets[count - 1]);
    return vector(BINARY, count, values, null, offsets);
  }
}
