// The WebAssembly module for JSON, and the text that is in its memory.
import { WasmModule } from '../../src/wasm.js';
import { type BlockExports, FREE_MEMORY } from '../files/plain-values.js';
import type { Messages } from '../messages.js';

/** The kernels read and write whole blocks, and so a little past the end. */
export const PADDING = 64;

interface Exports extends BlockExports {
  readonly locate: (
    starts: number,
    ends: number,
    count: number,
    shift: number,
    names: number,
    found: number,
    exactRows: number,
    notes: number,
    nonFinite: number,
  ) => number;
  readonly findLines: (text: number, length: number, starts: number, ends: number) => number;
  readonly unquote: (count: number, shift: number) => void;
  readonly copyStrings: (count: number, out: number, length: number) => number;
}

export const jsonModule = new WasmModule<Exports>('json');

export interface LoadedText {
  /** Added to a position in the text, it gives an address. */
  readonly shift: number;
  readonly length: number;
  /** The memory from this address on is free. */
  readonly free: number;
}

/** Values whose text may still be in the module, unless other text has been loaded since. */
export interface LoadedMessages extends Messages {
  readonly text?: LoadedText;
}

let latest: LoadedText | undefined;

/** Copies the text from `low` to `high` into the module. */
export function loadText(bytes: Uint8Array, low: number, high: number): LoadedText {
  const length = high - low;
  const free = (FREE_MEMORY + length + PADDING + 15) & ~15;
  const memory = new Uint8Array(jsonModule.memory(free));
  memory.set(bytes.subarray(low, high), FREE_MEMORY);
  memory.fill(0, FREE_MEMORY + length, free);
  return (latest = { shift: FREE_MEMORY - low, length, free });
}

let loaded: LoadedText | undefined;

/** Runs `action` with the text of these values in the module. Calls within it are for parts of them, and copy nothing. */
export function withText<T>(values: LoadedMessages, action: (text: LoadedText) => T): T {
  if (loaded) return action(loaded);
  loaded = values.text && values.text === latest ? latest : loadValues(values);
  try {
    return action(loaded);
  } finally {
    loaded = undefined;
  }
}

function loadValues({ bytes, count, starts, ends }: Messages): LoadedText {
  let [low, high] = [bytes.length, 0];
  for (let row = 0; row < count; row++) {
    if (starts[row] < 0) continue;
    low = Math.min(low, starts[row]);
    high = Math.max(high, ends[row]);
  }
  return loadText(bytes, Math.min(low, high), high);
}
