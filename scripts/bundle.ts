// Makes the JavaScript of dist/. Every thread loads the engine, so it is one script with V8's code cache, which loads
// many times faster than modules do. The entry points and whatever is imported late are modules around it.
import { build, type Metafile, type Plugin } from 'esbuild';
import { isAscii } from 'node:buffer';
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, resolve } from 'node:path';

/** Loading RxJS file by file takes longer than many queries do, and again on each worker, so it is bundled. */
const BUNDLED: Readonly<Record<string, string>> = {
  rxjs: 'LICENSE.txt',
  tslib: 'LICENSE.txt',
  'fastest-levenshtein': 'LICENSE.md',
  'parquetjs-lite': 'LICENSE',
  preact: 'LICENSE',
  uplot: 'LICENSE',
};

/** The engine is these, with all that they import statically. */
const ENGINE = ['src/index.ts', 'src/runtime/worker.ts'];
const ENGINE_EXPORTS = "require('./engine.cjs').engine";

const TARGET = { platform: 'node', target: 'node20', sourcemap: true, logLevel: 'error' } as const;

/** esbuild makes a chunk for each set of importers. If every entry imports the whole engine, that is a single chunk. */
const oneEngineChunk: Plugin = {
  name: 'one-engine-chunk',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'entry-point' || kind === 'dynamic-import'
        ? { namespace: 'entry', path: resolve(resolveDir, path).replace(/\.js$/, '.ts') }
        : undefined,
    );
    bundler.onResolve({ filter: /^sluice\// }, ({ kind, path }) =>
      kind === 'dynamic-import' ? { namespace: 'entry', path: resolve('src', basename(path), 'index.ts') } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'entry' }, ({ path }) => {
      const imports = ENGINE.map((file) => `import './${file}';`).join('');
      return { contents: `${imports} export * from ${JSON.stringify(path)};`, resolveDir: '.' };
    });
  },
};

/** Parquet's generated structures make a global of each class, and load all of Thrift for its numbers of types. */
const containedThrift: Plugin = {
  name: 'contained-thrift',
  setup(bundler) {
    bundler.onLoad({ filter: /parquet_types\.js$/ }, ({ path }) => {
      const { Thrift } = createRequire(path)('../modules/thrift-lite') as { Thrift: { Type: object } };
      const contents = readFileSync(path, 'utf8')
        .replace("require('../modules/thrift-lite').Thrift", JSON.stringify({ Type: Thrift.Type }))
        .replaceAll(/^(?=\w+ = module\.exports)/gm, 'var ');
      return { contents };
    });
  },
};

async function bundleModules(): Promise<Metafile> {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as { dependencies: Record<string, string> };
  const { metafile } = await build({
    ...TARGET,
    entryPoints: {
      index: './src/index.ts',
      cli: './src/cli.ts',
      worker: './src/worker.ts',
      rdd: './src/rdd/index.ts',
      'rdd-steps': './src/rdd/steps.ts',
      ml: './src/ml/index.ts',
      graph: './src/graph/index.ts',
    },
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    metafile: true,
    // The ES2015 build, whose unused operators can be left out.
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
    external: Object.keys(dependencies).filter((name) => !(name in BUNDLED)),
    plugins: [oneEngineChunk, containedThrift],
  });
  return metafile;
}

/** It is sent to machines that have no packages, as text in another script. */
function bundleExecutor(): Promise<unknown> {
  return build({
    ...TARGET,
    entryPoints: ['src/executor.ts'],
    outfile: 'dist/executor.cjs',
    bundle: true,
    format: 'cjs',
    sourcemap: false,
    minifyWhitespace: true,
    external: ['apache-arrow'],
    define: { 'import.meta.url': '__filename' },
  });
}

/** The web UI's page, with all that it needs. */
function bundlePage(): Promise<unknown> {
  return build({
    entryPoints: ['page.tsx', 'page.css', 'index.html', 'icon.svg'].map((name) => `src/ui/page/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: 'dist/ui',
    bundle: true,
    minify: true,
    format: 'esm',
    logLevel: 'error',
  });
}

/** Turns a module of dist/ into CommonJS. */
async function convert(module: string, outfile: string, edit: (code: string) => string): Promise<void> {
  await build({ ...TARGET, entryPoints: [module], outfile, format: 'cjs', define: { 'import.meta.url': 'moduleUrl' } });
  writeFileSync(outfile, edit(readFileSync(outfile, 'utf8')));
  for (const path of [module, `${module}.map`]) rmSync(path);
}

/** The WebAssembly must be built first, since this runs queries. */
export async function bundle(): Promise<void> {
  const outputs = Object.entries((await bundleModules()).outputs);
  const [[chunk, { exports }]] = outputs.filter(([, { inputs }]) => ENGINE[0] in inputs);
  await Promise.all([
    // The parameters are those of `EngineScript` in the loader.
    convert(chunk, 'dist/engine.script.js', (code) => {
      // esbuild escapes strings and names, but not regular expressions.
      if (!isAscii(Buffer.from(code))) throw new Error('The engine must be ASCII. Write other characters as escapes.');
      const body = code.replaceAll(/\bimport\("/g, 'importModule("');
      return `(function (module, require, importModule, moduleUrl) { 'use strict'; ${body}})`;
    }),
    // A worker starts sooner without the loader of ES modules.
    convert('dist/worker.js', 'dist/worker.cjs', (code) =>
      code.replaceAll(`require("./${basename(chunk)}")`, ENGINE_EXPORTS),
    ),
    bundleExecutor(),
    bundlePage(),
    build({ ...TARGET, entryPoints: ['src/load-engine.ts'], outfile: 'dist/engine.cjs', format: 'cjs' }),
  ]);
  const prelude = "import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);";
  writeFileSync(chunk, `${prelude}\nexport const { ${exports.join(', ')} } = ${ENGINE_EXPORTS};\n`);
  writeFileSync('dist/cli.js', `#!/usr/bin/env node\n${readFileSync('dist/cli.js', 'utf8')}`);
  chmodSync('dist/cli.js', 0o755);
  const licences = Object.entries(BUNDLED).map(
    ([name, file]) => `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`,
  );
  writeFileSync('dist/BUNDLED-LICENSES.txt', licences.join('\n\n'));
  execFileSync(process.execPath, ['scripts/cache-code.mjs'], { stdio: 'inherit' });
}
