// Lists the folders and globs that a stream watches.
import { statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { errorAt, SluiceError } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';
import type { FileInfo } from '../files/input-file.js';
import { expand, filesUnder, isGlob, refuseRemote } from '../files/list-files.js';
import { holds } from '../files/publication.js';

/** One state of a file. It counts as unchanged for as long as its size and its time of modification are. */
export interface FileVersion extends FileInfo {
  /** In milliseconds. */
  readonly modified: number;
}

export function sameVersion(a: FileVersion, b: FileVersion | undefined): boolean {
  return a.size === b?.size && a.modified === b.modified;
}

export function currentVersion(path: string): FileVersion | undefined {
  const stats = withFile(path, () => statSync(path, { throwIfNoEntry: false }));
  return stats && { path, size: stats.size, modified: Math.floor(stats.mtimeMs) };
}

export class WatchedPaths {
  /** Absolute. */
  readonly patterns: readonly string[];
  /** For each pattern, the folder above its first wildcard. */
  readonly roots: readonly string[];

  constructor(paths: readonly string[]) {
    if (paths.length === 0) throw new SluiceError('INVALID_ARGUMENT', 'Give at least one folder or glob to watch.');
    paths.forEach(refuseRemote);
    this.patterns = paths.map((path) => resolve(path));
    this.roots = this.patterns.map((pattern) => {
      let root = pattern;
      while (isGlob(root)) root = dirname(root);
      return root;
    });
    this.checkRoots();
  }

  /** Oldest first, and then by name. */
  async list(): Promise<FileVersion[]> {
    const files = new Map<string, FileVersion>();
    for (const [index, pattern] of this.patterns.entries()) {
      const matches = pattern === this.roots[index] ? [pattern] : await expand(pattern);
      for (const [path, { size, mtimeMs }] of matches.flatMap((match) => filesUnder(resolve(match), true)))
        files.set(path, { path, size, modified: Math.floor(mtimeMs) });
    }
    this.checkRoots();
    return [...files.values()].sort((a, b) => a.modified - b.modified || (a.path < b.path ? -1 : 1));
  }

  /** The watched folder, or the match of a glob, that a file is under. With `**` it is the file itself. */
  matchOf(path: string): string {
    const index = this.roots.findIndex((root) => holds(root, path));
    const pattern = this.patterns[index];
    if (index < 0 || pattern.slice(this.roots[index].length).includes('**')) return path;
    return path.split(sep).slice(0, pattern.split(sep).length).join(sep);
  }

  /** What a position calls a file. */
  nameOf(path: string): string {
    return relative(this.roots[0], path).replaceAll(sep, '/');
  }

  pathOf(name: string): string {
    return resolve(this.roots[0], name);
  }

  /** A folder that is away for a while must not pass for an empty one: its files would be read again on its return. */
  private checkRoots(): void {
    for (const file of this.roots) {
      const stats = withFile(file, () => statSync(file, { throwIfNoEntry: false }));
      if (!stats)
        throw errorAt('PATH_NOT_FOUND', { file }, 'the watched folder does not exist. Make it, or check the path.');
      if (!stats.isDirectory())
        throw errorAt(
          'INVALID_ARGUMENT',
          { file },
          'a stream watches a folder or a glob. Give the folder of this file.',
        );
    }
  }
}
