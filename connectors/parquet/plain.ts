// Parquet's PLAIN encoding, into vectors of the stored type.
import { type BatchMemory, FRESH_MEMORY } from '../../src/compute/batch-memory.js';
import { layoutOf, type Vector, vector } from '../../src/compute/batch.js';
import { sliceBits } from '../../src/compute/bitmap.js';
import { viewOf } from '../../src/compute/bytes.js';
import { addExact, fitsBits, multiplyExact, writeWords } from '../../src/compute/exact.js';
import { MICROS_PER_SECOND, SECONDS_PER_DAY } from '../../src/compute/time/calendar.js';
import { SluiceError } from '../../src/errors.js';
import { BINARY, BOOLEAN } from '../../src/types/data-type.js';
import { microsOf } from './adjustments.js';
import { STORED_TYPES } from './leaf-types.js';
import { splitStrings, toMicros } from './plain-kernels.js';
import type { Leaf } from './schema.js';
import { Physical } from './thrift.js';

/** By the number of the physical type. */
const WIDTHS: readonly number[] = [0, 4, 8, 12, 4, 8, 0];

const JULIAN_DAY_OF_1970 = 2_440_588;

/** The bytes of one value, or 0 if they are not a fixed number. */
export function plainWidth({ physical, width }: Leaf): number {
  return physical === Physical.FIXED ? width : WIDTHS[physical];
}

export class PlainDecoder {
  /** In bits for booleans, and otherwise in bytes. */
  private position = 0;
  /** What the strings last read took on average, with their lengths. */
  private bytesEach = 32;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly leaf: Leaf,
    private readonly memory: BatchMemory = FRESH_MEMORY,
  ) {}

  read(count: number): Vector {
    const { physical, width } = this.leaf;
    switch (physical) {
      case Physical.BOOLEAN:
        if (this.position + count > 8 * this.bytes.length) throw new Error('a page ends early');
        return vector(BOOLEAN, count, sliceBits(this.bytes, (this.position += count) - count, count));
      case Physical.BYTE_ARRAY:
        return this.byteArrays(count);
      case Physical.INT96:
        return int96Timestamps(this.take(12 * count), count, this.leaf);
      case Physical.FIXED: {
        const values = new Uint8Array(this.take(width * count));
        return vector(
          BINARY,
          count,
          values,
          null,
          new Int32Array(count + 1).map((_, row) => row * width),
        );
      }
      default: {
        const type = STORED_TYPES[physical];
        return vector(type, count, this.memory.copyOf(layoutOf(type), this.take(count * WIDTHS[physical])));
      }
    }
  }

  private take(length: number): Uint8Array {
    if (length < 0 || this.position + length > this.bytes.length) throw new Error('a page ends early');
    return this.bytes.subarray(this.position, (this.position += length));
  }

  private byteArrays(count: number): Vector {
    if (count < 0 || 4 * count > this.bytes.length) throw new Error('a page ends early');
    // The input has to be copied in, and only decoding tells how much of it is needed.
    for (let guess = Math.ceil(1.125 * this.bytesEach * count); ; guess *= 2) {
      const strings = splitStrings(this.bytes.subarray(this.position, this.position + guess), count, this.memory);
      if (strings) {
        this.bytesEach = this.take(strings.values.length + 4 * count).length / count;
        return strings;
      }
      if (this.position + guess >= this.bytes.length) throw new Error('a page ends early');
    }
  }
}

/** Each is the nanoseconds into a day, and then that day's Julian number. */
function int96Timestamps(stored: Uint8Array, count: number, { type, adjust }: Leaf): Vector {
  const micros = type.kind === 'bigint' ? undefined : toMicros('fromInt96', stored, count, adjust === 'truncate');
  if (micros) return vector(type, count, micros);
  const view = viewOf(stored);
  const words = new Int32Array(2 * count);
  for (let row = 0; row < count; row++) {
    const nanos = view.getInt32(12 * row + 4, true) * 2 ** 32 + view.getUint32(12 * row, true);
    const midnight = multiplyExact(
      view.getInt32(12 * row + 8, true) - JULIAN_DAY_OF_1970,
      SECONDS_PER_DAY * MICROS_PER_SECOND,
    );
    const value =
      type.kind === 'bigint'
        ? addExact(multiplyExact(midnight, 1000), nanos)
        : addExact(midnight, microsOf(nanos, adjust === 'truncate'));
    if (type.kind === 'bigint' && !fitsBits(value, 64))
      throw new SluiceError(
        'CAST_OVERFLOW',
        "a timestamp's nanoseconds do not fit BIGINT. Set nanoseconds to 'truncate'.",
      );
    writeWords(words, 2 * row, 2, value);
  }
  return vector(type, count, words);
}
