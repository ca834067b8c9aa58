// Reads a column chunk a page at a time, so that memory does not depend on the size of a row group.
import zlib from 'node:zlib';
import { bytesOf } from '../../src/compute/batch.js';
import type { InputFile } from '../files/input-file.js';
import { CompactReader } from './compact-protocol.js';
import type { ColumnChunk } from './footer.js';
import { checkLimit } from './limits.js';
import { decode, type PageHeader } from './thrift.js';

/** Read at least this much at once. It holds any ordinary header. */
const READ_AHEAD_BYTES = 64 << 10;
/** A header is long only if its statistics hold long values. */
const MAX_HEADER_BYTES = 64 << 20;
/** Node has it from version 20.15. */
const { crc32 } = zlib as { crc32?: (bytes: Uint8Array) => number };

export function checksumOf(body: Uint8Array): number | undefined {
  return crc32 && crc32(body) | 0;
}

export interface Page {
  readonly header: PageHeader;
  /** As stored, and valid until the next page is read. */
  readonly body: Uint8Array;
}

export class PageReader {
  private buffer: Buffer = Buffer.alloc(0);
  /** What has been read and not yet used; a part of `buffer`. */
  private unread: Buffer = this.buffer;
  private position = 0;
  private end = 0;

  constructor(private readonly file: InputFile) {}

  start({ start, length }: ColumnChunk): void {
    if (start < 0 || length < 0 || start + length > this.file.info.size)
      throw new Error('a column lies outside the file');
    [this.position, this.end, this.unread] = [start, start + length, this.buffer.subarray(0, 0)];
  }

  next(): Page {
    const [header, headerLength] = this.readHeader();
    const length = headerLength + header.compressed_page_size;
    if (!(length >= headerLength && length <= this.unread.length + this.end - this.position))
      throw new Error('a page runs past the end of its column');
    checkLimit('bytes in a page', header.compressed_page_size);
    this.readAtLeast(length);
    const body = bytesOf(this.unread.subarray(headerLength, length));
    this.unread = this.unread.subarray(length);
    if (typeof header.crc === 'number' && (checksumOf(body) ?? header.crc) !== header.crc)
      throw new Error("a page's checksum is wrong");
    return { header, body };
  }

  private readHeader(): [PageHeader, number] {
    for (let wanted = 1024; ; wanted *= 16) {
      this.readAtLeast(wanted);
      try {
        const reader = new CompactReader(this.unread);
        return [decode('PageHeader', reader), reader.position];
      } catch (error) {
        if (this.position >= this.end || wanted >= MAX_HEADER_BYTES) throw error;
      }
    }
  }

  /** Or all that is left. */
  private readAtLeast(length: number): void {
    const kept = this.unread.length;
    if (kept >= length) return;
    const added = Math.min(Math.max(length - kept + 1024, READ_AHEAD_BYTES), this.end - this.position);
    if (this.buffer.length < kept + added) this.buffer = Buffer.allocUnsafeSlow(Math.ceil(1.25 * (kept + added)));
    this.buffer.set(this.unread);
    this.file.readInto(this.buffer.subarray(kept, kept + added), this.position);
    this.position += added;
    this.unread = this.buffer.subarray(0, kept + added);
  }
}
