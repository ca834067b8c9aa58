// Output while it is hidden.
import { createHash, randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import type { Batch } from '../../src/compute/batch.js';
import type { Settings } from '../../src/settings.js';
import { withFile } from '../../src/storage/io-error.js';
import type { Encoder } from '../files/file-sink.js';
import { InputFile } from '../files/input-file.js';
import { OutputFile } from '../files/output-file.js';
import { FILE_FORMATS, type Recipe } from './formats.js';

const READ_BYTES = 1 << 20;

export interface FinishedFile {
  /** Its path in the output folder, once it is published. */
  readonly name: string;
  readonly sha256: string;
}

/** One file, or for partition folders a folder of files that are named by their index in this list. */
export type Finished = { readonly file: FinishedFile } | { readonly files: readonly FinishedFile[] };

export interface Draft {
  write(batch: Batch): void;
  finish(epoch: number): Finished | Promise<Finished>;
  close(): void;
}

class HashedFile extends OutputFile {
  readonly hash = createHash('sha256');

  override write(bytes: Uint8Array): void {
    super.write(bytes);
    this.hash.update(bytes);
  }
}

export class FileDraft implements Draft {
  private constructor(
    private readonly file: HashedFile,
    private readonly encoder: Encoder,
    private readonly extension: string,
  ) {}

  static async open(
    path: string,
    { format: name, options, fields, timeZone }: Recipe,
    settings: Settings,
  ): Promise<FileDraft> {
    const [format, file] = [FILE_FORMATS[name], new HashedFile(path)];
    const config = format.configure(options, fields);
    return new FileDraft(
      file,
      await format.encoder(file, fields, config, { ...settings, timeZone }),
      format.extension(config),
    );
  }

  write(batch: Batch): void {
    this.encoder.write(batch);
  }

  /** Names sort by epoch, and the random part keeps them apart from those of any other write. */
  finish(epoch: number): { readonly file: FinishedFile } {
    this.encoder.finish();
    this.file.finish();
    const name = `part-${String(epoch).padStart(10, '0')}-${randomUUID()}${this.extension}`;
    return { file: { name, sha256: this.file.hash.digest('hex') } };
  }

  close(): void {
    this.file.close();
  }
}

export function sha256Of(path: string): string {
  const { size } = withFile(path, () => statSync(path));
  return InputFile.use({ path, size }, (file) => {
    const hash = createHash('sha256');
    for (let position = 0; position < size; position += READ_BYTES) hash.update(file.read(position, READ_BYTES));
    return hash.digest('hex');
  });
}
