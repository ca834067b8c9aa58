import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { outputPath, refuseToReplaceHome, Staging } from './staging.js';

/**
 * Makes several writes succeed or fail as one. `write` gets a hidden folder to write in, and can read back from it.
 * If it succeeds, each file or folder in there replaces the one of that name in `folder`, and others are left alone.
 * If it fails, `folder` stays as it was.
 */
export async function writeAtomically<T>(folder: string, write: (staging: string) => Promise<T>): Promise<T> {
  const target = outputPath(folder);
  const staging = new Staging(target);
  try {
    const result = await write(staging.folder);
    for (const name of readdirSync(staging.folder)) refuseToReplaceHome(join(target, name));
    staging.publishInto(target);
    return result;
  } catch (error) {
    staging.discard();
    throw error;
  }
}
