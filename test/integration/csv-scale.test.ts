import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { file, folder, freshPath } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';

const session = newSession(spread(2, 2));
const options = { header: true, inferSchema: true };

test('10,000 small files', async () => {
  const files = Array.from({ length: 10_000 }, (_, id) => [
    `${id}.csv`,
    id % 2 ? `id,x\n${id},1\n` : `X,ID\n0.5,${id}\n`,
  ]);
  const frame = await session.read.csv(folder(Object.fromEntries(files)), options);
  expect(await tuples(frame.selectExpr('sum(id)', 'sum(x)'))).toEqual([[49_995_000n, 7500]]);
});

test('2,000 columns', async () => {
  const line = (valueOf) => Array.from({ length: 2000 }, (_, column) => valueOf(column));
  const rows = Array.from({ length: 200 }, (_, row) =>
    line((column) => [row + column, row + 0.5, `t${row}`][column % 3]),
  );
  const names = line((column) => `a column with a rather long name ${column}`);
  const [frame, path] = [await session.read.csv(file('a.csv', [names, ...rows].join('\n')), options), freshPath()];
  await frame.write.csv(path, { header: true });
  expect(await tuples(session.read.csv(path, { header: true, schema: frame.schema }))).toEqual(rows);
});

test('a fraction on line 2,000,000', async () => {
  const frame = await session.read.csv(file('a.csv', `a\n${'1\n'.repeat(1_999_998)}1.5\n`), options);
  expect(frame.schema.toDDL()).toBe('a DOUBLE');
});

test('a file that expands without end', async () => {
  const member = gzipSync(`${'x'.repeat(1 << 20)}\n`.repeat(16));
  const frame = await session.read.csv(file('a.csv.gz', Buffer.concat(Array(1000).fill(member))));
  await failure(frame.count(), 'LIMIT_EXCEEDED', /more than 1000 times.*maxCompressionRatio/);
});
