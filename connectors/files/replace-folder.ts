// An overwrite swaps the whole folder if it can, and else what is in it.
import { accessSync, chmodSync, constants, readdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { withFile } from '../../src/storage/io-error.js';
import type { Publication } from './publication.js';
import { isStagingName } from './staging-owner.js';

/** False for a container's volume, or for a user's own folder inside one that is not theirs. */
export function canBeRenamed(folder: string): boolean {
  try {
    accessSync(dirname(folder), constants.W_OK);
    return statSync(folder).dev === statSync(dirname(folder)).dev;
  } catch {
    return false;
  }
}

/** `_SUCCESS` comes last, so that it never stands beside half of an output. */
export function namesIn(folder: string): string[] {
  return withFile(folder, () => readdirSync(folder))
    .filter((name) => !isStagingName(name))
    .sort((a, b) => Number(a === '_SUCCESS') - Number(b === '_SUCCESS'));
}

export function replaceContents(staged: string, folder: string): Publication {
  return { removed: namesIn(folder).reverse(), added: namesIn(staged) };
}

/** A private folder must not become public by being replaced. */
export function keepMode(staged: string, folder: string): void {
  withFile(folder, () => {
    const { mode } = statSync(folder);
    if (mode !== statSync(staged).mode) chmodSync(staged, mode | constants.S_IRWXU);
  });
}
