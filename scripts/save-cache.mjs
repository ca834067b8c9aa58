import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** Saves the bytecode that this thread has made of the engine. */
export function saveCache() {
  const { script, cachePath } = createRequire(import.meta.url)('../dist/engine.cjs');
  writeFileSync(cachePath, script.createCachedData());
}
