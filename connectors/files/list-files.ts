// Turns files, folders and globs into a list of files.
import { existsSync, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { errorAt, quoted, SluiceError } from '../../src/errors.js';
import { withFile } from '../../src/storage/io-error.js';
import type { FileInfo } from './input-file.js';

/** `_SUCCESS`, checksums, and output that is still being written. */
function isHidden(name: string): boolean {
  return name.startsWith('.') || name.startsWith('_');
}

/** Each path gives its files in order of name, and must give at least one. */
export async function listFiles(paths: readonly string[]): Promise<FileInfo[]> {
  if (paths.length === 0) throw new SluiceError('INVALID_ARGUMENT', 'Give at least one file, folder or glob to read.');
  const files: FileInfo[] = [];
  for (const path of paths) {
    refuseRemote(path);
    const matches = isGlob(path) ? await expand(path) : [path];
    // With `**`, a glob matches both a folder and what is in it.
    const found = new Map(
      matches
        .flatMap((match) => filesUnder(resolve(match), false))
        .map(([file, { size, mtimeMs }]) => [file, { path: file, size, listedMtime: mtimeMs }]),
    );
    if (found.size === 0) {
      const problem = isGlob(path) ? 'the glob matches no file.' : 'the folder holds no data file.';
      throw errorAt('PATH_NOT_FOUND', { file: path }, `${problem} Names that start with "_" or "." are skipped.`);
    }
    for (const file of found.values()) files.push(file);
  }
  return files;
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
  // Only what comes after the last folder that exists is a pattern; that folder's own name may hold brackets.
  const parts = pattern.split('/');
  const fixed = parts.findIndex((_, index) => !existsSync(`${parts.slice(0, index + 1).join('/')}/`));
  const cwd = resolve(parts.slice(0, fixed).join('/') + (fixed > 0 ? '/' : ''));
  const matches = await glob(parts.slice(fixed).join('/'), { cwd, onlyFiles: false, expandDirectories: false });
  return matches
    .filter((match) => !match.split('/').some(isHidden))
    .sort()
    .map((match) => join(cwd, match));
}

/** In a folder that is `changing`, what goes away while it is listed is left out. */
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
  const names = (look(() => readdirSync(path)) ?? []).filter((name) => !isHidden(name));
  const partition = names.find((name) => name.includes('=') && look(() => statSync(join(path, name)))?.isDirectory());
  if (partition !== undefined) {
    const problem = `partition folders such as ${quoted(partition)} are not supported.`;
    throw errorAt(
      'UNSUPPORTED_FEATURE',
      { file: path },
      `${problem} To read them without that column, use ${basename(path)}/*.`,
    );
  }
  return names.sort().flatMap((name) => filesUnder(join(path, name), changing));
}

/** What a printed plan calls these files. */
export function describeFiles(files: readonly FileInfo[]): string {
  return files.length === 1 ? basename(files[0].path) : `(${files.length} files)`;
}

export function totalSize(files: readonly FileInfo[]): number {
  return files.reduce((total, { size }) => total + size, 0);
}
