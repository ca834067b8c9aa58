// What the recorded cases cannot show: parameters, views, messages, plans, and values that are not the same each time.
import fc from 'fast-check';
import { functions as F } from 'sluice';
import { describe, expect, test } from 'vitest';
import { failure, newSession, planOf, spread, tuples } from '../support/sessions.js';

const session = newSession();
session
  .createDataFrame(
    [
      [1, 'a'],
      [2, "b'; --"],
      [3, null],
    ],
    'id INT, note STRING',
  )
  .createOrReplaceTempView('notes');
const run = (...args) => tuples(session.sql(...args));

describe('parameters', () => {
  test('are bound by name or by position', async () => {
    expect(await run('SELECT id FROM notes WHERE note = :note OR id > :least', { note: "b'; --", least: 2 })).toEqual([
      [2],
      [3],
    ]);
    expect(await run("SELECT ?, ':a ?', (SELECT ? + 1) LIMIT ?", ['x', 4n, 1])).toEqual([['x', ':a ?', 5n]]);
    expect(await run('SELECT id FROM notes WHERE array_contains(:ids, id)', { ids: [1, 3] })).toEqual([[1], [3]]);
  });

  test('keep any value as it is', () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(
          fc.string({ unit: 'binary' }),
          fc.constantFrom("'", '\\', '`${x}`', '*/'),
          fc.double(),
          fc.boolean(),
          fc.uint8Array(),
          fc.date({ noInvalidDate: true }),
        ),
        async (value) => {
          expect(await run('SELECT :value', { value })).toEqual([[value]]);
        },
      ),
    ));

  test('are never positions, and are names only in IDENTIFIER', async () => {
    expect(await run('SELECT -id FROM notes ORDER BY ?, id', [1])).toEqual([[-1], [-2], [-3]]);
    expect(
      await run('SELECT max(IDENTIFIER(:column)) FROM IDENTIFIER(:table)', { column: 'id', table: 'notes' }),
    ).toEqual([[3]]);
    await failure(() => session.sql('SELECT * FROM IDENTIFIER(?)', ['notes WHERE id = 1']), 'TABLE_OR_VIEW_NOT_FOUND');
  });

  test('must all be there', async () => {
    await failure(
      () => session.sql('SELECT :a, :toString', { a: 1 }),
      'INVALID_ARGUMENT',
      /position 12: The parameter :toString has no value/,
    );
    await failure(() => session.sql('SELECT ?, ?', [1]), 'INVALID_ARGUMENT', /This \? has no value/);
    await failure(() => session.sql('SELECT ?', [1, 2]), 'INVALID_ARGUMENT', /1 of \?, but was given 2/);
    await failure(() => session.sql('SELECT :a', { a: undefined }), 'INVALID_ARGUMENT', /undefined/);
  });
});

test('a query keeps the view that it was made from', async () => {
  const own = newSession();
  own.sql('CREATE TEMP VIEW V (n) AS SELECT 1;');
  const first = own.sql('SELECT n FROM v');
  await failure(() => own.range(1).createTempView('v'), 'INVALID_ARGUMENT', /already/);
  own.sql('CREATE OR REPLACE TEMPORARY VIEW v AS SELECT n + 1 AS n FROM v');
  expect([await tuples(first), await tuples(own.table('v').select('v.n'))]).toEqual([[[1]], [[2]]]);
  own.sql('DROP VIEW v');
  expect(own.dropTempView('v')).toBe(false);
  await failure(() => own.sql('DROP VIEW v'), 'TABLE_OR_VIEW_NOT_FOUND');
});

test.each([
  ['SELECT id,\n  nte FROM notes', 'UNRESOLVED_COLUMN', 2, 3, /Did you mean "note"/],
  ['SELECT n.nte FROM notes n', 'UNRESOLVED_COLUMN', 1, 8, /Did you mean "n.note"/],
  ['SELECT uper(note) FROM notes', 'UNRESOLVED_ROUTINE', 1, 8, /Did you mean "upper"/],
  ['SELECT * FROM note', 'TABLE_OR_VIEW_NOT_FOUND', 1, 15, /Did you mean "notes"/],
  ['SELECT id FORM notes', 'PARSE_SYNTAX_ERROR', 1, 16, /Did you mean FROM/],
  ['SELECT id FROM notes WERE id = 1', 'PARSE_SYNTAX_ERROR', 1, 27, /Did you mean WHERE/],
  ['SELEC 1', 'PARSE_SYNTAX_ERROR', 1, 1, /Did you mean SELECT/],
  ['SELECT CAST(id AS strng) FROM notes', 'PARSE_SYNTAX_ERROR', 1, 19, /Did you mean "string"/],
  ['SELECT id + array(1) FROM notes', 'DATATYPE_MISMATCH', 1, 11, /operator \+ cannot take id \(INT\)/],
  ['SELECT count(*), note FROM notes', 'MISSING_AGGREGATION', 1, 18, /"note" is neither/],
  ['SELECT (SELECT max(di) FROM notes)', 'UNRESOLVED_COLUMN', 1, 20, /"di"/],
  ['INSERT INTO notes VALUES (1)', 'PARSE_SYNTAX_ERROR', 1, 1, /Expected SELECT/],
])('the error in %j points at its place', async (sql, code, line, position, advice) => {
  const { place, message } = await failure(() => session.sql(sql), code, advice);
  expect(place).toMatchObject({ line, position });
  expect(message.split('\n').slice(-2)).toEqual([`  ${sql.split('\n')[line - 1]}`, `  ${'^'.padStart(position)}`]);
});

