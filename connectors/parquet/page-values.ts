// The body of the page that is being written. It is put together in WebAssembly's memory, which all the writers of a
// thread share, so that the batches need no joining and nothing is allocated.
import { bytesOf, layoutOf, type Vector } from '../../src/compute/batch.js';
import { bitmapBytes, countBits, setRows } from '../../src/compute/bitmap.js';
import { ByteBuffer, viewOf } from '../../src/compute/bytes.js';
import { concat } from '../../src/compute/concat.js';
import { gather } from '../../src/compute/take.js';
import { WasmModule } from '../../src/wasm.js';
import { checkLimit } from './limits.js';
import type { Shred } from './shred.js';
import { Physical } from './thrift.js';
import type { WrittenLeaf } from './written-schema.js';

interface Kernels {
  dropNulls(size: number, values: number, length: number, validity: number): number;
  prefixLengths(to: number, bytes: number, offsets: number, length: number, validity: number): number;
  intern(type: number, values: number, end: number, codes: number, count: number, bytes: number, most: number): number;
  internedEnd(): number;
  packCodes(to: number, codes: number, count: number, width: number): number;
  findBounds(physical: number, values: number, end: number, out: number): void;
}

const wasm = new WasmModule<Kernels>('encode');

const [ENTRIES_AT, BOUNDS_AT, BODY_AT] = [768 << 10, 1800 << 10, 1804 << 10];
/** What the kernels may touch past the end of a part. */
const SPARE = 32;
/** The bytes of a value, by physical type. A string's are those of its length. */
const SIZES: readonly number[] = [1, 4, 8, 12, 4, 8, 4, 16];

function memoryUpTo(end: number): Uint8Array {
  return new Uint8Array(wasm.memory(end + SPARE));
}

/** Gives where the bytes end. */
function put(bytes: ArrayBufferView, at: number): number {
  memoryUpTo(at + bytes.byteLength).set(bytesOf(bytes), at);
  return at + bytes.byteLength;
}

/** The distinct values of a column chunk so far. */
export class Dictionary {
  readonly plain = new ByteBuffer();
  count = 0;
}

/** It is valid until the next is made, or `boundsOf` is called. */
export class PageValues {
  /** Those that are not null. */
  count = 0;
  private readonly start: number;
  private end = BODY_AT;

  constructor(
    private readonly leaf: WrittenLeaf,
    { levels, values }: Shred,
  ) {
    for (const runs of levels) this.end = put(runs, put(Int32Array.of(runs.length), this.end));
    this.start = this.end;
    if (layoutOf(leaf.type) === 'bit') this.addBits(concat(leaf.type, values));
    else for (const piece of values) this.add(piece);
  }

  get body(): Uint8Array {
    return memoryUpTo(this.end).subarray(BODY_AT, this.end);
  }

  /** The least and the greatest value, as PLAIN has them. There must be one, and they must not be codes. */
  bounds(): Uint8Array[] {
    const { count, start, end, leaf } = this;
    if (leaf.physical !== Physical.BOOLEAN) return boundsAt(leaf.physical, start, end);
    const trues = countBits(memoryUpTo(end).subarray(start), count);
    return [Uint8Array.of(Number(trues === count)), Uint8Array.of(Number(trues > 0))];
  }

  /** Replaces the values by codes into the dictionary, unless it would outgrow `most` entries or a mebibyte. */
  useDictionary(dictionary: Dictionary, most: number): boolean {
    const [{ count, start, end }, { plain }, kernels] = [this, dictionary, wasm.exports];
    const codesAt = end + SPARE;
    const memory = memoryUpTo(codesAt + 2 * count);
    const known = put(plain.view(), ENTRIES_AT);
    const entries = kernels.intern(this.leaf.physical, start, end, codesAt, dictionary.count, plain.end, most);
    if (entries < 0) return false;
    plain.append(memory, known, kernels.internedEnd());
    dictionary.count = entries;
    const width = (memory[start] = Math.max(1, 32 - Math.clz32(entries - 1)));
    this.end = kernels.packCodes(start + 1, codesAt, count, width);
    return true;
  }

  private add(piece: Vector): void {
    const { length, validity, offsets } = piece;
    const size = SIZES[this.leaf.physical];
    this.count += validity ? countBits(validity, length) : length;
    if (offsets) return this.addStrings(piece, offsets);
    const values = plainNumbers(piece, size);
    checkLimit('bytes in a page', this.end - BODY_AT + values.byteLength);
    const end = put(values, this.end);
    if (validity && size <= 8) {
      put(validity, end + SPARE);
      this.end = wasm.exports.dropNulls(size, this.end, length, end + SPARE);
    } else this.end = end;
  }

  private addStrings({ length, validity, values }: Vector, offsets: Int32Array): void {
    checkLimit('bytes in a page', this.end - BODY_AT + 4 * length + offsets[length]);
    const bytesAt = this.end + 4 * length + SPARE;
    const offsetsAt = put(values.subarray(0, offsets[length]), bytesAt) + SPARE;
    const validityAt = put(offsets, offsetsAt);
    if (validity) put(validity, validityAt);
    this.end = wasm.exports.prefixLengths(this.end, bytesAt, offsetsAt, length, validity ? validityAt : 0);
  }

  private addBits(column: Vector): void {
    const { length, values } = withoutNulls(column);
    this.count = length;
    this.end = put(values.subarray(0, bitmapBytes(length)), this.end);
  }
}

function withoutNulls(column: Vector): Vector {
  return column.validity ? gather(column, setRows(column.validity, column.length), null) : column;
}

/** In `size` bytes each. Those of 16 come without their nulls. */
function plainNumbers(column: Vector, size: number): ArrayBufferView {
  const { type, length, values } = column;
  const layout = layoutOf(type);
  if (layout === 'int8' || layout === 'int16') return new Int32Array(values);
  if (layout !== 'int128') return values;
  if (size === 16) return bytesOf(withoutNulls(column).values).map((_, at, bytes) => bytes[at ^ 15]);
  const width = size / 4;
  const words = new Int32Array(width * length);
  for (let row = 0; row < length; row++)
    for (let word = 0; word < width; word++) words[width * row + word] = values[4 * row + word];
  return words;
}

function boundsAt(physical: number, start: number, end: number): Uint8Array[] {
  wasm.exports.findBounds(physical, start, end, BOUNDS_AT);
  const memory = memoryUpTo(end);
  const words = viewOf(memory);
  return [BOUNDS_AT, BOUNDS_AT + 4].map((found) => {
    const at = words.getUint32(found, true);
    return memory.slice(at, at + SIZES[physical] + (physical === Physical.BYTE_ARRAY ? words.getUint32(at, true) : 0));
  });
}

/** The least and the greatest of one or more PLAIN values. */
export function boundsOf(physical: number, values: readonly Uint8Array[]): Uint8Array[] {
  const end = values.reduce((at, bytes) => put(bytes, at), BODY_AT);
  return boundsAt(physical, BODY_AT, end);
}
