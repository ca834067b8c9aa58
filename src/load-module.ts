import type * as Jiti from 'jiti';
import { createRequire } from 'node:module';

const ENTRIES = ['sluice/rdd', 'sluice/ml', 'sluice/graph', 'sluice'];

/** Imports a user's JavaScript or TypeScript file, by its absolute path. */
export async function loadModule(path: string): Promise<Readonly<Record<string, unknown>>> {
  const require = createRequire(import.meta.url);
  // Importing it would first scan all its code for exports, which takes longer than loading it.
  const { createJiti } = require('jiti') as typeof Jiti;
  // The file must get this very copy of Sluice, wherever it lies and whatever is installed beside it.
  const jiti = createJiti(import.meta.url, {
    alias: Object.fromEntries(ENTRIES.map((name) => [name, require.resolve(name)])),
    fsCache: false,
  });
  return jiti.import(path);
}
