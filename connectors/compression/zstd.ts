// Decompresses ZSTD. Node has no decoder before version 22.15, and the portable libraries are several times slower.
import { WasmModule } from '../../src/wasm.js';
import { type Block, FrameReader, LARGEST_BLOCK, type ZstdData } from './zstd-frames.js';

interface Kernels {
  readonly INPUT_AT: { readonly value: number };
  readonly OUTPUT_AT: { readonly value: number };
  startFrame(): void;
  decompressBlock(length: number, earliest: number, out: number): number;
  addToChecksum(at: number, end: number): void;
  checksum(end: number): number;
}

const SPARE_BYTES = 64;
/** No more output is kept for later blocks to repeat. The reference decoder has the same limit. */
const LARGEST_WINDOW = 128 << 20;
/** The memory of the thread's own decoder never shrinks, so it is kept to this much output. */
const MOST_SHARED_BYTES = 16 << 20;

interface Piece {
  /** Valid until the next piece is asked for. */
  readonly bytes: Uint8Array;
  /** How many bytes of the data it took. */
  readonly stored: number;
}

/** It serves one reading at a time. */
export class ZstdDecoder {
  private readonly wasm = new WasmModule<Kernels>('zstd');

  /** Whether its memory is still small enough to keep. */
  get isSmall(): boolean {
    return this.wasm.memory(0).byteLength <= 2 * MOST_SHARED_BYTES;
  }

  /** Each piece but the last has at least `pieceBytes`, and at most a block more. */
  *pieces(data: ZstdData, pieceBytes: number): Generator<Piece, undefined> {
    const [kernels, frames] = [this.wasm.exports, new FrameReader(data)];
    const first = kernels.OUTPUT_AT.value;
    let [start, out, reported] = [first, first, 0];
    const piece = (): Piece => ({
      bytes: new Uint8Array(this.wasm.memory(0), start, out - start),
      stored: frames.position - reported,
    });
    for (let frame = frames.nextFrame(); frame; frame = frames.nextFrame()) {
      const window = Math.min(frame.window, LARGEST_WINDOW);
      let [earliest, total] = [out, 0];
      kernels.startFrame();
      for (let block: Block | undefined; !block?.isLast;) {
        block = frames.nextBlock();
        const end = this.expand(block, earliest, out);
        if (end === 0) throw data.fault('damaged');
        if (frame.hasChecksum) kernels.addToChecksum(out, end);
        [total, out] = [total + end - out, end];
        if (out - start < pieceBytes) continue;
        yield piece();
        // Moving the window only when as much again has been added moves each byte once at most.
        const kept = Math.min(window, out - earliest);
        if (out - first >= 2 * kept) {
          new Uint8Array(this.wasm.memory(0)).copyWithin(first, out - kept, out);
          [earliest, out] = [first, first + kept];
        }
        [start, reported] = [out, frames.position];
      }
      if (total !== (frame.contentSize ?? total) || (frame.hasChecksum && frames.checksum() !== kernels.checksum(out)))
        throw data.fault('damaged');
    }
    yield piece();
  }

  /** Gives where the output then ends, or 0 if the block is not sound. */
  private expand({ kind, body, size }: Block, earliest: number, out: number): number {
    const kernels = this.wasm.exports;
    const memory = new Uint8Array(this.wasm.memory(out + LARGEST_BLOCK + SPARE_BYTES));
    if (kind === 'repeated') memory.fill(body[0], out, out + size);
    else memory.set(body, kind === 'raw' ? out : kernels.INPUT_AT.value);
    return kind === 'compressed' ? kernels.decompressBlock(size, earliest, out) : out + size;
  }
}

const shared = new ZstdDecoder();

/** More than `most` bytes is an error. The result is valid until the next call. */
export function unzstd(bytes: Buffer, most: number): Uint8Array {
  const data: ZstdData = {
    size: bytes.length,
    read: (start, length) => bytes.subarray(start, start + length),
    fault: (kind) => new Error(kind === 'cutOff' ? 'ZSTD data ends early' : 'a block is not valid ZSTD'),
  };
  const upTo = (decoder: ZstdDecoder, limit: number): Uint8Array | undefined => {
    const [piece] = decoder.pieces(data, limit + 1);
    return piece.bytes.length <= limit ? piece.bytes : undefined;
  };
  const whole =
    upTo(shared, Math.min(most, MOST_SHARED_BYTES)) ?? (most > MOST_SHARED_BYTES && upTo(new ZstdDecoder(), most));
  if (!whole) throw new Error(`a compressed block holds more than ${most} bytes`);
  return whole;
}
