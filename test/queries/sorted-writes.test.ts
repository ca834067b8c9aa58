import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { freshPath, partFiles } from '../support/files.js';
import { configure, newSession, planOf, spread, tuples } from '../support/sessions.js';

const session = newSession(spread(2, 3));

const BUDGETS = [
  { 'sluice.memory': '64k', 'sluice.batchRows': 100 },
  { 'sluice.memory': '1g', 'sluice.batchRows': 32768 },
];

const withKey = (rows, key) => session.range(rows).selectExpr('CAST(id AS INT) AS id', `CAST(${key} AS INT) AS k`);

/** The ids in each file. */
async function written(frame) {
  const path = freshPath();
  await frame.select('id').write.option('header', false).csv(path);
  return partFiles(path).map((file) => readFileSync(file, 'utf8').split('\n').slice(0, -1).map(Number));
}

const KEYS = [
  ['id * 7919 % 1009', (id) => (id * 7919) % 1009],
  ['id', (id) => id],
  ['-id', (id) => -id],
  ['IF(id % 10 = 0, id, 77)', (id) => (id % 10 === 0 ? id : 77)],
  ['id * 0', () => 0],
];

const sortedIds = (rows, keyOf) => Array.from({ length: rows }, (_, id) => id).sort((a, b) => keyOf(a) - keyOf(b));

test.each(BUDGETS)('files are in order by name, and equal rows keep theirs, with %o', async (config) => {
  configure(session, config);
  for (const [key, keyOf] of KEYS)
    expect((await written(withKey(3000, key).orderBy('k'))).flat()).toEqual(sortedIds(3000, keyOf));
});

test.each(BUDGETS)('the first row with each key is kept under a sort by it, with %o', async (config) => {
  const [key, keyOf] = KEYS[0];
  configure(session, config);
  const frame = withKey(3000, key).dropDuplicates(['k']).orderBy('k');
  const expected = sortedIds(1009, keyOf);
  expect(await planOf(frame)).toContain('Sort distinct');
  expect((await written(frame)).flat()).toEqual(expected);
  expect((await tuples(frame.select('id'))).flat()).toEqual(expected);
  expect((await tuples(frame.limit(30).select('id'))).flat()).toEqual(expected.slice(0, 30));
});

test('many rows are shared out evenly, and in the same way each time', async () => {
  configure(session, BUDGETS[1]);
  const [key, keyOf] = KEYS[0];
  const frame = withKey(660_000, key).orderBy('k');
  const [files, again] = [await written(frame), await written(frame)];
  expect(files.map(({ length }) => Math.abs(length - 220_000) < 22_000)).toEqual([true, true, true]);
  expect(again.map(({ length }) => length)).toEqual(files.map(({ length }) => length));
  const ids = files.flat();
  expect(ids).toHaveLength(660_000);
  expect(ids.findIndex((id, at) => at > 0 && (keyOf(id) - keyOf(ids[at - 1]) || id - ids[at - 1]) <= 0)).toBe(-1);
});

test('fewer rows than partitions, or none, are written', async () => {
  const frame = withKey(30, '-id');
  expect((await written(frame.filter('id < 2').orderBy('k'))).flat()).toEqual([1, 0]);
  expect(await written(frame.filter('k > 0').orderBy('k'))).toEqual([[]]);
});

test('coalesce gives one sorted file', async () => {
  expect(await written(withKey(3, '-id').orderBy('k').coalesce(1))).toEqual([[2, 1, 0]]);
});
