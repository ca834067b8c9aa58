// Reads a ZSTD file a block at a time (RFC 8878). The library tells neither how much input it used nor whether it
// failed, so the frames are walked here, and it gets one block for each call.
import { Zstd } from '@hpcc-js/wasm-zstd';
import { errorAt } from '../../src/errors.js';
import type { Expanded } from './decompress.js';
import { type FileInfo, InputFile } from './input-file.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a5;
/** For the largest block, with its header. */
const ROOM = (128 << 10) + 3;
const RUN_LENGTH_BLOCK = 1;

/** A frame of one byte. The decoder gives that byte only if the frame before it, and its checksum, were sound. */
const PROBE = Buffer.from('28b52ffd20010900002a', 'hex');

/** The library's public class has one stream for the whole thread, and copies slowly, so these members are used. */
interface Internals {
  readonly _zstdClass: new () => {
    /** Gives the length of the output, which is 0 on an error. */
    decompressChunk(output: number, room: number, input: number, length: number): number;
    delete(): void;
  };
  readonly _mainModule: {
    malloc(size: number): Allocation;
    free(allocation: Allocation): void;
    heapView(allocation: Allocation): Uint8Array;
  };
}

interface Allocation {
  readonly ptr: number;
  readonly size: number;
}

interface Block {
  readonly stored: Buffer;
  readonly hasText: boolean;
  readonly endsFrame: boolean;
}

export async function* unzstd(file: FileInfo): AsyncGenerator<Expanded> {
  const { _zstdClass: Stream, _mainModule: heap } = (await Zstd.load()) as unknown as Internals;
  const input = new InputFile(file);
  const [stream, from, to] = [new Stream(), heap.malloc(ROOM), heap.malloc(ROOM)];
  const expand = (stored: Buffer): Uint8Array => {
    heap.heapView(from).set(stored);
    const size = stream.decompressChunk(to.ptr, ROOM, from.ptr, stored.length);
    return heap.heapView({ ptr: to.ptr, size }).slice();
  };
  try {
    for (const { stored, hasText, endsFrame } of blocksOf(input)) {
      if (stored.length > ROOM) throw damaged(file);
      const bytes = expand(stored);
      if ((hasText && bytes.length === 0) || (endsFrame && expand(PROBE).length !== 1)) throw damaged(file);
      yield { bytes, stored: stored.length };
    }
  } finally {
    stream.delete();
    heap.free(from);
    heap.free(to);
    input.close();
  }
}

function damaged({ path }: FileInfo): Error {
  return errorAt('CORRUPT_FILE', { file: path }, 'the ZSTD data is damaged. Get the file again.');
}

/** Each frame's header, blocks and checksum, in turn. */
function* blocksOf(input: InputFile): Generator<Block> {
  const { path, size } = input.info;
  let position = 0;
  const need = (length: number): void => {
    if (position + length > size)
      throw errorAt('TRUNCATED_FILE', { file: path }, 'the ZSTD file is cut off. Download or copy it again.');
  };
  const peek = (length: number): Buffer => (need(length), input.read(position, length));
  const take = (length: number): Buffer => {
    const bytes = peek(length);
    position += length;
    return bytes;
  };
  do {
    const start = peek(8);
    if (start.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC) {
      need(8 + start.readUInt32LE(4));
      position += 8 + start.readUInt32LE(4);
      continue;
    }
    if (start.readUInt32LE() !== FRAME_MAGIC) throw damaged(input.info);
    const flags = start[4];
    const singleSegment = (flags >> 5) & 1;
    const headerBytes = 6 - singleSegment + [0, 1, 2, 4][flags & 3] + [singleSegment, 2, 4, 8][flags >> 6];
    yield { stored: take(headerBytes), hasText: false, endsFrame: false };
    for (let last = false; !last;) {
      const header = peek(3).readUIntLE(0, 3);
      last = (header & 1) === 1;
      const stored = take(3 + (((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : header >> 3));
      yield { stored, hasText: header >> 3 > 0, endsFrame: false };
    }
    yield { stored: take(flags & 4), hasText: false, endsFrame: true };
  } while (position < size);
}
