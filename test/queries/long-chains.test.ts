import { functions as F } from 'sluice';
import { describe, expect, test } from 'vitest';
import { freshPath } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';

test.each([
  ['one thread', {}],
  ['workers', spread(2, 2)],
])('a column can be replaced hundreds of times on %s, and the rows keep their order', async (_, config) => {
  const id = F.col('id');
  let frame = newSession(config).range(3);
  for (let step = 0; step < 700; step++) frame = frame.withColumn('id', F.when(id.gt(0), id.plus(1)).otherwise(id));
  expect(await tuples(frame)).toEqual([[0n], [701n], [702n]]);
});

test('each alias of a select list can use the one before it twice', async () => {
  const items = Array.from({ length: 14 }, (_, step) => `if(c${step} > 0, c${step} + 1, 0) AS c${step + 1}`);
  const frame = newSession().sql(`SELECT c7, c14 FROM (SELECT id AS c0, ${items.join(', ')} FROM range(2))`);
  expect(await tuples(frame)).toEqual([
    [0n, 0n],
    [8n, 15n],
  ]);
});

describe('limits', () => {
  const [session, id] = [newSession(), F.col('id')];
  const repeated = (count, start, step) => Array.from({ length: count }).reduce((last, _, at) => step(last, at), start);
  const listed = (count, item, separator = ', ') => Array.from({ length: count }, (_, at) => item(at)).join(separator);
  const three = session.range(3);

  test('a long run of AND or OR keeps its order, so that a term still guards the next', async () => {
    const all = `id <> 0 AND ${listed(1500, () => '6 / id > 3', ' AND ')}`;
    expect(await tuples(three.selectExpr(`${all} AS x`))).toEqual([[false], [true], [false]]);
    const any = repeated(1500, id.eq(0), (test, at) => test.or(id.eq(at + 2)));
    expect(await tuples(three.filter(any))).toEqual([[0n], [2n]]);
  });

  test('a long UNION ALL is not a deep query', () => {
    expect(session.sql(listed(2500, (at) => `SELECT ${at} AS n`, ' UNION ALL ')).dtypes).toEqual([['n', 'int']]);
  });

  test('a long chain of steps does not become one deep expression', async () => {
    const frame = repeated(1500, three, (last) => last.withColumn('id', id.plus(1)));
    expect(await tuples(frame)).toEqual([[1500n], [1501n], [1502n]]);
  });

  test.each([
    ['brackets', () => session.sql(`SELECT ${'('.repeat(50_000)}1`), /nested too deeply/],
    ['brackets in a column', () => F.expr('('.repeat(50_000)), /nested too deeply/],
    ['subqueries', () => session.sql('SELECT * FROM ('.repeat(20_000)), /nested too deeply/],
    ['a sum', () => three.select(repeated(20_000, id, (sum) => sum.plus(1))), /nested too deeply/],
    ['steps', () => repeated(4000, three, (last) => last.limit(9)), /chain of 3001 steps, and the limit is 3000/],
    ['a frame that doubles', () => repeated(60, three, (last) => last.limit(9).union(last)), /limit is 200000/],
    ['a Column that doubles', () => repeated(60, id, (last) => last.plus(last)), /limit is 1000000/],
    [
      'an alias that doubles',
      () => session.sql(`SELECT id c0, ${listed(60, (at) => `c${at} + c${at} c${at + 1}`)} FROM range(1)`),
      /limit is 1000000/,
    ],
    [
      'a subquery that doubles',
      () =>
        session.sql(
          `WITH t0 AS (SELECT 1 x), ${listed(60, (at) => `t${at + 1} AS (SELECT (FROM t${at}) + (FROM t${at}) x)`)} FROM t60`,
        ),
      /limit is 200000/,
    ],
    ['cubes', () => session.sql(`SELECT 1 FROM range(1) GROUP BY ${listed(40, () => 'CUBE(id)')}`), /16384 grouping/],
  ])('refuse too much: %s', (_, build, message) => failure(build, 'LIMIT_EXCEEDED', message));

  // How deep the stack lets a plan be depends on what V8 has optimised.
  test('each action runs a plan near the limit, or refuses it', async () => {
    const frame = repeated(1450, three, (last) => last.limit(9).orderBy('id'));
    for (const action of [() => frame.collect(), () => frame.explain(), () => frame.write.csv(freshPath())])
      await action().catch((error) => expect(error.code).toBe('LIMIT_EXCEEDED'));
  });
});