test('text that is no query gives an error of ours', () => {
  const words =
    "SELECT FROM notes id note ( ( ) ) , * + - . ' ` 1 1.5 AS BY GROUP ORDER IN NOT CASE WHEN END OVER sum JOIN ON USING VALUES WITH UNION INTERVAL DAY CAST [ ] -> ? LIKE IS NULL struct window".split(
      ' ',
    );
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...words), { maxLength: 8 }), (text) => {
      try {
        session.sql(`SELECT ${text.join(' ')}`);
      } catch (error) {
        expect(error.code, error.stack).toMatch(/^(?!INTERNAL)[A-Z_]+$/);
      }
    }),
    { numRuns: 3000 },
  );
});

test('long queries are no trouble', async () => {
  const many = (count, item, between) => Array.from({ length: count }, (_, index) => item(index)).join(between);
  expect(await run(`SELECT count(*) FROM range(9000) WHERE id IN (${many(5000, (n) => 2 * n, ',')})`)).toEqual([
    [4500n],
  ]);
  expect(await run(`SELECT count(*) FROM range(9000) WHERE ${many(300, (n) => `id = ${n}`, ' OR ')}`)).toEqual([
    [300n],
  ]);
  expect(await run(`SELECT sum(col1) FROM VALUES ${many(5000, (n) => `(${n}, 1.5)`, ',')}`)).toEqual([[12_497_500n]]);
  expect(await run(`SELECT count(*) FROM (${many(200, (n) => `SELECT ${n}`, ' UNION ALL ')})`)).toEqual([[200n]]);
  expect(
    await run(
      `WITH t0 AS (SELECT 0 AS n), ${many(100, (n) => `t${n + 1} AS (SELECT n + 1 AS n FROM t${n})`, ',')} TABLE t100`,
    ),
  ).toEqual([[100]]);
  await failure(
    () => session.sql(`SELECT ${'('.repeat(20_000)}1${')'.repeat(20_000)}`),
    'LIMIT_EXCEEDED',
    /nested too deeply/,
  );
});

describe('plans', () => {
  const joinsOf = async (sql) => (await planOf(session.sql(sql))).match(/HashJoin \w+ on \[.*?]/g);
  for (const name of ['a', 'b', 'c']) session.range(5).toDF(name).createOrReplaceTempView(`t${name}`);

  test('equalities in WHERE become hash joins, in an order with no cross join', async () => {
    expect(await joinsOf('SELECT * FROM ta, tb, tc WHERE a = c AND b = c')).toEqual([
      'HashJoin inner on [c = b]',
      'HashJoin inner on [a = c]',
    ]);
    expect(await joinsOf('SELECT * FROM ta, tb WHERE (a = b AND a > 3) OR (b = a AND b < 1)')).toEqual([
      'HashJoin inner on [a = b]',
    ]);
  });

  test('a subquery that is tied by an equality is one hash join', async () => {
    expect(await joinsOf('SELECT * FROM ta WHERE EXISTS (SELECT * FROM tb WHERE b = a)')).toEqual([
      'HashJoin semi on [a = b]',
    ]);
    expect(await joinsOf('SELECT * FROM ta WHERE a NOT IN (SELECT b FROM tb)')).toEqual(['HashJoin mark on [a = b]']);
    expect(await joinsOf('SELECT (SELECT count(*) FROM tb WHERE b = a) FROM ta')).toEqual(['HashJoin left on [a = b]']);
  });

  test('the optimizer can be turned off', async () => {
    const plain = newSession({ 'sluice.optimizer.enabled': false });
    expect(await planOf(plain.sql('SELECT * FROM range(2) x, range(2) y WHERE x.id = y.id'))).toContain(
      'HashJoin inner on []',
    );
  });
});

describe('values of the row', () => {
  const parts = newSession({ ...spread(2, 3), 'sluice.batchRows': 100 });

  test('ids are unique, and hold their partition as in Spark', async () => {
    const rows = await tuples(parts.range(6).select(F.monotonically_increasing_id(), F.spark_partition_id()));
    expect(rows).toEqual([0n, 1n, 2n].flatMap((part) => [0n, 1n].map((row) => [(part << 33n) + row, Number(part)])));
  });

  test('a random column is one value however often it is read', async () => {
    const frame = parts
      .range(3000)
      .select(F.rand().alias('r'), F.uuid().alias('u'))
      .filter('r < 0.5')
      .select('*', F.col('r').alias('again'));
    const rows = await frame.collect();
    expect(rows.filter(({ r, again }) => r >= 0.5 || r !== again)).toEqual([]);
    expect(new Set(rows.map(({ u }) => u)).size).toBe(rows.length);
    expect(rows[0].u).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    expect(await frame.collect()).toEqual(rows);
  });

  test('seeded numbers have their distributions, and differ by seed and by call', async () => {
    const sql =
      'SELECT avg(u), variance(u), avg(n), variance(n), corr(u, v), count_if(w = x) FROM (SELECT rand(1) u, randn(1) n, rand(2) v, rand() w, rand() x FROM range(40000))';
    const [row] = await tuples(parts.sql(sql));
    expect(row).toEqual([...[1 / 2, 1 / 12, 0, 1, 0].map((value) => expect.closeTo(value, 1.5)), 0n]);
    expect(await tuples(parts.sql('SELECT rand(7) FROM range(9)'))).toEqual(
      await tuples(parts.sql('SELECT rand(7) FROM range(9)')),
    );
  });

  test('the clock is read once for each action', async () => {
    const frame = parts.sql('SELECT DISTINCT current_timestamp FROM range(20000)');
    const before = Date.now();
    const rows = await tuples(frame);
    expect(rows).toHaveLength(1);
    expect(rows[0][0].getTime()).toBeGreaterThanOrEqual(before);
  });
});
