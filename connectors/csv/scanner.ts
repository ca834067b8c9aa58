// Drives the WebAssembly scanner over a file, a chunk at a time.
import { WasmModule } from '../../src/wasm.js';
import { type BlockExports, FREE_MEMORY } from '../files/plain-values.js';
import { type Dialect, LF } from './dialect.js';

export const CHUNK_BYTES = 256 << 10;
/** Chunks grow to this, so that a header is cheap to read, and a large file gives few and large batches. */
const MAX_CHUNK_BYTES = 2 << 20;
export const MAX_ROW_BYTES = 16 << 20;
/** The scanner reads and writes whole blocks, and so a little past the end. */
const PADDING = 128;

interface Exports extends BlockExports {
  readonly ROWS: { readonly value: number };
  readonly NULL_TEXT: { readonly value: number };
  readonly setDialect: (
    quote: number,
    escape: number,
    nullBytes: number,
    trimsStart: boolean,
    trimsEnd: boolean,
  ) => void;
  readonly loadFields: (count: number, text: number, ends: number, keepsEmpty: boolean, hasQuotes: boolean) => void;
  readonly copyStrings: (count: number, out: number, length: number) => number;
  readonly malformedAt: { readonly value: number };
  readonly hasQuotes: { readonly value: number };
  readonly scan: (
    text: number,
    length: number,
    ends: number,
    rows: number,
    separator: number,
    quote: number,
    escape: number,
    trimsStart: boolean,
  ) => number;
}

export const scannerModule = new WasmModule<Exports>('scanner');

/**
 * The whole rows in a piece of text. All scanners on a thread share one memory, so a chunk must be used before the
 * next `await` or `yield`.
 */
export interface Chunk {
  readonly bytes: Uint8Array;
  /** Where `bytes` starts in the file's text. */
  readonly offset: number;
  readonly rowCount: number;
  /** Field `f` of row `r` lies between the bytes at `ends[rows[r] + f]` and `ends[rows[r] + f + 1]`. */
  readonly ends: Int32Array;
  readonly rows: Int32Array;
  /** The address of free memory for as much text again. */
  readonly spare: number;
  /** Where the last whole row ends. */
  readonly used: number;
  /** Where text follows a closing quote, or -1. */
  readonly malformedAt: number;
  readonly hasQuotes: boolean;
  /** Whether the text ended without a line break, so that one was added. */
  readonly addedLineBreak: boolean;
}

export class Scanner {
  /** The start of a row whose end has not been seen. */
  private rest: Uint8Array = new Uint8Array(0);
  private scanned = 0;

  /** `offset` is the position of the first byte to be scanned, which must start a row. */
  constructor(
    private readonly dialect: Dialect,
    private offset: number,
  ) {}

  get pendingBytes(): number {
    return this.rest.length;
  }

  /** How much to offer next. It grows with a long row, which would otherwise be scanned again and again. */
  get wantedBytes(): number {
    return Math.max(Math.min(CHUNK_BYTES + this.scanned, MAX_CHUNK_BYTES), this.rest.length);
  }

  /** Scans `length` more bytes, which `fill` writes straight into the scanner's memory. */
  next(length: number, fill: (target: Uint8Array) => void, addedLineBreak: boolean = false): Chunk {
    const total = this.rest.length + length;
    const textBytes = (total + PADDING) & ~15;
    const [endsAt, rowsAt, spare] = [1, 5, 9].map((texts) => FREE_MEMORY + texts * textBytes);
    const { exports } = scannerModule;
    const memory = scannerModule.memory(spare + textBytes);
    const bytes = new Uint8Array(memory, FREE_MEMORY, textBytes);
    bytes.set(this.rest);
    fill(bytes.subarray(this.rest.length, total));
    bytes.fill(0, total);
    const { separator, quote, escape, trimsStart = false } = this.dialect;
    const rowCount = exports.scan(FREE_MEMORY, total, endsAt, rowsAt, separator, quote, escape, trimsStart);
    const ends = new Int32Array(memory, endsAt, textBytes);
    const rows = new Int32Array(memory, rowsAt, rowCount + 1);
    const used = ends[rows[rowCount]] + 1;
    const { offset } = this;
    this.rest = bytes.slice(used, total);
    this.offset += used;
    this.scanned += length;
    const [malformedAt, hasQuotes] = [exports.malformedAt.value, exports.hasQuotes.value !== 0];
    return { bytes, offset, rowCount, ends, rows, spare, used, malformedAt, hasQuotes, addedLineBreak };
  }

  /** The text after the last whole row. */
  get pending(): Uint8Array {
    return this.rest;
  }

  /** Forgets that text, and goes on `length` bytes after its start. */
  skip(length: number): void {
    this.rest = new Uint8Array(0);
    this.offset += length;
  }

  /** Ends the last row, for text that has no final line break. */
  finish(): Chunk {
    return this.next(1, (target) => target.fill(LF), true);
  }
}
