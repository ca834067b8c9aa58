import { createRequire } from 'node:module';

/** Imports a user's JavaScript or TypeScript file, by its absolute path. */
export async function loadModule(path: string): Promise<Readonly<Record<string, unknown>>> {
  const { createJiti } = await import('jiti');
  // The file must get this very copy of Sluice, wherever it lies and whatever is installed beside it.
  const jiti = createJiti(import.meta.url, {
    alias: { sluice: createRequire(import.meta.url).resolve('sluice') },
    fsCache: false,
  });
  return jiti.import(path);
}
