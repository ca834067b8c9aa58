// Builds dist/: the bundles, the WebAssembly kernels, and the type declarations.
import { build } from 'esbuild';
import { execFile } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { globSync } from 'tinyglobby';
import { buildUnlessCurrent } from './build-stamp.js';

/** Loading RxJS file by file takes longer than many queries do, and again on each worker, so it is bundled. */
const BUNDLED: Readonly<Record<string, string>> = {
  rxjs: 'LICENSE.txt',
  tslib: 'LICENSE.txt',
  'fastest-levenshtein': 'LICENSE.md',
};

async function node(...args: string[]): Promise<void> {
  try {
    await promisify(execFile)(process.execPath, args);
  } catch (error) {
    const { stdout, stderr } = error as { stdout: string; stderr: string };
    throw new Error(stdout + stderr, { cause: error });
  }
}

async function bundle(): Promise<void> {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as { dependencies: Record<string, string> };
  const options = {
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    sourcemap: true,
    // The ES2015 build, whose unused operators can be left out.
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  } as const;
  const external = Object.keys(dependencies).filter((name) => !(name in BUNDLED));
  await build({ ...options, external, entryPoints: ['src/index.ts', 'src/cli.ts', 'src/worker.ts'] });
  chmodSync('dist/cli.js', 0o755);
  const licences = Object.entries(BUNDLED).map(
    ([name, file]) => `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`,
  );
  writeFileSync('dist/BUNDLED-LICENSES.txt', licences.join('\n\n'));
}

function assemble(source: string): Promise<void> {
  // Enough memory that it seldom has to grow, which slows every typed array on the thread. Untouched pages cost nothing.
  const flags = '--enable simd --runtime stub --optimizeLevel 3 --noAssert --initialMemory 400'.split(' ');
  return node('node_modules/assemblyscript/bin/asc.js', source, '-o', `dist/${basename(source, '.ts')}.wasm`, ...flags);
}

await buildUnlessCurrent(async () => {
  rmSync('dist', { recursive: true, force: true });
  const [{ documentExports }] = await Promise.all([
    // It loads the compiler, which takes a while.
    import('./export-docs.js'),
    bundle(),
    ...globSync('connectors/*/assembly/*.ts').map(assemble),
    node('node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'),
  ]);
  documentExports();
});
