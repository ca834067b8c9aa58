// Long batches go through the WebAssembly loops, and short ones through the generated loops that Spark's answers check.
import { expect, test } from 'vitest';
import { inAnyOrder, newSession, tuples } from '../support/sessions.js';

const pick = (salt, ...values) => `element_at(array(${values.join()}), pmod(hash(id, ${salt}), ${values.length}) + 1)`;
const ints = (salt) => pick(salt, 'NULL', 0, -1, 7, 2147483647, -2147483648);
const longs = (salt) => pick(salt, 'NULL', 0, -1, 4294967296, 4294967295, 2n ** 63n - 1n, -(2n ** 53n) - 1n);
const doubles = (salt) => pick(salt, 'NULL', '0D', '-0D', '1.5D', "double('NaN')", "double('inf')", "double('-inf')");

// The times pass a change of the clocks, and a month's end. Of the last, a few lie far from the rest.
const TABLE = `SELECT id, ${ints(1)} AS i, ${ints(2)} AS j, ${longs(3)} AS l, ${longs(4)} AS m, ${doubles(5)} AS d,
  ${doubles(6)} AS e, ${pick(7, 'NULL', 'true', 'false')} AS b, ${pick(8, 'NULL', "''", "'é'", "repeat('ab', 20)")} AS s,
  CAST(IF(id < 1400, id * id * -987654, ${longs(3)}) AS DECIMAL(22, 3)) AS vast, CAST(nullif(id % 199, 8) - 99 AS DECIMAL(2)) AS small, CAST(id % 97 - 40 AS DECIMAL(12, 2)) / 4 AS price, id % 3 AS kind, nullif(id % 11, 4) / 8 AS eighths,
  timestamp_micros(1603000000000000 + id * 777777777) AS at, timestamp_micros(nullif(id, 5) * -987654321) AS early,
  timestamp_micros(CASE id % 90 WHEN 7 THEN id * id * -123456789 WHEN 8 THEN NULL WHEN 9 THEN 1593576000000000 - id % 4
    WHEN 50 THEN IF(id < 700, 250000000000000000, 0) ELSE 1591000000000000 + id * 7777777 END) AS stray,
  repeat(translate(bin(abs(hash(id)) % 40), '01', 'aé'), nullif(id % 7, 6)) AS word,
  concat('@AZ[\`az{', id) AS ascii, concat(id, IF(id % 3 = 0, 'ΑΣ σé', 'aB')) AS greek, IF(id = 900, 'İŉ', string(id)) AS growing
  FROM range(3001)`;

const tests = (pairs) => pairs.flatMap(([a, b]) => ['=', '<', '>', '<=', '>=', '<>'].map((op) => `${a} ${op} ${b}`));
const truncations = ['millisecond', 'minute', 'hour', 'day', 'week', 'month', 'year'].flatMap((unit) =>
  ['at', 'early', 'stray'].map((time) => `unix_micros(date_trunc('${unit}', ${time}))`),
);
const searches = ['', 'a', 'é', 'aéé', 'éaéaéaéaéaéa'].flatMap((part) => [
  ...['contains', 'startswith', 'endswith'].map((name) => `${name}(word, '${part}')`),
  ...[part, `${part}%`, `%${part}`, `%${part}%`].map((pattern) => `word LIKE '${pattern}'`),
  `'${part}' <> word`,
]);
const parts = [
  ...['0, 3', '1, 0', '2, -1', '3', '-4, 2', '5, 16', '18, 17', '1, kind'].map((range) => `substring(word, ${range})`),
  ...["'a', 1", "'é', 3", "'aa', 2", "'éaé', 9", "'', 1", "'a', -2", 's, 2'].map((nth) => `split_part(word, ${nth})`),
  ...['word', 'binary(word)'].flatMap((text) => [`length(${text})`, `hex(substring(${text}, 2, 3))`]),
];
const cases = ['word', 'ascii', 'greek', 'growing'].flatMap((text) => [`upper(${text})`, `lower(${text})`]);
const decimals = ['price', 'small', 'i', '0.25'].flatMap((other) =>
  ['price', 'vast'].flatMap((one) => ['+', '-', '*', '<', '='].map((op) => `${other} ${op} ${one}`)),
);
const widenings = ['i', 'l', 'small', 'price', 'vast'].flatMap((column) =>
  ['BIGINT', 'DECIMAL(2)', 'DECIMAL(12, 7)', 'DECIMAL(38, 18)'].map((type) => `try_cast(${column} AS ${type})`),
);
const totals = 'count(*), count(i), sum(i), try_sum(l), sum(price), sum(d), sum(eighths), avg(j), max(s)';

