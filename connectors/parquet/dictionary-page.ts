// The values of a dictionary-encoded page.

import { bytesOf, layoutOf, strideOf, type Values, type Vector, vector } from '../../src/compute/batch.js';
import { getBit } from '../../src/compute/bitmap.js';
import { codedVector } from '../../src/compute/coded.js';
import { gather } from '../../src/compute/take.js';
import { WasmModule } from '../wasm.js';

interface Kernels {
  unpack(input: number, length: number, cursor: number, width: number, out: number, count: number): number;
  lookUp(dictionary: number, size: number, indices: number, count: number): void;
}

const wasm = new WasmModule<Kernels>('dictionary');

const [CURSOR_AT, INDICES_AT] = [0, 16];
/** A run of one value, with its header. Writers make no empty runs. */
const MOST_BYTES_PER_INDEX = 9;

export class DictionaryPage {
  private readonly width: number;
  private readonly cursor = new Int32Array(3);
  private unread: Uint8Array;

  constructor(
    bytes: Uint8Array,
    private readonly dictionary: Vector,
  ) {
    this.width = bytes.at(0) ?? 0;
    this.unread = bytes.subarray(1);
    if (this.width > 32) throw new Error('a bit width is out of range');
  }

  /** The next `count` values, spread over the set bits of `validity` among `length` rows. */
  read(count: number, length: number, validity: Uint8Array | null): Vector {
    const { type, values, offsets } = this.dictionary;
    const size = offsets ? 0 : values.BYTES_PER_ELEMENT * strideOf(layoutOf(type));
    // Copying the dictionary in must not cost more than looking up saves.
    const copied = (size === 4 || size === 8) && this.dictionary.length < 4 * length ? bytesOf(values) : undefined;
    const spareAt = INDICES_AT + 8 * length;
    const memory = wasm.memory(spareAt + Math.max(MOST_BYTES_PER_INDEX * count, copied?.length ?? 0) + 8);
    this.unpack(memory, spareAt, count);
    const indices = spread(new Int32Array(memory, INDICES_AT, length), count, validity);
    if (layoutOf(type) === 'bytes') return codedVector(this.dictionary, indices.slice(), validity);
    if (!copied) return gather(this.dictionary, indices, validity);
    new Uint8Array(memory).set(copied, spareAt);
    wasm.exports.lookUp(spareAt, size, INDICES_AT, length);
    const View = values.constructor as new (memory: ArrayBuffer, at: number, length: number) => Values;
    return vector(
      type,
      length,
      new View(memory, INDICES_AT, (size * length) / values.BYTES_PER_ELEMENT).slice(),
      validity,
    );
  }

  private unpack(memory: ArrayBuffer, inputAt: number, count: number): void {
    const input = this.unread.subarray(0, MOST_BYTES_PER_INDEX * count);
    const cursor = new Int32Array(memory, CURSOR_AT, 3);
    new Uint8Array(memory).set(input, inputAt);
    cursor.set(this.cursor);
    const greatest = wasm.exports.unpack(inputAt, input.length, CURSOR_AT, this.width, INDICES_AT, count);
    if (greatest < 0) throw new Error('a page ends early');
    if (greatest >= this.dictionary.length) throw new Error('a value is not in the dictionary');
    this.unread = this.unread.subarray(cursor[0] >> 3);
    cursor[0] &= 7;
    this.cursor.set(cursor);
  }
}

/** Moves the first `count` indices to the rows that have values, in place. The other rows get index 0. */
export function spread(indices: Int32Array, count: number, validity: Uint8Array | null): Int32Array {
  if (!validity) return indices;
  for (let row = indices.length - 1; row >= 0; row--) indices[row] = getBit(validity, row) ? indices[--count] : 0;
  return indices;
}
