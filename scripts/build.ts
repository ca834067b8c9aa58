// Builds dist/: the bundles, the WebAssembly kernels, and the type declarations.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { promisify } from 'node:util';
import { buildUnlessCurrent } from './build-stamp.js';
import { bundle } from './bundle.js';

async function node(...args: string[]): Promise<void> {
  try {
    await promisify(execFile)(process.execPath, args);
  } catch (error) {
    const { stdout, stderr } = error as { stdout: string; stderr: string };
    throw new Error(stdout + stderr, { cause: error });
  }
}

await buildUnlessCurrent(async () => {
  rmSync('dist', { recursive: true, force: true });
  const [{ documentExports }] = await Promise.all([
    // It loads the compiler, which takes a while.
    import('./export-docs.js'),
    node('scripts/assemble.mjs').then(bundle),
    node('node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'),
  ]);
  documentExports();
});
