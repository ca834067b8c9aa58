import { WasmModule } from '../../../src/wasm.js';

const kernel = new WasmModule<{ prepare(): number; checksum(length: number): number }>('crc32c');
let inputAt: number | undefined;

/** As a signed 32-bit integer. */
export function crc32c(bytes: Uint8Array): number {
  inputAt ??= kernel.exports.prepare();
  new Uint8Array(kernel.memory(inputAt + bytes.length)).set(bytes, inputAt);
  return kernel.exports.checksum(bytes.length);
}
