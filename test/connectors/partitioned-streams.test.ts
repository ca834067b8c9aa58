import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { folder, freshPath } from '../support/files.js';
import { failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';

const session = newSession(spread(1, 2));
const AT_ONCE = { settleTime: '0 seconds' };

async function drain(writer, path) {
  const query = await writer.trigger({ availableNow: true }).start(path);
  await query.awaitTermination();
}

async function streamed(frame) {
  const rows = [];
  await drain((await frame).writeStream.foreachBatch(async (batch) => rows.push(...(await tuples(batch)))));
  return inAnyOrder(rows);
}

function put(root, name, text) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), text);
}

test.each(['parquet', 'csv', 'json'])('%s streams into partition folders, and out of them', async (format) => {
  const [input, out, checkpointLocation] = [folder({ 'a.csv': '../up,1,2020\n,2,2021\n' }), freshPath(), freshPath()];
  const options = format === 'csv' ? { header: true } : {};
  const source = await session.readStream.csv(input, { schema: 'k STRING, n BIGINT, year INT', ...AT_ONCE });
  const writer = source.writeStream
    .format(format)
    .partitionBy('year', 'K')
    .options({ ...options, checkpointLocation });
  await drain(writer, out);
  put(input, 'b.csv', '`${x}`,3,2020\n../up,4,2020\n');
  await drain(writer, out);
  const expected = [
    [1n, 2020, '../up'],
    [2n, 2021, null],
    [3n, 2020, '`${x}`'],
    [4n, 2020, '../up'],
  ];
  const watching = session.readStream.format(format).options({ ...options, ...AT_ONCE });
  const watched = (await watching.load(out)).selectExpr('bigint(n)', 'year', 'k');
  expect(await streamed(watched)).toEqual(inAnyOrder(expected));
  const theirs = await duckdb(`SELECT n::INT, year::INT FROM '${out}/**/*.${format}' ORDER BY n`);
  expect(theirs).toEqual(expected.map(([n, year]) => [Number(n), year]));
});

test('only files take partitionBy', async () => {
  const source = await session.readStream.csv(folder(), { schema: 'n INT, k INT' });
  await failure(source.writeStream.partitionBy('k').console(), 'INVALID_OPTION', /no option "partitionBy"/);
  await failure(source.writeStream.csv(freshPath(), { partitionBy: 'j' }), 'UNRESOLVED_COLUMN', /to partition by/);
});

describe('watching', () => {
  const watch = (path, options) => session.readStream.csv(path, { ...AT_ONCE, ...options });

  test('a schema places and picks the columns of folders that come later', async () => {
    const root = folder();
    const frame = await watch(root, { schema: 'a INT, k STRING, b INT' });
    put(root, 'j=1/k=01/x.csv', '1,2\n');
    put(root, 'j=x/k=02/x.csv', '3,4\n');
    expect(await streamed(frame)).toEqual([
      [1, '01', 2],
      [3, '02', 4],
    ]);
    expect(await streamed(frame.filter("k = '02'").select('b'))).toEqual([[4]]);
    expect(await streamed(frame.select('k'))).toEqual([['01'], ['02']]);
  });

  test('globs, basePath and recursiveFileLookup mean what they do for files', async () => {
    const root = folder({ 'j=1/k=2/x.csv': 'k,a\n9,b\n' });
    const rows = (path, options) => streamed(watch(path, { header: true, ...options }));
    expect(await rows(root)).toEqual([[2, 'b', 1]]);
    expect(await rows(`${root}/*`)).toEqual([[2, 'b']]);
    expect(await rows(`${root}/*/*/*.csv`, { basePath: root })).toEqual([[2, 'b', 1]]);
    expect(await rows(root, { recursiveFileLookup: true })).toEqual([['9', 'b']]);
  });

  test.each([
    ['k=x/b.csv', 'MALFORMED_RECORD', /k=x.*"x" is no INT/],
    ['j=1/b.csv', 'SCHEMA_CONFLICT', /b\.csv.*partitioned by "j", but the stream by "k"/],
    ['b.csv', 'SCHEMA_CONFLICT', /partitioned by no column/],
  ])('a later %s is refused', async (name, code, message) => {
    const root = folder({ 'k=1/a.csv': 'a\n' });
    const frame = await watch(root);
    put(root, name, 'b\n');
    await failure(streamed(frame), code, message);
  });
});
