// Output is written to a hidden folder on the same file system, and then renamed into place. Everything here is
// synchronous, so that no signal handler runs between two renames.
import { existsSync, mkdirSync, rmdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { errorAt, SluiceError } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';
import { clearStaging, holds, type Publication, publish, touch } from './publication.js';
import { clearAbandoned, Recovery, rollBack, throughLinks } from './recovery.js';
import { newStagingName } from './staging-owner.js';

const HEARTBEAT_MILLIS = 5000;

/** The absolute path, through any link, since renaming a link would leave the data behind it. */
export function outputPath(path: string): string {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path))
    throw errorAt('UNSUPPORTED_FEATURE', { file: path }, 'only local paths can be written.');
  return throughLinks(existsSync(path) ? path : resolve(path));
}

/** As `outputPath`, once what killed writes have left there is undone and cleared. */
export function recoveredOutputPath(path: string): string {
  new Recovery().settle(outputPath(path));
  const target = outputPath(path);
  for (const folder of [dirname(target), target]) clearAbandoned(folder);
  return target;
}

export class Staging {
  /** Where to write. It is laid out as `parent` will be. */
  readonly folder: string;
  private readonly root: string;
  /** The outermost folder that had to be made on the way to `parent`. */
  private readonly firstMade: string | undefined;
  private readonly heartbeat: NodeJS.Timeout | undefined;

  constructor(private readonly parent: string) {
    this.root = join(parent, newStagingName());
    this.folder = join(this.root, 'new');
    this.firstMade = withFile(parent, () => mkdirSync(parent, { recursive: true }));
    try {
      for (const made of [this.root, join(this.root, 'old'), this.folder]) withFile(parent, () => mkdirSync(made));
    } catch (error) {
      this.discard();
      throw error;
    }
    this.heartbeat = setInterval(touch, HEARTBEAT_MILLIS, this.root).unref();
  }

  /** After a failure, `discard` takes back what was done. */
  publish(publication: Publication): void {
    // Writers make the folders that they miss, so only this one shows that nothing has been lost.
    if (!existsSync(join(this.root, 'old')))
      throw errorAt('IO_FAILED', { file: this.root }, 'this folder was deleted while it was written to. Write again.');
    publish(this.root, publication);
    clearInterval(this.heartbeat);
    clearStaging(this.root);
  }

  /** An error about a staged file names the place that it was meant for, since the staging folder is gone by then. */
  explain(error: unknown): unknown {
    if (!(error instanceof SluiceError)) return error;
    const { code, message, place } = error;
    if (place.file === undefined || !holds(this.folder, place.file)) return error;
    const meant = (text: string): string => text.replace(this.folder, () => this.parent);
    return new SluiceError(code, meant(message), { place: { ...place, file: meant(place.file) }, cause: error.cause });
  }

  /** Leaves things as they were before. */
  discard(): void {
    clearInterval(this.heartbeat);
    rollBack(this.root);
    if (this.firstMade === undefined) return;
    try {
      for (let made = this.parent; made !== dirname(this.firstMade); made = dirname(made)) rmdirSync(made);
    } catch {
      // Something else has put a file there meanwhile.
    }
  }
}
