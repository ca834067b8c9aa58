// The renames that put staged output in place, and the journal by which they can be undone. docs/files.md has the format.
import { lstatSync, readFileSync, realpathSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { errorAt } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';
import { OutputFile } from './output-file.js';
import { disown } from './staging-owner.js';

const VERSION = 1;
const JOURNAL = 'journal';
const MOVES_PER_HEARTBEAT = 64;

/** Paths relative to the folder that holds the staging folder. The write has happened once the last one is added. */
export interface Publication {
  /** Each is moved to `old/<its index>`. */
  readonly removed: readonly string[];
  /** Then each is moved from the same path under `new`. */
  readonly added: readonly string[];
}

/** Also true of a link that leads nowhere. */
export function isThere(path: string): boolean {
  return withFile(path, () => lstatSync(path, { throwIfNoEntry: false })) !== undefined;
}

export function holds(folder: string, path: string): boolean {
  return join(path, sep).startsWith(join(folder, sep));
}

export function touch(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // If the folder is gone, its write finds out when it commits.
  }
}

export function publish(root: string, { removed, added }: Publication): void {
  const parent = dirname(root);
  if (removed.length + added.length > 1) {
    const draft = join(root, `${JOURNAL}.new`);
    const file = new OutputFile(draft);
    try {
      file.write(Buffer.from(JSON.stringify({ version: VERSION, removed, added })));
      file.finish();
    } finally {
      file.close();
    }
    withFile(parent, () => renameSync(draft, join(root, JOURNAL)));
  }
  const move = (path: string, index: number, from: string, to: string): void => {
    if (index % MOVES_PER_HEARTBEAT === 0) touch(root);
    withFile(join(parent, path), () => renameSync(from, to));
  };
  removed.forEach((path, index) => move(path, index, join(parent, path), join(root, 'old', String(index))));
  added.forEach((path, index) => move(path, index, join(root, 'new', path), join(parent, path)));
}

/** `undefined` if the write has not begun to move anything, or is over. */
export function readJournal(root: string): Publication | undefined {
  const file = join(root, JOURNAL);
  let content: Partial<Publication & { version: unknown }> | null = null;
  try {
    content = JSON.parse(readFileSync(file, 'utf8')) as Partial<Publication>;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')) return undefined;
  }
  const { version, removed, added } = content ?? {};
  if (version === VERSION && arePaths(removed) && arePaths(added) && added.length > 0) return { removed, added };
  throw errorAt(
    'CORRUPT_FILE',
    { file },
    'this record of an interrupted write is damaged, or is from a later version of Sluice. ' +
      `Take the earlier data from ${join(root, 'old')} if you need it, and delete ${root}.`,
  );
}

function arePaths(paths: unknown): paths is string[] {
  const staysInside = (path: unknown): boolean =>
    typeof path === 'string' && !isAbsolute(path) && path.split(sep).every((name) => !['', '.', '..'].includes(name));
  return Array.isArray(paths) && paths.every(staysInside);
}

export function isComplete(root: string, added: readonly string[]): boolean {
  return !isThere(join(root, 'new', added[added.length - 1]));
}

/** Takes back an unfinished publication. It can be interrupted, and run again. */
export function undo(root: string, { removed, added }: Publication): void {
  const parent = dirname(root);
  const staged = (path: string): string => join(root, 'new', path);
  if (isComplete(root, added)) return;
  const move = (from: string, to: string): void => {
    const inside = (path: string): boolean => holds(realpathSync(parent), realpathSync(dirname(path)));
    if (isThere(to) || !withFile(to, () => inside(from) && inside(to))) {
      const problem = `an interrupted write cannot be undone, because this has been changed since. Its earlier data is in`;
      throw errorAt('IO_FAILED', { file: to }, `${problem} ${from}. Keep the one that you want, and delete ${root}.`);
    }
    touch(root);
    withFile(to, () => renameSync(from, to));
  };
  for (const path of added)
    if (!isThere(staged(path)) && isThere(join(parent, path))) move(join(parent, path), staged(path));
  removed.forEach((path, index) => {
    const old = join(root, 'old', String(index));
    if (isThere(old)) move(old, join(parent, path));
  });
}

/** For a folder with nothing left to undo. What cannot be deleted now is left for a later write. */
export function clearStaging(root: string): void {
  try {
    // The journal goes first: beside half of the staged files, it would tell a wrong story.
    rmSync(join(root, JOURNAL), { force: true });
    rmSync(root, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    disown(root);
  }
}
