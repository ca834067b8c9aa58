// Finds the frames in ZSTD data, and the blocks in those (RFC 8878, 3.1).

const [FRAME_MAGIC, SKIPPABLE_MAGIC] = [0xfd2fb528, 0x184d2a5];
const BLOCK_KINDS = ['raw', 'repeated', 'compressed'] as const;
const RESERVED_FLAG = 8;
/** That of a window of 2 GiB. */
const TOO_LARGE_SCALE = 21 << 3;

export const LARGEST_BLOCK = 128 << 10;

/** Data in memory or in a file. */
export interface ZstdData {
  readonly size: number;
  readonly read: (start: number, length: number) => Buffer;
  readonly fault: (kind: 'cutOff' | 'damaged') => Error;
}

export interface FrameHeader {
  /** How far back its blocks may refer. */
  readonly window: number;
  readonly contentSize: number | undefined;
  readonly hasChecksum: boolean;
}

export interface Block {
  readonly kind: (typeof BLOCK_KINDS)[number];
  readonly body: Buffer;
  /** Of the body, or for a repeated byte, how often it is repeated. */
  readonly size: number;
  readonly isLast: boolean;
}

function littleEndian(bytes: Buffer): number {
  return bytes.reduceRight((value, byte) => 256 * value + byte, 0);
}

export class FrameReader {
  position = 0;

  constructor(private readonly data: ZstdData) {}

  /** `undefined` at the end of the data. Skippable frames are skipped. */
  nextFrame(): FrameHeader | undefined {
    while (this.position < this.data.size) {
      const magic = this.take(4).readUInt32LE();
      if (magic === FRAME_MAGIC) return this.header();
      if (magic >>> 4 !== SKIPPABLE_MAGIC) throw this.data.fault('damaged');
      this.skip(this.take(4).readUInt32LE());
    }
    return undefined;
  }

  nextBlock(): Block {
    const header = this.take(3).readUIntLE(0, 3);
    const [kind, size] = [BLOCK_KINDS.at((header >> 1) & 3), header >> 3];
    if (!kind || size > LARGEST_BLOCK) throw this.data.fault('damaged');
    return { kind, body: this.take(kind === 'repeated' ? 1 : size), size, isLast: (header & 1) === 1 };
  }

  checksum(): number {
    return this.take(4).readInt32LE();
  }

  private header(): FrameHeader {
    const [flags] = this.take(1);
    const isOneSegment = (flags & 32) !== 0;
    const scale = isOneSegment ? 0 : this.take(1)[0];
    const dictionary = littleEndian(this.take([0, 1, 2, 4][flags & 3]));
    if (flags & RESERVED_FLAG || dictionary !== 0 || scale >= TOO_LARGE_SCALE) throw this.data.fault('damaged');
    const stated = this.take([isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6]);
    const size = littleEndian(stated) + (stated.length === 2 ? 256 : 0);
    return {
      window: Math.max(isOneSegment ? size : 0, 2 ** (7 + (scale >> 3)) * (8 + (scale & 7))),
      contentSize: stated.length > 0 ? size : undefined,
      hasChecksum: (flags & 4) !== 0,
    };
  }

  private skip(length: number): void {
    if ((this.position += length) > this.data.size) throw this.data.fault('cutOff');
  }

  private take(length: number): Buffer {
    this.skip(length);
    return this.data.read(this.position - length, length);
  }
}
