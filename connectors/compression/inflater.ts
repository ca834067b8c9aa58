// Drives the WebAssembly inflater: keeps its input topped up, and its output after the window that matches refer to.
import { FREE_MEMORY_AT, WasmModule } from '../../src/wasm.js';

interface Kernels {
  readonly position: { value: number };
  readonly written: { value: number };
  startStream(): void;
  inflate(inputEnd: number, isAllInput: boolean, outputLimit: number, earliest: number): number;
  crc32(before: number, start: number, end: number): number;
}

const [GOES_ON, DONE, CUT_OFF] = [0, 1, 2];
const PROBLEMS = ['a block has a bad header', 'a code stands for nothing', 'a copy starts before the data'];

const INPUT_BYTES = 128 << 10;
const OUTPUT_BYTES = 2 << 20;
const WINDOW_BYTES = 32 << 10;
/** The kernel needs less input ahead than this, and reads and writes less past the ends. */
const MARGIN = 2048;
const INPUT = FREE_MEMORY_AT;
const OUTPUT = INPUT + INPUT_BYTES + MARGIN + WINDOW_BYTES;

/** Streams on one thread take turns, so each needs an instance to itself. */
const idle: WasmModule<Kernels>[] = [];

/** The input is not valid, or with no message ends too soon. */
export class InflateFault extends Error {}

export interface StoredBytes {
  readonly size: number;
  readInto(target: Uint8Array, position: number): void;
}

/** Reads DEFLATE streams, and the bytes around them. */
export class Inflater {
  /** Of what the current stream has given so far. */
  checksum = 0;
  size = 0;

  private readonly module = idle.pop() ?? new WasmModule<Kernels>('inflate');
  private readonly kernels = this.module.exports;
  private readonly memory = new Uint8Array(this.module.memory(OUTPUT + OUTPUT_BYTES + MARGIN));
  private inputEnd = INPUT;
  private loaded = 0;
  /** It grows, so that the start of a file is cheap to read. */
  private outputLimit = OUTPUT + OUTPUT_BYTES / 16;

  constructor(private readonly stored: StoredBytes) {
    this.kernels.position.value = 8 * INPUT;
    this.kernels.written.value = OUTPUT;
  }

  /** How many stored bytes have been used. */
  get used(): number {
    return this.loaded - this.inputEnd + Math.min(this.inputEnd, (this.kernels.position.value + 7) >> 3);
  }

  get isFull(): boolean {
    return this.kernels.written.value >= this.outputLimit;
  }

  /** The next whole byte. */
  byte(): number {
    this.topUp();
    const at = (this.kernels.position.value + 7) >> 3;
    if (at >= this.inputEnd) throw new InflateFault();
    this.kernels.position.value = 8 * (at + 1);
    return this.memory[at];
  }

  startStream(): void {
    this.kernels.startStream();
    this.checksum = this.size = 0;
  }

  /** Adds to the output, and tells whether the stream has ended. */
  inflate(): boolean {
    const { kernels } = this;
    this.topUp();
    const start = kernels.written.value;
    const earliest = start - Math.min(this.size, WINDOW_BYTES);
    const result = kernels.inflate(this.inputEnd, this.loaded === this.stored.size, this.outputLimit, earliest);
    this.checksum = kernels.crc32(this.checksum, start, kernels.written.value) >>> 0;
    this.size += kernels.written.value - start;
    if (result === GOES_ON || result === DONE) return result === DONE;
    throw new InflateFault(result === CUT_OFF ? undefined : PROBLEMS[result - CUT_OFF - 1]);
  }

  /** The output so far, which is valid until `makeRoom`. */
  output(): Uint8Array {
    return this.memory.subarray(OUTPUT, this.kernels.written.value);
  }

  makeRoom(): void {
    const { written } = this.kernels;
    this.memory.copyWithin(OUTPUT - WINDOW_BYTES, written.value - WINDOW_BYTES, written.value);
    written.value = OUTPUT;
    this.outputLimit = OUTPUT + OUTPUT_BYTES;
  }

  close(): void {
    idle.push(this.module);
  }

  private topUp(): void {
    const { position } = this.kernels;
    const at = position.value >> 3;
    if (this.inputEnd - at >= MARGIN || this.loaded === this.stored.size) return;
    this.memory.copyWithin(INPUT, at, this.inputEnd);
    position.value -= 8 * (at - INPUT);
    const start = INPUT + this.inputEnd - at;
    const length = Math.min(INPUT + INPUT_BYTES - start, this.stored.size - this.loaded);
    this.inputEnd = start + length;
    this.stored.readInto(this.memory.subarray(start, this.inputEnd), this.loaded);
    this.memory.fill(0, this.inputEnd, this.inputEnd + MARGIN);
    this.loaded += length;
  }
}
