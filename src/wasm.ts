import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const PAGE_BYTES = 1 << 16;
/** A module that has tables of its own keeps them below this. */
export const FREE_MEMORY_AT = PAGE_BYTES;

/** One of the build's WebAssembly modules. Each thread loads it when it is first used. */
export class WasmModule<Exports> {
  private instance: (Exports & { memory: WebAssembly.Memory }) | undefined;

  constructor(private readonly name: string) {}

  get exports(): Exports & { memory: WebAssembly.Memory } {
    if (this.instance) return this.instance;
    const module = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(`#wasm/${this.name}`)));
    return (this.instance = new WebAssembly.Instance(module).exports as Exports & { memory: WebAssembly.Memory });
  }

  /** Its memory, grown to at least this size. That detaches the views of any earlier result. */
  memory(bytes: number): ArrayBuffer {
    const { memory } = this.exports;
    if (bytes > memory.buffer.byteLength) memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / PAGE_BYTES));
    return memory.buffer;
  }
}