const [long, short] = [700, 100].map((batchRows) => {
  const session = newSession({ 'sluice.batchRows': batchRows, 'spark.sql.session.timeZone': 'America/New_York' });
  session.sql(TABLE).cache().createOrReplaceTempView('t');
  return session;
});

test.each([
  ['columns compared', `SELECT ${tests(['ij', 'lm', 'de'])} FROM t`],
  [
    'constants compared',
    `SELECT ${tests([
      ['i', 7],
      [4294967295, 'l'],
      ['d', '0D'],
      ["double('NaN')", 'e'],
    ])} FROM t`,
  ],
  [
    'logic',
    'SELECT b AND i > 0, b OR d < e, NOT (l = m), id > 5 AND id < 900, b AND true, i > 0 OR length(s) > i FROM t',
  ],
  ['a filter that keeps few', 'SELECT * FROM t WHERE (i < j OR b) AND NOT l = 0'],
  ['a filter that keeps most', 'SELECT id, s FROM t WHERE id <> 130 AND id < 2999'],
  ['decimals', `SELECT ${decimals}, price * (1 - small), vast + vast, vast < vast / 2, price > 3, ${widenings} FROM t`],
  ['searches', `SELECT ${searches}, word = s, contains('aéa', word) FROM t`],
  ['parts of strings', `SELECT ${parts} FROM t`],
  ['changes of case', `SELECT ${cases} FROM t`],
  ['times', `SELECT ${truncations} FROM t`],
  ['windows', "SELECT window.start, count(*) FROM t GROUP BY window(early, '7 hours', '7 hours', '1 second')"],
  ['windows far apart', "SELECT window.start, count(*) FROM t WHERE id > 700 GROUP BY window(stray, '7 hours')"],
  ['totals', `SELECT ${totals}, sum(id) FROM t`],
  ['totals by key', `SELECT kind, b, date_trunc('day', at), ${totals} FROM t GROUP BY 1, 2, 3`],
  ['totals of nothing but nulls', 'SELECT i, d, sum(i), sum(d), count(DISTINCT s) FROM t GROUP BY 1, 2'],
])('%s', async (_, sql) => {
  const numbered = (session) => session.sql(sql).toDF(...session.sql(sql).columns.map((_, index) => `c${index}`));
  const [whole, byRow] = await Promise.all([long, short].map((session) => tuples(numbered(session))));
  expect(whole.length).toBeGreaterThan(0);
  expect(inAnyOrder(whole).map(String)).toEqual(inAnyOrder(byRow).map(String));
});

test('doubles give the same in a batch with no null, also in loops that differ only in their constants', async () => {
  const values = [0, -0, 1.5, -2.25, 1e308, NaN, Infinity, -Infinity];
  const rows = values.flatMap((d) => values.map((e) => [d, e]));
  const formulas = [0, 3, '-0D', '0.5D', "double('NaN')"].flatMap((constant) => [
    `(d - ${constant}) * (d - ${constant}) + e`,
    `least(d, e, ${constant})`,
    `IF(d > ${constant}, exp(-abs(e)), NULL)`,
    `CASE WHEN d = e THEN 1 WHEN e <=> ${constant} THEN 2 END`,
    `try_divide(d, e + ${constant})`,
  ]);
  const of = (given) => tuples(long.createDataFrame(given, 'd DOUBLE, e DOUBLE').selectExpr(...formulas));
  expect(await of(rows)).toEqual((await of([...rows, [null, null]])).slice(0, -1));
});
