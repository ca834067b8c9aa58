// Picks the decoder for the values of a page that has no dictionary.
import type { BatchMemory } from '../../src/compute/batch-memory.js';
import { bytesOf, type Vector, vector } from '../../src/compute/batch.js';
import { SluiceError } from '../../src/errors.js';
import { BOOLEAN } from '../../src/types/data-type.js';
import { DeltaBytesDecoder, deltaIntegers } from './delta.js';
import { ByteCursor } from './packed-bits.js';
import { PlainDecoder, plainWidth } from './plain.js';
import { Runs } from './runs.js';
import type { Leaf } from './schema.js';
import { Encoding, Physical } from './thrift.js';

export interface Decoder {
  /** The next `count` values, at least one, in their stored type. */
  read(count: number): Vector;
}

/** The page has at most `most` values. */
export function decoderFor(
  encoding: number,
  bytes: Uint8Array,
  leaf: Leaf,
  most: number,
  memory: BatchMemory,
): Decoder {
  if (encoding === Encoding.PLAIN) return new PlainDecoder(bytes, leaf, memory);
  const [{ physical }, width, input] = [leaf, plainWidth(leaf), new ByteCursor(bytes)];
  const expect = (...suitable: number[]): void => {
    if (!suitable.includes(physical)) throw new Error("a page's encoding does not suit its type");
  };
  switch (encoding) {
    case Encoding.RLE: {
      expect(Physical.BOOLEAN);
      const runs = new Runs(input.sized(), 1);
      return { read: (count) => vector(BOOLEAN, count, runs.readBits(count).bits) };
    }
    case Encoding.DELTA_BINARY_PACKED:
      expect(Physical.INT32, Physical.INT64);
      return new PlainDecoder(bytesOf(deltaIntegers(input, width / 4, most)), leaf);
    case Encoding.DELTA_LENGTH_BYTE_ARRAY:
    case Encoding.DELTA_BYTE_ARRAY:
      expect(Physical.BYTE_ARRAY, Physical.FIXED);
      return new DeltaBytesDecoder(input, most, encoding === Encoding.DELTA_BYTE_ARRAY, width || undefined);
    case Encoding.BYTE_STREAM_SPLIT:
      expect(Physical.INT32, Physical.INT64, Physical.FLOAT, Physical.DOUBLE, Physical.FIXED);
      return new PlainDecoder(joinStreams(bytes, width), leaf);
    default:
      throw new SluiceError(
        'UNSUPPORTED_FEATURE',
        `the encoding number ${encoding} is not known. Write the file with plain or dictionary encoding.`,
      );
  }
}

/** The page has the first byte of every value, then the second of every value, and so on. */
function joinStreams(streams: Uint8Array, width: number): Uint8Array {
  if (streams.length % width !== 0) throw new Error('a page ends early');
  const joined = new Uint8Array(streams.length);
  for (let byte = 0, from = 0; from < streams.length; byte++) {
    for (let to = byte; to < joined.length; to += width) joined[to] = streams[from++];
  }
  return joined;
}
