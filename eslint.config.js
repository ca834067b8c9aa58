import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** What each folder of src/ may import, beside `types/` and the files at the top of src/. */
const LAYERS = {
  compute: [],
  storage: ['compute'],
  functions: ['compute'],
  plan: ['functions', 'storage', 'compute'],
  operators: ['compute'],
  runtime: ['operators', 'storage', 'plan', 'functions', 'compute'],
  spark: ['operators', 'plan', 'functions', 'compute'],
  sql: ['plan', 'functions', 'compute'],
  api: ['sql', 'monitor', 'plan', 'functions', 'compute'],
  transformers: ['api'],
  monitor: ['plan', 'storage', 'compute'],
  schedule: ['storage', 'compute'],
  ui: ['monitor', 'schedule', 'plan', 'storage'],
  cli: ['api', 'ui', 'schedule', 'monitor', 'plan', 'storage', 'compute'],
  types: [],
};

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const others = Object.keys(LAYERS).filter((name) => ![layer, 'types', ...allowed].includes(name));
  const folders = `^(\\.\\./)+(${[...others, 'connectors', 'jobs'].join('|')})/`;
  const pure = ['compute', 'functions', 'types'].includes(layer) ? '|^rxjs|^node:(fs|net|worker_threads)' : '';
  return forbid([`src/${layer}/**`], folders + pure, `${layer}/ may not import this. See docs/architecture.md.`);
});

export default defineConfig(
  globalIgnores(['dist', 'demo', '.cache']),
  js.configs.recommended,
  { languageOptions: { globals: { process: 'readonly', console: 'readonly' } } },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['test/**', 'vitest.config.ts', '{src,connectors}/*/assembly/**'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true, allowBoolean: true }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/no-confusing-void-expression': 'off',
      // It asks for `!` in place of `as T`, and the strict set forbids `!`.
      '@typescript-eslint/non-nullable-type-assertion-style': 'off',
    },
  },
  {
    files: ['test/**/*.ts', 'vitest.config.ts', '{src,connectors}/*/assembly/**/*.ts'],
    extends: [tseslint.configs.recommended],
  },
  // AssemblyScript's literals have 64 bits.
  { files: ['{src,connectors}/*/assembly/**'], rules: { 'no-loss-of-precision': 'off' } },
  // The API computes row types apart from the plans that it builds, and passes from one to the other through `Loose`.
  {
    files: ['src/{api,transformers}/**', 'src/graph/graph.ts'],
    rules: { '@typescript-eslint/no-unsafe-return': 'off' },
  },
  layerRules,
  forbid(
    ['connectors/**'],
    '/src/(api|cli|operators|runtime)/|/src/plan/(?!connector|stream-connector|spark-connector)',
    'Connectors know the engine by its interfaces.',
  ),
  forbid(
    ['src/{rdd,ml,graph}/**'],
    '^\\.\\./(?!(arguments|errors|figures|load-module|stderr|storage/io-error)\\.js)',
    "These layers use the engine only by its public API: import from 'sluice'.",
  ),
  forbid(['jobs/**'], '/(src|connectors)/', "Jobs use only the public API: import from 'sluice'."),
);
