// Reads a ZSTD file a block at a time (RFC 8878). The library tells neither how much input it used nor whether it
// failed, so it gets one block for each call.
import { Zstd } from '@hpcc-js/wasm-zstd';
import { errorAt } from '../../src/errors.js';
import { frameParts, type ZstdData } from '../zstd-frames.js';
import type { Expanded } from './decompress.js';
import { type FileInfo, InputFile } from './input-file.js';

/** For the largest block, with its header. */
const ROOM = (128 << 10) + 3;

const FAULTS = {
  cutOff: ['TRUNCATED_FILE', 'the ZSTD file is cut off. Download or copy it again.'],
  damaged: ['CORRUPT_FILE', 'the ZSTD data is damaged. Get the file again.'],
} as const;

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

export async function* unzstd(file: FileInfo): AsyncGenerator<Expanded> {
  const { _zstdClass: Stream, _mainModule: heap } = (await Zstd.load()) as unknown as Internals;
  const fault: ZstdData['fault'] = (kind) => errorAt(FAULTS[kind][0], { file: file.path }, FAULTS[kind][1]);
  if (file.size === 0) throw fault('cutOff');
  const input = new InputFile(file);
  const read: ZstdData['read'] = (start, length) => input.read(start, length);
  const [stream, from, to] = [new Stream(), heap.malloc(ROOM), heap.malloc(ROOM)];
  const expand = (stored: Buffer): Uint8Array => {
    heap.heapView(from).set(stored);
    const size = stream.decompressChunk(to.ptr, ROOM, from.ptr, stored.length);
    return heap.heapView({ ptr: to.ptr, size }).slice();
  };
  try {
    for (const { kind, start, length } of frameParts({ size: file.size, read, fault })) {
      if (length > ROOM) throw fault('damaged');
      const bytes = expand(read(start, length));
      if (kind === 'block' ? bytes.length === 0 : kind === 'checksum' && expand(PROBE).length !== 1)
        throw fault('damaged');
      yield { bytes, stored: length };
    }
  } finally {
    stream.delete();
    heap.free(from);
    heap.free(to);
    input.close();
  }
}
