// Deals with what killed writes have left: undoes those that were half published, and clears their staging folders.
import { existsSync, lstatSync, readdirSync, readlinkSync, realpathSync, renameSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { errorAt, messageOf } from '../../src/errors.js';
import { clearStaging, holds, isComplete, type Publication, readJournal, undo } from './publication.js';
import { disown, isAbandoned, isStagingName, newStagingName } from './staging-owner.js';

/** How long an owner that cannot be asked may be silent: while it publishes, and while it writes. */
const LEASE_MILLIS = { publishing: 15_000, writing: 3_600_000 };
const MAX_WAIT_MILLIS = 60_000;
const POLL_MILLIS = 20;

/** Undoes unfinished writes at or above a path. One of these serves the paths of one read or write. */
export class Recovery {
  private readonly stagings = new Map<string, string[]>();

  /** `path` is absolute, and need not exist. */
  settle(path: string): void {
    for (const spelling of new Set([path, throughLinks(path)])) {
      const folders = [spelling];
      while (dirname(folders[0]) !== folders[0]) folders.unshift(dirname(folders[0]));
      for (const folder of folders) {
        const roots = this.stagings.get(folder) ?? stagingsIn(folder);
        this.stagings.set(folder, roots);
        for (const root of roots) settleStaging(root, spelling);
      }
    }
  }
}

/** For a folder whose `names` have just been listed. Says whether they may have changed. */
export function settleAmong(folder: string, names: readonly string[]): boolean {
  return names
    .filter(isStagingName)
    .map((name) => settleStaging(join(folder, name), folder))
    .includes(true);
}

/** Clears the staging folders of writes that were killed before or after they published. */
export function clearAbandoned(folder: string): void {
  for (const root of stagingsIn(folder)) {
    try {
      if (isOurs(root) && isAbandoned(root, LEASE_MILLIS.writing) && !readJournal(root)) clearStaging(adopt(root));
    } catch {
      // Another write is clearing it, or it is one that needs its user.
    }
  }
}

/** Undoes what has been published from a folder of this process, and clears it. If that fails, others may try. */
export function rollBack(root: string): void {
  try {
    const journal = readJournal(root);
    if (journal) undo(root, journal);
  } catch (error) {
    const left = disown(root);
    throw errorAt('IO_FAILED', { file: dirname(root) }, messageOf(error).replaceAll(root, left));
  }
  clearStaging(root);
}

/** Of several processes that try this, one succeeds. */
function adopt(root: string): string {
  const adopted = join(dirname(root), newStagingName());
  renameSync(root, adopted);
  return adopted;
}

function settleStaging(root: string, path: string): boolean {
  const concerns = ({ removed, added }: Publication): boolean =>
    [...removed, ...added].some((moved) => overlap(join(dirname(root), moved), path));
  const journal = readJournal(root);
  if (!journal || !concerns(journal)) return false;
  for (let waited = 0; !isAbandoned(root, LEASE_MILLIS.publishing); waited += POLL_MILLIS) {
    if (!readJournal(root)) return true;
    if (waited >= MAX_WAIT_MILLIS)
      throw errorAt('IO_FAILED', { file: path }, `a write is moving its files here from ${root}. Try again later.`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, POLL_MILLIS);
  }
  let adopted: string;
  try {
    if (!isOurs(root)) throw new Error('it belongs to another user');
    adopted = adopt(root);
  } catch (error) {
    if (!existsSync(root)) {
      // Another process has adopted it, so wait for that one.
      for (const other of stagingsIn(dirname(root))) settleStaging(other, path);
      return true;
    }
    if (isComplete(root, journal.added)) return false;
    const problem = `a write here was interrupted, and ${root} holds the earlier data. It cannot be put back`;
    const remedy = 'Read or write this folder once as the user who wrote it.';
    throw errorAt('IO_FAILED', { file: path }, `${problem} (${messageOf(error)}). ${remedy}`);
  }
  rollBack(adopted);
  return true;
}

function overlap(a: string, b: string): boolean {
  return holds(a, b) || holds(b, a);
}

function isOurs(root: string): boolean {
  const stats = lstatSync(root);
  const user = process.getuid?.() ?? stats.uid;
  return stats.isDirectory() && stats.uid === user;
}

function stagingsIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter(isStagingName)
      .map((name) => join(folder, name));
  } catch {
    // A file, a missing folder, or one that can be passed through but not listed.
    return [];
  }
}

/** The real path, also where a link's target is missing, as it is between the two renames of an overwrite. */
export function throughLinks(path: string, linksLeft: number = 40): string {
  if (existsSync(path)) return realpathSync.native(path);
  if (dirname(path) === path) return path;
  const here = join(throughLinks(dirname(path), linksLeft), basename(path));
  try {
    return linksLeft === 0 ? here : throughLinks(resolve(dirname(here), readlinkSync(here)), linksLeft - 1);
  } catch {
    return here;
  }
}
