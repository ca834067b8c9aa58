import { mkdirSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'vitest';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'sluice-test-')));
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A new folder that holds the given files. */
export function folder(files = {}) {
  const path = mkdtempSync(join(root, 'f'));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), contents);
  }
  return path;
}

export const file = (name, contents) => join(folder({ [name]: contents }), name);

/** A path where nothing is yet. */
export const freshPath = (name = 'out') => join(folder(), name);

/** Everything under a folder, hidden files too, with the contents of files. */
export function snapshot(path) {
  const entries = readdirSync(path, { recursive: true, withFileTypes: true }).map((entry) => {
    const full = join(entry.parentPath, entry.name);
    return [full.slice(path.length + 1), entry.isFile() ? readFileSync(full, 'latin1') : null];
  });
  return Object.fromEntries(entries);
}

export function partFiles(path) {
  return readdirSync(path)
    .filter((name) => name.startsWith('part-'))
    .sort()
    .map((name) => join(path, name));
}

/** The real taxi files and the public format samples. Tests that need them are skipped without. */
export const hasData = process.env.SLUICE_DATA !== undefined;
export const dataPath = (path) => resolve(process.env.SLUICE_DATA ?? '', path);
