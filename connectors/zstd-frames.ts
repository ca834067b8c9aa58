// Finds the frames in ZSTD data (RFC 8878). The decoders stop after the first, and not all notice one that is cut off.

const [FRAME_MAGIC, SKIPPABLE_MAGIC] = [0xfd2fb528, 0x184d2a5];
const RUN_LENGTH_BLOCK = 1;

/** Those that hold anything. */
export function zstdFrames(bytes: Buffer): Buffer[] {
  const frames: Buffer[] = [];
  let at = 0;
  const next = (length: number): number => {
    if ((at += length) > bytes.length) throw new Error('ZSTD data ends early');
    return at - length;
  };
  while (at < bytes.length) {
    const start = at;
    const magic = bytes.readUInt32LE(next(4));
    if (magic >>> 4 === SKIPPABLE_MAGIC) {
      next(bytes.readUInt32LE(next(4)));
      continue;
    }
    if (magic !== FRAME_MAGIC) throw new Error('a block is not valid ZSTD');
    const flags = bytes[next(1)];
    const [windowBytes, dictionaryBytes] = [flags & 0x20 ? 0 : 1, (1 << (flags & 3)) >> 1];
    next(windowBytes + dictionaryBytes + (flags >> 6 === 0 ? 1 - windowBytes : 1 << (flags >> 6)));
    let stated = 0;
    for (let header = 0; (header & 1) === 0; stated += header >> 3) {
      header = bytes.readUIntLE(next(3), 3);
      next(((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : header >> 3);
    }
    // The flag of a checksum is also its length.
    next(flags & 4);
    if (stated > 0) frames.push(bytes.subarray(start, at));
  }
  return frames;
}
