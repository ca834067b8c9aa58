// The files that a job has had, in one sealed file, which is replaced whole. docs/scheduling.md has the format.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { errorAt } from '../../src/errors.js';
import { printNote } from '../../src/stderr.js';
import { ioError } from '../../src/storage/io-error.js';
import { readSealed, replaceSealed } from '../../src/storage/sealed-file.js';
import type { FileVersion } from '../folder/watched-paths.js';

const KIND = 'new-files';

interface Entry {
  /** From the ledger's folder, so that the two can move together. */
  readonly name: string;
  readonly size: number;
  readonly modified: number;
  readonly sha256: string;
  /** Set once it has been found missing. Another file of its name is new then. */
  readonly gone?: boolean;
}

interface Content {
  readonly nextBatch: number;
  readonly done: readonly Entry[];
  /** The files of the batch `nextBatch`, once that has begun. */
  readonly pending?: readonly Entry[];
}

async function digestOf(path: string): Promise<string> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk as Buffer);
  } catch (error) {
    throw ioError(path, error);
  }
  return hash.digest('hex');
}

export class Ledger {
  private readonly file: string;
  private content: Content;

  constructor(private readonly folder: string) {
    this.file = join(folder, KIND);
    const content = existsSync(this.file) ? readSealed<Content>(this.file, KIND)?.content : { nextBatch: 0, done: [] };
    if (!content)
      throw errorAt(
        'CORRUPT_CHECKPOINT',
        { file: this.file },
        'this list of the files that are done is damaged. Restore it, or delete it and the output to start again.',
      );
    this.content = content;
  }

  /** The paths of a batch that has begun and not finished. */
  get pending(): string[] | undefined {
    return this.content.pending?.map(({ name }) => resolve(this.folder, name));
  }

  /** A file that was only touched, or was moved here from where it was done, is not new. */
  async newAmong(present: readonly FileVersion[], failOnDataLoss: boolean): Promise<FileVersion[]> {
    const listed = new Set(present.map(({ path }) => this.nameOf(path)));
    const done = this.content.done.map((entry) =>
      entry.gone || listed.has(entry.name) || existsSync(resolve(this.folder, entry.name))
        ? entry
        : { ...entry, gone: true },
    );
    const versionOf = ({ size, modified }: Pick<Entry, 'size' | 'modified'>): string => `${size} ${modified}`;
    const [byName, goneByVersion] = [new Map<string, number>(), new Map<string, number[]>()];
    done.forEach((entry, index) => {
      byName.set(entry.name, index);
      if (entry.gone) goneByVersion.set(versionOf(entry), [...(goneByVersion.get(versionOf(entry)) ?? []), index]);
    });

    const fresh: FileVersion[] = [];
    for (const file of present) {
      const { size, modified } = file;
      const name = this.nameOf(file.path);
      const named = byName.get(name);
      const isKnown = named !== undefined && !done[named].gone;
      if (isKnown && versionOf(done[named]) === versionOf(file)) continue;
      const alike = [...(named === undefined ? [] : [named]), ...(goneByVersion.get(versionOf(file)) ?? [])].filter(
        (index) => done[index].size === size && (index === named || done[index].gone),
      );
      const sha256 = alike.length > 0 ? await digestOf(file.path) : '';
      const same = alike.find((index) => done[index].sha256 === sha256);
      if (same !== undefined) done[same] = { name, size, modified, sha256 };
      else if (isKnown) this.onChanged(file.path, failOnDataLoss);
      else fresh.push(file);
    }
    if (done.some((entry, index) => entry !== this.content.done[index])) this.store({ ...this.content, done });
    return fresh;
  }

  /** Gives the batch's number. */
  async begin(files: readonly FileVersion[]): Promise<number> {
    const pending: Entry[] = [];
    for (const { path, size, modified } of files)
      pending.push({ name: this.nameOf(path), size, modified, sha256: await digestOf(path) });
    this.store({ ...this.content, pending });
    return this.content.nextBatch;
  }

  commit(): void {
    const { nextBatch, done, pending = [] } = this.content;
    this.store({ nextBatch: nextBatch + 1, done: [...done, ...pending] });
  }

  private onChanged(file: string, fails: boolean): void {
    const problem = 'the file has changed since it was processed, and its changes are not in the output.';
    if (!fails) return printNote(`Warning: ${file}: ${problem}`);
    throw errorAt(
      'DATA_LOSS',
      { file },
      `${problem} Move it away, and add the new rows under another name; or set the option failOnDataLoss to false.`,
    );
  }

  private nameOf(path: string): string {
    return relative(this.folder, path).replaceAll(sep, '/');
  }

  private store(content: Content): void {
    replaceSealed(this.file, KIND, content);
    this.content = content;
  }
}
