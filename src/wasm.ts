export { FREE_MEMORY_AT, WasmModule } from '../connectors/wasm.js';
