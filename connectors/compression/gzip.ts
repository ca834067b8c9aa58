// Reads the members of a gzip file (RFC 1952), and checks each.
import { InflateFault, Inflater, type StoredBytes } from './inflater.js';

const [MAGIC, DEFLATE] = [[0x1f, 0x8b], 8] as const;
const [HAS_CHECKSUM, HAS_EXTRA, HAS_NAME, HAS_COMMENT, RESERVED] = [2, 4, 8, 16, 0xe0];

export interface Expanded {
  /** Valid until the next piece is asked for. */
  readonly bytes: Uint8Array;
  /** How many bytes of the stored file it took. */
  readonly stored: number;
}

/** Throws an `InflateFault`. If the file is only cut off, all that is whole comes first. */
export function* gunzip(file: StoredBytes): Generator<Expanded> {
  const inflater = new Inflater(file);
  let reported = 0;
  const piece = (): Expanded => {
    const stored = inflater.used - reported;
    reported += stored;
    return { bytes: inflater.output(), stored };
  };
  try {
    // Zeros may pad a file.
    for (let first = inflater.byte(); ;) {
      skipHeader(inflater, first);
      inflater.startStream();
      while (!inflater.inflate()) {
        if (!inflater.isFull) continue;
        yield piece();
        inflater.makeRoom();
      }
      if (numberOf(() => inflater.byte(), 4) !== inflater.checksum) throw new InflateFault('its checksum is wrong');
      if (numberOf(() => inflater.byte(), 4) !== inflater.size % 2 ** 32) throw new InflateFault('its length is wrong');
      if (inflater.used === file.size || (first = inflater.byte()) === 0) break;
    }
    yield piece();
  } catch (error) {
    if (error instanceof InflateFault && error.message === '') yield piece();
    throw error;
  } finally {
    inflater.close();
  }
}

function numberOf(next: () => number, bytes: number): number {
  let value = 0;
  for (let index = 0; index < bytes; index++) value += next() * 256 ** index;
  return value;
}

function skipHeader(inflater: Inflater, first: number): void {
  let crc = withByte(~0, first);
  const next = (): number => {
    const byte = inflater.byte();
    crc = withByte(crc, byte);
    return byte;
  };
  if (next() !== MAGIC[1] || first !== MAGIC[0]) throw new InflateFault('it has no gzip header');
  const [method, flags] = [next(), next()];
  if (method !== DEFLATE || flags & RESERVED) throw new InflateFault('its header is of an unknown kind');
  // The time, the level and the system.
  numberOf(next, 6);
  for (let left = flags & HAS_EXTRA ? numberOf(next, 2) : 0; left > 0; left--) next();
  for (const text of [HAS_NAME, HAS_COMMENT]) while (flags & text && next() !== 0);
  if (flags & HAS_CHECKSUM && (~crc & 0xffff) !== numberOf(next, 2)) throw new InflateFault('its header is damaged');
}

function withByte(crc: number, byte: number): number {
  crc ^= byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
}
