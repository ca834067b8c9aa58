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
const LOADED_LATE = ['node:crypto', 'node:fs/promises', 'node:v8', 'node:zlib'];

function requireLate(name: string): object {
  const load = (): object => module.require(name) as object;
  if (!LOADED_LATE.includes(name)) return load();
  let loaded: object | undefined;
  // As a prototype, since that is what a namespace import keeps.
  return Object.create(new Proxy({}, { get: (_, key): unknown => Reflect.get((loaded ??= load()), key) })) as object;
}

const filename = join(__dirname, 'engine.script.js');
export const cachePath = join(__dirname, 'engine.cache');

/** V8 refuses a cache that was made by another version or under other flags, and then compiles the text. */
export const script = new Script(readFileSync(filename, 'utf8'), {
  filename,
  cachedData: existsSync(cachePath) ? readFileSync(cachePath) : undefined,
});

const made: { exports?: object } = {};
(script.runInThisContext() as EngineScript)(made, requireLate, (name) => import(name), pathToFileURL(filename).href);
export const engine = made.exports;
