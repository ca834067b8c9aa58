// A join with a small table gives its strings as codes. Such a column must behave as the same strings spelt out do.
import { expect, test } from 'vitest';
import { failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';

const NAMES = "VALUES (0, 'ab'), (1, NULL), (2, ''), (3, 'Éa'), (4, '12'), (5, 'ab'), (9, 'unused') AS names(k, name)";
const SPELT = "element_at(array('ab', NULL, '', 'Éa', '12', 'ab'), CAST(id % 6 AS INT) + 1)";

const session = newSession(spread(1, 2));
session
  .sql(`SELECT id, name FROM range(1200) JOIN (SELECT * FROM ${NAMES}) ON id % 6 = k`)
  .createOrReplaceTempView('coded');
session.sql(`SELECT id, ${SPELT} AS name FROM range(1200)`).createOrReplaceTempView('spelt');

test.each([
  "SELECT id, upper(name), length(name), name IS NULL, coalesce(name, 'none'), concat(name, id) FROM $",
  "SELECT id, name FROM $ WHERE (name LIKE 'a%' AND id % 4 = 0) OR length(name) = id % 3",
  "SELECT id, CASE WHEN id % 6 = 4 THEN CAST(name AS INT) END, try_cast(name AS INT), nullif(name, 'ab') FROM $",
  'SELECT lower(name), count(*), max(name), count(DISTINCT name) FROM $ GROUP BY 1',
  'SELECT name, id, row_number() OVER (PARTITION BY name ORDER BY id) FROM $',
  'SELECT a.id, b.id FROM $ a JOIN $ b ON a.name <=> b.name AND b.id < 6',
])('%s', async (sql) => {
  const [coded, spelt] = await Promise.all(
    ['coded', 'spelt'].map((view) => tuples(session.sql(sql.replaceAll('$', view)))),
  );
  expect(inAnyOrder(coded)).toEqual(inAnyOrder(spelt));
});

test.each([
  ["name = 'k-7'", (name) => name === 'k-7'],
  ["name LIKE 'k-3%'", (name) => name.startsWith('k-3')],
  ["contains(name, '-7')", (name) => name.includes('-7')],
  ["split_part(name, '-', 2)", (name) => name.split('-')[1]],
])('%s, where there are few rows for each entry', async (call, plainly) => {
  const names = "SELECT id AS k, concat('k-', id) AS name FROM range(400)";
  const sql = `SELECT id, ${call} FROM range(1000) JOIN (${names}) ON id % 400 = k`;
  const expected = Array.from({ length: 1000 }, (_, id) => [BigInt(id), plainly(`k-${id % 400}`)]);
  expect(inAnyOrder(await tuples(newSession().sql(sql)))).toEqual(inAnyOrder(expected));
});

test('times that are parsed from them fall in every sliding window', async () => {
  const times = "SELECT at FROM range(600) JOIN VALUES (0, '2024-01-01 00:00:01') AS times(k, at) ON id % 2 = k";
  const sql = `SELECT second(window.start), count(*) FROM (${times}) GROUP BY window(at, '2 seconds', '1 second')`;
  expect(inAnyOrder(await tuples(newSession().sql(sql)))).toEqual([
    [0, 300n],
    [1, 300n],
  ]);
});

test('a value that a row has still raises its error', async () => {
  await failure(session.sql('SELECT CAST(name AS INT) FROM coded').collect(), 'CAST_INVALID_INPUT', /ab/);
});

test('a partial aggregate that gives up on distinct keys loses no row', async () => {
  const groups = 'SELECT id % 290000, count(*) AS n, sum(id) AS s FROM range(600000) GROUP BY 1';
  expect(await tuples(session.sql(`SELECT count(*), sum(n), sum(s), max(n) FROM (${groups})`))).toEqual([
    [290_000n, 600_000n, (599_999n * 600_000n) / 2n, 3n],
  ]);
});
