// Builds dist/: the bundles, the WebAssembly kernels, and the type declarations.
import { execFile } from 'node:child_process';
import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { globSync } from 'tinyglobby';
import { buildUnlessCurrent } from './build-stamp.js';
import { bundle } from './bundle.js';

/**
 * A module's memory should seldom have to grow, which slows every typed array on the thread. But V8 counts even the
 * pages that are never touched, and collects its whole heap for them. So those that work on a page of a file get less.
 */
const MEMORY_MIB: Partial<Record<string, number>> = { encode: 6, plain: 3, runs: 3, snappy: 6 };

async function node(...args: string[]): Promise<void> {
  try {
    await promisify(execFile)(process.execPath, args);
  } catch (error) {
    const { stdout, stderr } = error as { stdout: string; stderr: string };
    throw new Error(stdout + stderr, { cause: error });
  }
}

function assemble(source: string): Promise<void> {
  const name = basename(source, '.ts');
  const pages = 16 * (MEMORY_MIB[name] ?? 25);
  const flags = `--enable simd --runtime stub --optimizeLevel 3 --noAssert --initialMemory ${pages}`.split(' ');
  return node('node_modules/assemblyscript/bin/asc.js', source, '-o', `dist/${name}.wasm`, ...flags);
}

await buildUnlessCurrent(async () => {
  rmSync('dist', { recursive: true, force: true });
  const [{ documentExports }] = await Promise.all([
    // It loads the compiler, which takes a while.
    import('./export-docs.js'),
    Promise.all(globSync('{src,connectors}/*/assembly/*.ts').map(assemble)).then(bundle),
    node('node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'),
  ]);
  documentExports();
});
