// Builds the WebAssembly modules in one process, since the compiler takes longer to load than to compile most of them.
import { basename } from 'node:path';
import { globSync } from 'tinyglobby';

/**
 * A module's memory should seldom have to grow, which slows every typed array on the thread. But V8 counts even the
 * pages that are never touched, and collects its whole heap for them. So those that work on a page of a file get less.
 * @type {Partial<Record<string, number>>}
 */
const MEMORY_MIB = { encode: 6, plain: 3, runs: 3, snappy: 6 };

/** Imported by name, its declarations would change TypeScript's globals for the whole project. */
const COMPILER = 'assemblyscript/asc';
/** @type {{ main(flags: string[], streams: { stderr: NodeJS.WriteStream }): Promise<{ error: Error | null }> }} */
const { main } = await import(COMPILER);

for (const source of globSync('{src,connectors}/*/assembly/*.ts')) {
  const name = basename(source, '.ts');
  const pages = 16 * (MEMORY_MIB[name] ?? 25);
  const flags = `--enable simd --runtime stub --optimizeLevel 3 --noAssert --initialMemory ${pages}`.split(' ');
  const { error } = await main([source, '-o', `dist/${name}.wasm`, ...flags], { stderr: process.stderr });
  if (error) throw error;
}
