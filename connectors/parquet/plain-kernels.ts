// The PLAIN values that are decoded in WebAssembly's memory: strings, and timestamps that are not yet microseconds.
import { type BatchMemory, FRESH_MEMORY } from '../../src/compute/batch-memory.js';
import { type Vector, vector } from '../../src/compute/batch.js';
import { BINARY } from '../../src/types/data-type.js';
import { FREE_MEMORY_AT, WasmModule } from '../../src/wasm.js';

type Conversion = 'fromMillis' | 'fromNanos' | 'fromInt96';

interface Kernels extends Record<Conversion, (at: number, count: number, truncates: boolean) => number> {
  splitStrings(input: number, length: number, count: number, offsets: number, values: number): number;
}

const wasm = new WasmModule<Kernels>('plain');

const SPARE_BYTES = 32;

/** The first `count` strings, or `undefined` if there are fewer. Each follows its length, which takes four bytes. */
export function splitStrings(
  stored: Uint8Array,
  count: number,
  output: BatchMemory = FRESH_MEMORY,
): Vector | undefined {
  const valuesAt = FREE_MEMORY_AT + 4 * (count + 1);
  const inputAt = valuesAt + SPARE_BYTES;
  const memory = new Uint8Array(wasm.memory(inputAt + stored.length + SPARE_BYTES));
  memory.set(stored, inputAt);
  if (!wasm.exports.splitStrings(inputAt, stored.length, count, FREE_MEMORY_AT, valuesAt)) return undefined;
  const offsets = output.copyOf('int32', new Int32Array(memory.buffer, FREE_MEMORY_AT, count + 1)) as Int32Array;
  return vector(
    BINARY,
    count,
    output.copyOf('bytes', memory.subarray(valuesAt, valuesAt + offsets[count])),
    null,
    offsets,
  );
}

/** `undefined` if one of them needs more care, or an error. */
export function toMicros(
  conversion: Conversion,
  stored: Uint8Array,
  count: number,
  truncates: boolean,
): Int32Array | undefined {
  const memory = wasm.memory(FREE_MEMORY_AT + stored.length);
  new Uint8Array(memory).set(stored, FREE_MEMORY_AT);
  if (!wasm.exports[conversion](FREE_MEMORY_AT, count, truncates)) return undefined;
  return new Int32Array(new Int32Array(memory, FREE_MEMORY_AT, 2 * count));
}
