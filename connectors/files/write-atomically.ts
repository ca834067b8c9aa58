import { join } from 'node:path';
import { refuseUnsafeOverwrite } from './overwrite-guard.js';
import { isThere } from './publication.js';
import { namesIn } from './replace-folder.js';
import { recoveredOutputPath, Staging } from './staging.js';

/**
 * Makes several writes succeed or fail as one. `write` gets a hidden folder to write in, and can read back from it.
 * If it succeeds, each file or folder in there replaces the one of that name in `folder`, and others are left alone.
 * If it fails, `folder` stays as it was.
 */
export async function writeAtomically<T>(folder: string, write: (staging: string) => Promise<T>): Promise<T> {
  const target = recoveredOutputPath(folder);
  const staging = new Staging(target);
  try {
    const result = await write(staging.folder);
    const added = namesIn(staging.folder);
    const removed = added.filter((name) => isThere(join(target, name)));
    for (const name of removed) refuseUnsafeOverwrite(join(target, name));
    staging.publish({ removed, added });
    return result;
  } catch (error) {
    staging.discard();
    throw staging.explain(error);
  }
}
