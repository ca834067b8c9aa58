import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { errorAt } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';

/** A file as it was when it was listed. */
export interface FileInfo {
  /** Absolute, so that a later change of directory does not matter. */
  readonly path: string;
  readonly size: number;
  /** If set, opening the file fails unless this is still its time of modification. */
  readonly listedMtime?: number;
}

/** An open file. Reads block: they are short, and the thread has nothing else to do. */
export class InputFile {
  private readonly descriptor: number;

  constructor(readonly info: FileInfo) {
    this.descriptor = withFile(info.path, () => openSync(info.path, 'r'));
    const { size, mtimeMs } = fstatSync(this.descriptor);
    if (info.listedMtime === undefined || (size === info.size && mtimeMs === info.listedMtime)) return;
    this.close();
    throw errorAt('FILE_CHANGED', { file: info.path }, 'the file has changed since its frame was made. Read it again.');
  }

  static use<T>(info: FileInfo, action: (file: InputFile) => T): T {
    const file = new InputFile(info);
    try {
      return action(file);
    } finally {
      file.close();
    }
  }

  /** Fills all of `target`. */
  readInto(target: Uint8Array, position: number): void {
    const file = this.info.path;
    for (let done = 0; done < target.length;) {
      const count = withFile(file, () =>
        readSync(this.descriptor, target, done, target.length - done, position + done),
      );
      if (count === 0)
        throw errorAt('TRUNCATED_FILE', { file }, 'the file has become shorter since it was opened. Read it again.');
      done += count;
    }
  }

  /** Up to `length` bytes: fewer at the end of the file. */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.info.size - position)));
    this.readInto(bytes, position);
    return bytes;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

export function firstBytes(info: FileInfo, length: number): Buffer {
  return InputFile.use(info, (file) => file.read(0, length));
}
