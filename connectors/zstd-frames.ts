// Finds the frames in ZSTD data (RFC 8878). The decoders stop after the first, and not all notice one that is cut off.

const [FRAME_MAGIC, SKIPPABLE_MAGIC] = [0xfd2fb528, 0x184d2a5];
const RUN_LENGTH_BLOCK = 1;

/** Data in memory or in a file. */
export interface ZstdData {
  readonly size: number;
  readonly read: (start: number, length: number) => Buffer;
  readonly fault: (kind: 'cutOff' | 'damaged') => Error;
}

export interface FramePart {
  /** Every frame ends with a checksum, which may have no bytes. */
  readonly kind: 'header' | 'block' | 'emptyBlock' | 'checksum';
  readonly start: number;
  readonly length: number;
}

/** The parts of each frame, in turn. Skippable frames are skipped. */
export function* frameParts({ size, read, fault }: ZstdData): Generator<FramePart> {
  let at = 0;
  const need = (length: number): number => {
    if (at + length > size) throw fault('cutOff');
    return length;
  };
  const take = (kind: FramePart['kind'], length: number): FramePart => {
    at += need(length);
    return { kind, start: at - length, length };
  };
  while (at < size) {
    const start = read(at, need(8));
    if (start.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC) {
      at += need(8 + start.readUInt32LE(4));
      continue;
    }
    if (start.readUInt32LE() !== FRAME_MAGIC) throw fault('damaged');
    const flags = start[4];
    const singleSegment = (flags >> 5) & 1;
    yield take('header', 6 - singleSegment + [0, 1, 2, 4][flags & 3] + [singleSegment, 2, 4, 8][flags >> 6]);
    for (let header = 0; (header & 1) === 0; ) {
      header = read(at, need(3)).readUIntLE(0, 3);
      const stated = header >> 3;
      yield take(stated > 0 ? 'block' : 'emptyBlock', 3 + (((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : stated));
    }
    // The flag of a checksum is also its length.
    yield take('checksum', flags & 4);
  }
}

/** Those that hold anything. */
export function zstdFrames(bytes: Buffer): Buffer[] {
  const parts = frameParts({
    size: bytes.length,
    read: (start, length) => bytes.subarray(start, start + length),
    fault: (kind) => new Error(kind === 'cutOff' ? 'ZSTD data ends early' : 'a block is not valid ZSTD'),
  });
  const frames: Buffer[] = [];
  let [frameStart, holdsData] = [0, false];
  for (const { kind, start, length } of parts) {
    if (kind === 'header') [frameStart, holdsData] = [start, false];
    holdsData ||= kind === 'block';
    if (kind === 'checksum' && holdsData) frames.push(bytes.subarray(frameStart, start + length));
  }
  return frames;
}
