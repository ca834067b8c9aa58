import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { withFile } from '../../src/storage/io-error.js';

/** A new file, which is made when it is first written to. */
export class OutputFile {
  /** The bytes written so far. */
  position = 0;
  private descriptor: number | undefined;

  constructor(private readonly path: string) {}

  write(bytes: Uint8Array): void {
    withFile(this.path, () => {
      this.descriptor ??= openSync(this.path, 'wx');
      for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor, bytes, done);
    });
    this.position += bytes.length;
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
  }
}
