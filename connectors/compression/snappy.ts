import { FREE_MEMORY_AT, WasmModule } from '../../src/wasm.js';

interface Kernels {
  decompress(at: number, end: number, start: number, limit: number): number;
}

const wasm = new WasmModule<Kernels>('snappy');

const SPARE_BYTES = 16 << 10;
const LONGEST_HEADER = 5;

/** A block starts with the size of what it holds. */
export function snappyHeader(block: Uint8Array): { size: number; length: number } {
  let size = 0;
  for (let at = 0; at < Math.min(block.length, LONGEST_HEADER); at++) {
    size += (block[at] & 0x7f) * 0x80 ** at;
    if (block[at] < 0x80) return { size, length: at + 1 };
  }
  throw new Error('a block is not valid Snappy');
}

/** The result is valid until the next call. */
export function unsnappy(block: Uint8Array): Uint8Array {
  const { size, length } = snappyHeader(block);
  const limit = FREE_MEMORY_AT + size;
  const inputAt = limit + SPARE_BYTES;
  const memory = new Uint8Array(wasm.memory(inputAt + block.length + SPARE_BYTES));
  memory.set(block, inputAt);
  if (!wasm.exports.decompress(inputAt + length, inputAt + block.length, FREE_MEMORY_AT, limit))
    throw new Error('a block is not valid Snappy');
  return memory.subarray(FREE_MEMORY_AT, limit);
}
