import { readdirSync } from 'node:fs';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { failure, newSession, planOf, spread, tuples } from '../support/sessions.js';

test('the rows are computed once, and the plan is forgotten', async () => {
  let calls = 0;
  const counted = F.udf((id) => (calls++, id), 'bigint');
  let frame = await newSession()
    .range(3)
    .select(counted('id').alias('n'), F.lit('a').alias('x'), F.lit('b').alias('x'))
    .localCheckpoint();
  expect([calls, frame.columns, await tuples(frame.limit(1))]).toEqual([3, ['n', 'x', 'x'], [[0n, 'a', 'b']]]);
  frame = frame.select('n');
  for (let round = 0; round < 3; round++) frame = await frame.union(frame).localCheckpoint();
  expect([calls, await frame.count()]).toEqual([3, 24]);
  expect((await planOf(frame)).split('\n').filter((line) => line.includes('Scan'))).toEqual([
    expect.stringContaining('(24 rows)'),
  ]);
});

test.runIf(process.platform === 'linux')('unpersist frees its file, once no query is reading it', async () => {
  const session = newSession({ 'sluice.memory': '1k', 'sluice.batchRows': 10 });
  const frame = await session.range(1000).localCheckpoint();
  const [later, reading] = [frame.filter('id > 0'), frame[Symbol.asyncIterator]()];
  const open = () => readdirSync('/proc/self/fd').length;
  await reading.next();
  const before = open();
  frame.unpersist();
  let count = 1;
  while (!(await reading.next()).done) count++;
  expect(count).toBe(1000);
  expect(open()).toBeLessThan(before);
  await failure(later.count(), 'INVALID_ARGUMENT', /its rows are gone/);
});

test('mapPartitions sees each partition in order, and passes on the failure of an earlier step', async () => {
  const session = newSession({ ...spread(2, 2), 'sluice.batchRows': 2 });
  async function* joined(chunks, separator) {
    const ids = [];
    for await (const rows of chunks) ids.push(...rows.map(({ id }) => id));
    yield [[ids.join(separator)]];
  }
  const frame = session.createDataFrame([[1], [2], [3], [4], [0]], 'id INT', 2);
  expect(await tuples(frame.mapPartitions(joined, 'ids STRING', { argument: '+' }))).toEqual([['1+2'], ['3+4+0']]);
  await failure(frame.selectExpr('1 / id AS id').mapPartitions(joined, 'ids STRING').collect(), 'DIVIDE_BY_ZERO');
  await failure(
    () => frame.mapPartitions(joined, 'ids STRING', { module: import.meta.url, argument: joined }),
    'INVALID_ARGUMENT',
    /plain data/,
  );
});
