// Reads a column of text in WebAssembly, a block of rows at a time. The kernels know only the plain spelling of each
// type, and leave every other value, and so every error, to the general reader.
import type { BatchMemory } from '../../src/compute/batch-memory.js';
import { bytesOf, layoutOf, strideOf, type Vector, vector } from '../../src/compute/batch.js';
import { bitmapBytes, clearBit, fullBitmap, isValid } from '../../src/compute/bitmap.js';
import { identityRows } from '../../src/compute/take.js';
import { UTC, type Zone } from '../../src/compute/time/zone.js';
import type { DataType } from '../../src/types/data-type.js';

/** The kernels' own data lies below this address. */
export const FREE_MEMORY = 1 << 16;

const KERNELS = {
  tinyint: 'readBytes',
  smallint: 'readShorts',
  int: 'readInts',
  bigint: 'readLongs',
  double: 'readDoubles',
  decimal: 'readDecimals',
  date: 'readDates',
  timestamp: 'readTimestamps',
  timestamp_ntz: 'readTimestamps',
} as const;

type Kernel = (typeof KERNELS)[keyof typeof KERNELS];
type Constant = 'BLOCK_ROWS' | 'STARTS' | 'ENDS' | 'VALUES' | 'VALIDITY' | 'LEFT';

/** What assembly/plain/block.ts adds to a module. */
export type BlockExports = Record<Kernel, (count: number, precision: number, scale: number) => number> &
  Record<Constant, { readonly value: number }> & {
    readonly findNulls: (count: number) => number;
    readonly memory: WebAssembly.Memory;
  };

/** The fields of a column, whose text is in the module's memory. */
export interface Fields {
  readonly module: BlockExports;
  readonly length: number;
  /** Where their values go. */
  readonly output: BatchMemory;
  /** Puts these rows in the block. */
  readonly load: (first: number, count: number) => void;
}

export function hasPlainSpelling({ kind }: DataType, zone: Zone): boolean {
  return kind in KERNELS && (kind !== 'timestamp' || zone === UTC);
}

/** Calls `read` with each block loaded, and gives the validity of all. */
function forEachBlock(
  { module, length, load }: Fields,
  read: (first: number, count: number) => void,
): Uint8Array | null {
  const blockRows = module.BLOCK_ROWS.value;
  const bits = new Uint8Array(module.memory.buffer, module.VALIDITY.value, blockRows / 8);
  let validity: Uint8Array | null = null;
  for (let first = 0; first < length; first += blockRows) {
    const count = Math.min(blockRows, length - first);
    load(first, count);
    read(first, count);
    if (module.findNulls(count)) (validity ??= fullBitmap(length)).set(bits.subarray(0, bitmapBytes(count)), first / 8);
  }
  return validity;
}

/** For a type that `hasPlainSpelling`. `readOthers` reads the rows that are spelt otherwise, and nulls that are wrong. */
export function readPlainValues(
  type: DataType,
  fields: Fields,
  readOthers: (rows: Int32Array) => Vector,
  takesNulls: boolean = true,
): Vector {
  const { module, length, output } = fields;
  const kernel = module[KERNELS[type.kind as keyof typeof KERNELS]];
  const { precision, scale } = type.kind === 'decimal' ? type : { precision: 0, scale: 0 };
  const values = output.allocate(layoutOf(type), length);
  const stride = strideOf(layoutOf(type));
  const [target, width] = [bytesOf(values), stride * values.BYTES_PER_ELEMENT];
  const block = new Uint8Array(module.memory.buffer, module.VALUES.value, width * module.BLOCK_ROWS.value);
  const left = new Int32Array(module.memory.buffer, module.LEFT.value, module.BLOCK_ROWS.value);
  const rows: number[] = [];
  let validity = forEachBlock(fields, (first, count) => {
    const leftCount = kernel(count, precision, scale);
    for (let index = 0; index < leftCount; index++) rows.push(first + left[index]);
    target.set(count === left.length ? block : block.subarray(0, width * count), width * first);
  });
  if (validity && !takesNulls) return readOthers(identityRows(length));
  if (rows.length === 0) return vector(type, length, values, validity);
  const others = readOthers(Int32Array.from(rows));
  if (rows.length === length) return others;
  rows.forEach((row, index) => {
    for (let word = 0; word < stride; word++) values[stride * row + word] = others.values[stride * index + word];
    if (!isValid(others.validity, index)) clearBit((validity ??= fullBitmap(length)), row);
  });
  return vector(type, length, values, validity);
}

/**
 * `copy` appends a block to the text of `size` bytes at the address `out`, and gives its new size. If that is ever
 * negative there is no result.
 */
export function readStrings(
  type: DataType,
  fields: Fields,
  out: number,
  copy: (count: number, size: number) => number,
): Vector | undefined {
  const { module, length, output } = fields;
  const offsets = output.allocate('int32', length + 1) as Int32Array;
  offsets[0] = 0;
  const block = new Int32Array(module.memory.buffer, module.VALUES.value, module.BLOCK_ROWS.value);
  let size = 0;
  const validity = forEachBlock(fields, (first, count) => {
    if (size >= 0) size = copy(count, size);
    offsets.set(block.subarray(0, count), first + 1);
  });
  if (size < 0) return undefined;
  const values = output.copyOf('bytes', new Uint8Array(module.memory.buffer, out, size));
  return vector(type, length, values, validity, offsets);
}
