// Output is written to a hidden folder on the same file system, and then renamed into place. Everything here is
// synchronous, so that no signal handler runs between two renames.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { errorAt } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';

/** The absolute path, through any link, since renaming a link would leave the data behind it. */
export function outputPath(path: string): string {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path))
    throw errorAt('UNSUPPORTED_FEATURE', { file: path }, 'only local paths can be written.');
  return existsSync(path) ? realpathSync(path) : resolve(path);
}

export function refuseToReplaceHome(target: string): void {
  const holds = (folder: string): boolean => join(outputPath(folder), sep).startsWith(join(target, sep));
  if (!holds(homedir()) && !holds(process.cwd())) return;
  throw errorAt(
    'UNSAFE_OVERWRITE',
    { file: target },
    'this holds the home or working directory. Write to a folder of its own.',
  );
}

export class Staging {
  /** Where to write. */
  readonly folder: string;
  private readonly root: string;
  /** The outermost folder that had to be made on the way to `parent`. */
  private readonly firstMade: string | undefined;

  constructor(private readonly parent: string) {
    this.root = join(parent, `.sluice-${process.pid}-${randomUUID()}`);
    this.folder = join(this.root, 'new');
    this.firstMade = withFile(parent, () => mkdirSync(parent, { recursive: true }));
    withFile(parent, () => mkdirSync(this.folder, { recursive: true }));
  }

  /** The staged folder becomes `target`. */
  publishAs(target: string): void {
    this.publish([[this.folder, target]]);
  }

  /** Each staged file or folder takes the place of the one of that name in `target`. `_SUCCESS` comes last. */
  publishInto(target: string): void {
    const names = readdirSync(this.folder).sort((a, b) => Number(a === '_SUCCESS') - Number(b === '_SUCCESS'));
    this.publish(names.map((name) => [join(this.folder, name), join(target, name)]));
  }

  /** Leaves things as they were before. */
  discard(): void {
    // If a rollback failed too, the old data is still in here, and must stay.
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
    try {
      for (let made = this.root; made !== dirname(this.firstMade ?? this.root); made = dirname(made)) rmdirSync(made);
    } catch {
      // Something else has put a file there meanwhile.
    }
  }

  private publish(moves: readonly (readonly [from: string, to: string])[]): void {
    const done: [from: string, to: string][] = [];
    const move = (from: string, to: string): void => {
      withFile(this.parent, () => renameSync(from, to));
      done.push([from, to]);
    };
    try {
      for (const [from, to] of moves) {
        if (existsSync(to)) move(to, join(this.root, `old-${done.length}`));
        move(from, to);
      }
    } catch (error) {
      for (const [from, to] of done.reverse()) renameSync(to, from);
      throw error;
    }
    rmSync(this.root, { recursive: true, force: true });
  }
}
