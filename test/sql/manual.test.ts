import { readFileSync } from 'node:fs';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { functionDocs } from '../../scripts/function-docs.js';
import { functionPage, PAGE } from '../../scripts/function-page.js';
import { FUNCTION_NAMES } from '../../src/functions/registry.js';
import { GROUPS, readCases } from './cases.js';

test('docs/functions.md is what `npm run docs` makes', () => {
  expect(readFileSync(PAGE, 'utf8')).toBe(functionPage());
});

test('every function is in the API, and in the manual with a description', () => {
  const page = readFileSync(PAGE, 'utf8');
  const described = functionDocs()
    .filter(({ text }) => text !== '')
    .map(({ name }) => name);
  expect(described.sort()).toEqual([...FUNCTION_NAMES].sort());
  expect(FUNCTION_NAMES.filter((name) => !(name in F) || !new RegExp(`\`${name}[(\`]`).test(page))).toEqual([]);
});

test('every function whose result can be recorded is called in a case', () => {
  const sql = GROUPS.flatMap(readCases)
    .map((one) => one.sql)
    .join('\n');
  const withoutExample = functionDocs().flatMap(({ name, example }) => (example ? [] : [name]));
  const uncalled = withoutExample.filter((name) => !new RegExp(`\\b${name}\\s*\\(`, 'i').test(sql));
  expect(uncalled.sort()).toEqual(['monotonically_increasing_id', 'rand', 'randn', 'spark_partition_id', 'uuid']);
});
