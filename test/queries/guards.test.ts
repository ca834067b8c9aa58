// What would fail for some rows must not be evaluated before the step that removes those rows.
import { expect, test } from 'vitest';
import { inAnyOrder, newSession, tuples } from '../support/sessions.js';

const session = newSession();
session
  .sql(`SELECT * FROM VALUES (1, '1', 0, array()), (2, 'x', 2, array(-1)), (3, NULL, 1, NULL) t(id, s, d, a)`)
  .createOrReplaceTempView('t');
session.udf.register('is_number', (text) => /^\d+$/.test(text), 'boolean');
session.udf.register('size_of', (text) => text.length, 'int');

test.each([
  ['SELECT id FROM t WHERE is_number(s) AND CAST(s AS INT) > 0', [1]],
  ['SELECT id FROM (SELECT id, CAST(s AS INT) n FROM t WHERE is_number(s)) WHERE n > 0', [1]],
  ['SELECT id FROM t WHERE id IN (SELECT 2) AND 10 / d > 0', [2]],
  ['SELECT id FROM t WHERE NOT EXISTS (SELECT * FROM VALUES (1) bad(k) WHERE k = id) AND 10 / d > 0', [2, 3]],
  ['SELECT id FROM (SELECT *, sum(d) OVER (PARTITION BY d) total FROM t) WHERE total > 0 AND 10 / d > 0', [2, 3]],
  ['SELECT d FROM t GROUP BY d HAVING sum(d) <> 0 AND 10 / d > 1', [1, 2]],
  ['SELECT id FROM (SELECT *, explode(a) FROM t) WHERE a[0] < 0', [2]],
  ['SELECT x.id FROM t x JOIN t y ON x.id = y.id WHERE y.d <> 0 AND 10 / x.d > 1', [2, 3]],
  ['SELECT id FROM t JOIN VALUES (1) good(id) USING (id) WHERE CAST(s AS INT) > 0', [1]],
  ['SELECT x.id FROM t x, t y, t z WHERE x.id = z.id AND y.id = z.id AND y.d <> 0 AND 10 / x.d > 1', [2, 3]],
  ['SELECT nvl2(s, size_of(s), 0) FROM t', [0, 1, 1]],
  ['SELECT sum(size_of(s)) FILTER (WHERE s IS NOT NULL) FROM t', [2n]],
  ['SELECT transform(a, e -> if(e < 0, size_of(s), 0)) FROM t WHERE id = 2', [[1]]],
])('%s', async (sql, expected) => {
  expect(inAnyOrder(await tuples(session.sql(sql)))).toEqual(expected.map((value) => [value]));
});
