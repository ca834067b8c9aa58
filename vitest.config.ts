import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { LongestFirst } from './test/support/sequencer.js';

const DIST = fileURLToPath(new URL('dist/', import.meta.url));

// Tests import the built package, as users do: worker threads can load nothing else.
const shared = {
  resolve: {
    alias: [
      { find: /^sluice$/, replacement: `${DIST}index.js` },
      { find: /^sluice\/(\w+)$/, replacement: `${DIST}$1.js` },
    ],
  },
};
const common = {
  server: { deps: { external: [/\/dist\//] } },
  env: { SLUICE_HISTORY: fileURLToPath(new URL('.cache/test-history', import.meta.url)) },
  setupFiles: 'test/support/setup.ts',
  // These only end a test that hangs, so a slow or busy machine must not come near them.
  testTimeout: 300_000,
  hookTimeout: 300_000,
  expect: { poll: { timeout: 120_000, interval: 20 } },
};

export default defineConfig({
  test: {
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
    projects: [
      {
        ...shared,
        test: {
          ...common,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/integration'],
          // Files share a process, so the engine is loaded and optimised by V8 once. setup.ts resets the rest.
          isolate: false,
          // Thousands of small queries make short-lived garbage.
          execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32'],
        },
      },
      {
        ...shared,
        test: {
          ...common,
          name: 'integration',
          include: ['test/integration/**/*.test.ts'],
          globalSetup: 'test/integration/serve-peers.ts',
        },
      },
    ],
  },
});
