// The folder that keeps the recordings of sessions and the runs of schedules.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ioError, withFile } from './io-error.js';

/** For the command line. */
export function defaultHistory(): string {
  return resolve(process.env.SLUICE_HISTORY || '.sluice');
}

/** Makes a folder in the history, and gives its path. A history that is new keeps itself out of git. */
export function makeHistoryFolder(history: string, ...names: string[]): string {
  const folder = join(history, ...names);
  withFile(folder, () => {
    if (mkdirSync(history, { recursive: true }) !== undefined) writeFileSync(join(history, '.gitignore'), '*\n');
    mkdirSync(folder, { recursive: true });
  });
  return folder;
}

/** In order, without drafts. A folder that is not there has none. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith('.'))
      .sort();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw ioError(folder, error);
  }
}
