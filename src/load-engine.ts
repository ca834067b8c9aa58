// Runs the engine's script, which scripts/bundle.ts makes, from the bytecode that the build left beside it. This file
// is built as CommonJS, so that a thread has one engine however it is reached.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

type EngineScript = (
  module: { exports?: object },
  require: (name: string) => object,
  importModule: (name: string) => Promise<unknown>,
  moduleUrl: string,
) => void;

/** Each of these takes milliseconds to load, and most threads never use them. */
const LOADED_LATE = ['node:crypto', 'node:fs/promises', 'node:net', 'node:v8', 'node:worker_threads', 'node:zlib'];

function requireLate(name: string): object {
  const load = (): object => module.require(name) as object;
  if (!LOADED_LATE.includes(name)) return load();
  let loaded: object | undefined;
  // As a prototype, since that is what a namespace import keeps.
  return Object.create(new Proxy({}, { get: (_, key): unknown => Reflect.get((loaded ??= load()), key) })) as object;
}

const filename = join(__dirname, 'engine.script.js');
/** A worker has a cache of its own, without the API and the planner. */
const role = require.main?.filename === join(__dirname, 'worker.cjs') ? 'worker' : 'engine';
/** V8 itself does not tell one patched or ported build from another. */
export const cachePath = join(__dirname, `${role}-${process.version}-${process.platform}-${process.arch}.cache`);

// The text is ASCII. Read as Latin-1, it is not decoded, and stays outside the heap.
const text = readFileSync(filename).toString('latin1');

/** V8 refuses a cache that was made under other flags, and then compiles the text. */
export const script = new Script(text, {
  filename,
  cachedData: existsSync(cachePath) ? readFileSync(cachePath) : undefined,
});

const made: { exports?: object } = {};
(script.runInThisContext() as EngineScript)(made, requireLate, (name) => import(name), pathToFileURL(filename).href);
export const engine = made.exports;
