// Reads a ZSTD file a block at a time.
import { errorAt } from '../../src/errors.js';
import type { ZstdData } from '../compression/zstd-frames.js';
import { ZstdDecoder } from '../compression/zstd.js';
import type { Expanded } from './decompress.js';
import { type FileInfo, InputFile } from './input-file.js';

const FAULTS = {
  cutOff: ['TRUNCATED_FILE', 'the ZSTD file is cut off. Download or copy it again.'],
  damaged: ['CORRUPT_FILE', 'the ZSTD data is damaged. Get the file again.'],
} as const;

/** A thread may have several files open, each with a decoder. One is kept for the next file, since new memory is slow. */
let idle: ZstdDecoder | undefined;

export function* unzstd(file: FileInfo): Generator<Expanded> {
  const fault: ZstdData['fault'] = (kind) => errorAt(FAULTS[kind][0], { file: file.path }, FAULTS[kind][1]);
  if (file.size === 0) throw fault('cutOff');
  const input = new InputFile(file);
  const read: ZstdData['read'] = (start, length) => input.read(start, length);
  const decoder = idle ?? new ZstdDecoder();
  idle = undefined;
  try {
    for (const { bytes, stored } of decoder.pieces({ size: file.size, read, fault }, 1))
      yield { bytes: new Uint8Array(bytes), stored };
  } finally {
    if (decoder.isSmall) idle = decoder;
    input.close();
  }
}
