import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { ByteBuffer } from '../../src/compute/bytes.js';
import { withFile } from '../../src/storage/io-error.js';

/** Small pieces are gathered into writes of this size. */
const GATHERED_BYTES = 512 << 10;
/** The disk is asked to catch up after this many, so that `finish` has little to wait for. */
const UNSYNCED_BYTES = 2 << 20;

const sharers = new Set<OutputFile>();
let gathered: ByteBuffer | undefined;

/** A new file, which is made when it is first written to. */
export class OutputFile {
  /** The bytes written so far. */
  position = 0;
  private descriptor: number | undefined;
  /** The position from which another early sync may start. */
  private syncAt = UNSYNCED_BYTES;

  constructor(private readonly path: string) {}

  /** This file's part of some memory of the thread, which all the files that ask share until they are closed. */
  shareOf(bytes: number): number {
    return bytes / sharers.add(this).size;
  }

  write(bytes: Uint8Array): void {
    withFile(this.path, () => {
      this.descriptor ??= openSync(this.path, 'wx');
      for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor, bytes, done);
    });
    this.position += bytes.length;
    if (this.position >= this.syncAt && process.platform === 'linux') void this.syncEarly();
  }

  writeAll(pieces: readonly Uint8Array[]): void {
    const buffer = (gathered ??= new ByteBuffer(2 * GATHERED_BYTES)).clear();
    pieces.forEach((piece, index) => {
      buffer.append(piece);
      if (buffer.end < GATHERED_BYTES && index < pieces.length - 1) return;
      this.write(buffer.view());
      buffer.clear();
    });
  }

  /** The data must be on disk before a rename puts it in the place of older data. */
  finish(): void {
    const { descriptor } = this;
    if (descriptor !== undefined) withFile(this.path, () => fsyncSync(descriptor));
    this.close();
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    sharers.delete(this);
  }

  /** In the background. Linux reports a failure to each descriptor, so with one of its own this hides none from `finish`. */
  private async syncEarly(): Promise<void> {
    const next = this.position + UNSYNCED_BYTES;
    this.syncAt = Infinity;
    try {
      const own = await open(this.path, 'r');
      await own.datasync().finally(() => own.close());
      this.syncAt = next;
    } catch {
      // It only saves time.
    }
  }
}
