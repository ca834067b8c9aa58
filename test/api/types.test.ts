import { expect, test } from 'vitest';
import { startNode } from '../support/cli.js';

test('column names and types follow a query at compile time, through the built declarations', async () => {
  const options = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node';
  const files = ['test/api/row-types.ts', 'test/transformers/row-types.ts'];
  const compiler = startNode(['node_modules/typescript/bin/tsc', ...options.split(' '), ...files]);
  expect(await compiler.done).toMatchObject({ code: 0, stdout: '' });
});
