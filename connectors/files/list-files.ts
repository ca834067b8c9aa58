// Turns files, folders and globs into a list of files.
import { existsSync, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { errorAt, SluiceError } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';
import type { FileInfo } from './input-file.js';
import { Recovery, settleAmong } from './recovery.js';

/** A file, and the path or match of a glob that it was found under. */
export interface FoundFile {
  readonly file: FileInfo;
  readonly root: string;
}

const listings = new WeakMap<readonly string[], readonly FileInfo[]>();

/** `_SUCCESS`, checksums, and output that is still being written. `_c0=1` is a partition folder. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('='));
}

/** Paths that `listFiles` turns back into these files without looking again. */
export function pathsOf(files: readonly FileInfo[]): readonly string[] {
  const paths = files.map(({ path }) => path);
  listings.set(paths, files);
  return paths;
}

/** Each path gives its files in order of name, and must give at least one. */
export async function listFiles(paths: readonly string[]): Promise<FileInfo[]> {
  return listings.get(paths)?.slice() ?? (await findFiles(paths)).map(({ file }) => file);
}

export async function findFiles(paths: readonly string[]): Promise<FoundFile[]> {
  if (paths.length === 0) throw new SluiceError('INVALID_ARGUMENT', 'Give at least one file, folder or glob to read.');
  const files: FoundFile[] = [];
  const recovery = new Recovery();
  for (const path of paths) {
    refuseRemote(path);
    recovery.settle(resolve(path));
    if (isGlob(path)) await settleGlob(path);
    const found = new Map<string, FoundFile>();
    for (const root of (isGlob(path) ? await expand(path) : [path]).map((match) => resolve(match))) {
      // With `**`, a glob matches both a folder and what is in it.
      for (const [file, { size, mtimeMs }] of filesUnder(root, false))
        if (!found.has(file)) found.set(file, { file: { path: file, size, listedMtime: mtimeMs }, root });
    }
    if (found.size === 0) {
      const problem = isGlob(path) ? 'the glob matches no file.' : 'the folder holds no data file.';
      throw errorAt('PATH_NOT_FOUND', { file: path }, `${problem} Names that start with "_" or "." are skipped.`);
    }
    for (const file of found.values()) files.push(file);
  }
  return files;
}

/** A killed write may have moved away what a glob would match, in any folder that the glob passes through. */
async function settleGlob(pattern: string): Promise<void> {
  const parts = pattern.split('/');
  const fixed = fixedParts(parts);
  new Recovery().settle(folderOf(parts, fixed));
  for (let length = fixed + 1; length < parts.length; length++) {
    const recovery = new Recovery();
    for (const folder of await expand(parts.slice(0, length).join('/'))) recovery.settle(folder);
  }
}

/** Only what comes after the last folder that exists is a pattern; that folder's own name may hold brackets. */
function fixedParts(parts: readonly string[]): number {
  return parts.findIndex((_, index) => !existsSync(`${parts.slice(0, index + 1).join('/')}/`));
}

function folderOf(parts: readonly string[], count: number): string {
  return resolve(parts.slice(0, count).join('/') + (count > 0 ? '/' : ''));
}

export function refuseRemote(path: string): void {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(path))
    throw errorAt('UNSUPPORTED_FEATURE', { file: path }, 'only local paths can be read.');
}

export function isGlob(path: string): boolean {
  return !existsSync(path) && /[*?[{]/.test(path);
}

export async function expand(pattern: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const parts = pattern.split('/');
  const fixed = fixedParts(parts);
  const cwd = folderOf(parts, fixed);
  const matches = await glob(parts.slice(fixed).join('/'), { cwd, onlyFiles: false, expandDirectories: false });
  return matches
    .filter((match) => !match.split('/').some(isHidden))
    .sort()
    .map((match) => join(cwd, match));
}

/** In a folder that is `changing`, as one that a stream watches, what goes away while it is listed is left out. */
export function filesUnder(path: string, changing: boolean): [path: string, stats: Stats][] {
  const look = <T>(operation: () => T): T | undefined => {
    try {
      return withFile(path, operation);
    } catch (error) {
      if (changing && error instanceof SluiceError && error.code === 'PATH_NOT_FOUND') return undefined;
      throw error;
    }
  };
  const stats = look(() => statSync(path));
  if (!stats) return [];
  if (stats.isFile()) return [[path, stats]];
  if (!stats.isDirectory())
    throw errorAt('UNSUPPORTED_FEATURE', { file: path }, 'a pipe or device cannot be read. Save it to a file.');
  const all = look(() => readdirSync(path)) ?? [];
  if (settleAmong(path, all)) return filesUnder(path, changing);
  const names = all.filter((name) => !isHidden(name));
  return names.sort().flatMap((name) => filesUnder(join(path, name), changing));
}

/** What a printed plan calls these files. */
export function describeFiles(files: readonly FileInfo[]): string {
  return files.length === 1 ? basename(files[0].path) : `(${files.length} files)`;
}

export function totalSize(files: readonly FileInfo[]): number {
  return files.reduce((total, { size }) => total + size, 0);
}
