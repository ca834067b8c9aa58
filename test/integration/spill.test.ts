// Queries under a budget far smaller than their input give DuckDB's rows.
import { once } from 'node:events';
import { existsSync, readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { sluice, startNode, startSluice } from '../support/cli.js';
import { duckdb } from '../support/duckdb.js';
import { folder } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';

const spillFolder = folder();
const small = (memory, more) =>
  newSession({ 'sluice.memory': memory, 'spark.local.dir': spillFolder, 'sluice.batchRows': 500, ...more });
const SESSIONS = {
  'one thread': small('300k'),
  workers: small('600k', { ...spread(2, 3), 'spark.sql.autoBroadcastJoinThreshold': -1 }),
};

/** Half of the rows have the key 7, and some have none. */
const T = `WITH t AS (SELECT id, id * 7919 % 20011 AS wide, CASE WHEN id % 2 = 0 THEN 7 WHEN id % 31 > 0 THEN id * 31 % 9001 END AS k,
  concat('é', CAST(id * 13 % 15013 AS STRING)) AS s FROM range(30000) AS r(id)), few AS (SELECT * FROM t WHERE id % 2 = 1 OR id < 5)`;
const DIGEST = 'count(*), count(a), count(b), CAST(sum(a) AS BIGINT), CAST(sum(b * coalesce(a, 3)) AS BIGINT)';
const digest = (sql) => `SELECT ${DIGEST} FROM (${sql}) AS q(a, b)`;

const QUERIES = {
  'a sort': 'SELECT id FROM t ORDER BY k DESC NULLS FIRST, s, id',
  'the first rows of a sort': 'SELECT id FROM t ORDER BY s, id LIMIT 9000 OFFSET 10',
  groups: digest('SELECT max(id), count(*) + length(min(s)) FROM t GROUP BY k, s'),
  'groups with lists': digest('SELECT k, length(string_agg(s)) FROM t GROUP BY k'),
  'distinct rows': digest('SELECT wide, length(s) FROM (SELECT DISTINCT wide % 5 AS wide, s FROM t)'),
  'distinct aggregates': 'SELECT count(DISTINCT s), count(DISTINCT wide), count(*) FROM t',
  'analytic windows': digest(
    'SELECT row_number() OVER w, sum(wide) OVER w FROM t WINDOW w AS (PARTITION BY k ORDER BY s, id)',
  ),
  ...Object.fromEntries(
    ['INNER', 'LEFT', 'RIGHT', 'FULL'].map((how) => [
      `a join, ${how}`,
      digest(`SELECT x.id, y.id FROM few x ${how} JOIN t y ON x.k = y.k AND (x.id + y.id) % 3 > 0`),
    ]),
  ),
  ...Object.fromEntries(
    [
      ['rank() OVER v', 'dense_rank() OVER v'],
      ['ntile(7) OVER w', 'CAST(floor(1000 * (cume_dist() OVER v + percent_rank() OVER v)) AS INT)'],
      ['count(*) OVER v', 'max(wide) OVER (PARTITION BY k) + length(min(s) OVER v)'],
      ['lag(wide, 700) OVER w', 'lead(wide, 2, -1) OVER w'],
      [
        'sum(wide) OVER (PARTITION BY k ORDER BY id ROWS BETWEEN 3 PRECEDING AND 900 FOLLOWING)',
        'bit_xor(wide) OVER (PARTITION BY k ORDER BY id ROWS UNBOUNDED PRECEDING)',
      ],
      ['count(*) OVER (PARTITION BY k ORDER BY id RANGE 40 PRECEDING)', 'row_number() OVER (ORDER BY id)'],
    ].map((calls) => [
      calls.join(' and '),
      digest(
        `SELECT CAST(${calls[0]} AS BIGINT) * (id % 5), ${calls[1]} FROM t WINDOW w AS (PARTITION BY k ORDER BY s, id), v AS (PARTITION BY k ORDER BY least(wide, 9000))`,
      ),
    ]),
  ),
  // The nine rows come from so many that the planner holds the other side, which does not fit.
  'a join with no key': digest(
    'SELECT x.id, y.id FROM (SELECT * FROM range(3000000) AS r(id) WHERE id * id < 81) x FULL JOIN t y ON x.id * 2000 > y.wide + 9000',
  ),
  subqueries: digest(
    'SELECT id, CAST(EXISTS (SELECT 1 FROM t WHERE k = few.k AND id > few.id) AS INT) FROM few WHERE NOT EXISTS (SELECT 1 FROM t WHERE k = few.wide)',
  ),
  'EXCEPT ALL': digest('SELECT k, wide % 3 FROM t EXCEPT ALL SELECT k, id % 3 FROM few'),
};

const openSpillFiles = (pid = 'self') =>
  readdirSync(`/proc/${pid}/fd`).filter((descriptor) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${descriptor}`).startsWith(spillFolder);
    } catch {
      return false;
    }
  });
const onLinux = test.runIf(process.platform === 'linux');

async function spilling(session, action) {
  let bytes = 0;
  const stop = session.onProgress(({ bytesSpilled }) => (bytes = Math.max(bytes, bytesSpilled)));
  const result = await action();
  stop();
  expect(bytes).toBeGreaterThan(0);
  return result;
}

test.each(Object.keys(QUERIES))('%s', async (name) => {
  const sql = `${T} ${QUERIES[name]}`;
  const expected = await duckdb(sql.replace('string_agg(s)', "string_agg(s, '')"));
  for (const session of Object.values(SESSIONS))
    expect(await spilling(session, () => tuples(session.sql(sql)))).toEqual(expected);
});

const BOUNDS = [
  'UNBOUNDED PRECEDING',
  '300 PRECEDING',
  '2 PRECEDING',
  'CURRENT ROW',
  '1 FOLLOWING',
  '170 FOLLOWING',
  'UNBOUNDED FOLLOWING',
];
const FRAMES = BOUNDS.slice(0, -1).flatMap((start, at) =>
  BOUNDS.slice(Math.max(at, 1)).map((end) => `BETWEEN ${start} AND ${end}`),
);
/** `v` has long runs of nulls, and `t` has ties, gaps and nulls. */
const SERIES = `WITH series AS (SELECT id, CASE WHEN id % 500 < 280 AND id % 7 > 0 THEN id * 7919 % 1009 END AS v,
  CASE WHEN id % 9 > 0 THEN greatest(id - id % 4, 400) + CASE WHEN id > 900 THEN 500 ELSE 0 END END AS t FROM range(1500) AS r(id))`;

async function checkLargePartition(calls, window) {
  const session = small('10k', { 'sluice.batchRows': 100 });
  const sql = `${SERIES} SELECT id, ${calls.join(', ')} FROM series WINDOW w AS (${window}) ORDER BY id`;
  const inDuckdb = sql.replace(/\) IGNORE NULLS/g, ' IGNORE NULLS)').replace('percentile', 'quantile_cont');
  expect(await spilling(session, () => tuples(session.sql(sql))), window).toEqual(await duckdb(inDuckdb));
}

test.each(FRAMES)('a partition on disk, %s', async (frame) => {
  const calls = ['count(v) OVER w', 'CAST(sum(v) OVER w AS BIGINT)', "max(concat('é', coalesce(v, 0))) OVER w"];
  if (!frame.includes('UNBOUNDED')) calls.push('percentile(v, 0.5) OVER w');
  const ordered = [
    'nth_value(v, 3) OVER w',
    'nth_value(v, 120) IGNORE NULLS OVER w',
    'first_value(v) OVER w',
    'last_value(v) IGNORE NULLS OVER w',
  ];
  await checkLargePartition([...calls, ...ordered], `ORDER BY id ROWS ${frame}`);
  await checkLargePartition(calls, `ORDER BY t ${frame.length % 2 ? 'DESC' : 'ASC'} NULLS FIRST RANGE ${frame}`);
});

test('lag and lead in a partition on disk', async () => {
  const calls = ['lag', 'lead'].flatMap((name) =>
    ['v, 1', 'v, 150, -id', 'CAST(v AS STRING), 2', 'v, 9999'].flatMap((args) =>
      ['', ' IGNORE NULLS'].map((nulls) => `${name}(${args})${nulls} OVER w`),
    ),
  );
  await checkLargePartition([...calls, 'lag(v, 0) OVER w'], 'ORDER BY id');
});

test('queries that run at the same time share the budget, and give it back', async () => {
  const session = small('4m');
  const sorted = session.range(50_000).orderBy(F.desc('id'));
  const spills = async () => {
    let bytes = 0;
    const stop = session.onProgress(({ bytesSpilled }) => (bytes += bytesSpilled));
    await sorted.collect();
    stop();
    return bytes > 0;
  };
  expect(await spills()).toBe(false);
  const other = sorted[Symbol.asyncIterator]();
  await other.next();
  expect(await spills()).toBe(true);
  await other.return();
  expect(await spills()).toBe(false);
});

test('long rows come in batches of few, from a sort, a join and a groupBy', async () => {
  const long = '(SELECT id, repeat(CAST(id % 10 AS STRING), 100000) AS s FROM range(200))';
  const session = newSession({ 'sluice.batchRows': 32_768, 'spark.master': 'local[1]' });
  for (const sql of [
    `SELECT s FROM ${long} ORDER BY -id`,
    `SELECT s FROM (SELECT * FROM ${long} WHERE id < 20) JOIN range(10)`,
    `SELECT max(s) FROM ${long} GROUP BY id`,
  ]) {
    const { batches } = await session.sql(sql).toArrow();
    expect(batches.reduce((total, { numRows }) => total + numRows, 0)).toBe(200);
    expect(Math.max(...batches.map(({ numRows }) => numRows)), sql).toBeLessThan(100);
  }
});

test('a sort stays stable through several passes, and dropDuplicates keeps the first row', async () => {
  const session = small('20k', { 'sluice.batchRows': 100 });
  const rows = session
    .range(9000)
    .selectExpr('id', 'id % 3 AS k', "named_struct('m', map('a', array(id, NULL))) AS nested");
  const sorted = await spilling(session, () => tuples(rows.orderBy('k').selectExpr("nested.m['a'][0]")));
  expect(sorted.flat()).toEqual(
    [0, 1, 2].flatMap((k) => Array.from({ length: 3000 }, (_, index) => BigInt(3 * index + k))),
  );
  const firsts = session
    .range(9000)
    .withColumn('k', F.expr('id % 4000'))
    .dropDuplicates('k')
    .agg(F.count('*'), F.max('id'));
  expect(await spilling(session, () => tuples(firsts))).toEqual([[4000n, 3999n]]);
});

onLinux('no file is left open after success, failure or an early stop', async () => {
  for (const session of Object.values(SESSIONS)) {
    const sorted = session.range(50_000).orderBy(F.desc('id'));
    await failure(sorted.selectExpr('1 / (id - 20000)').collect(), 'DIVIDE_BY_ZERO');
    for await (const { id } of sorted) {
      expect([id, openSpillFiles().length > 0]).toEqual([49_999n, true]);
      break;
    }
    expect([openSpillFiles(), readdirSync(spillFolder)]).toEqual([[], []]);
  }
});

onLinux('nothing is left after a kill', async () => {
  const { child, done } = startSluice([
    'sql',
    'SELECT * FROM range(3e6) ORDER BY -id',
    '--format',
    'json',
    '--memory',
    '4m',
    '--conf',
    `spark.local.dir=${spillFolder}`,
  ]);
  await once(child.stdout, 'data');
  child.stdout.pause();
  expect(openSpillFiles(child.pid)).not.toEqual([]);
  child.kill('SIGKILL');
  child.stdout.resume();
  await done;
  expect(readdirSync(spillFolder)).toEqual([]);
});

test('a large cache is computed once, and read from disk by every worker', async () => {
  let calls = 0;
  const counted = F.udf((id) => (calls++, `row ${id}`));
  const cached = SESSIONS.workers.range(20_000).select('id', counted('id').alias('text')).cache();
  expect(await tuples(cached.agg(F.sum('id'), F.max('text')))).toEqual([[199_990_000n, 'row 9999']]);
  expect((await tuples(cached.select('text'))).flat()).toEqual(Array.from({ length: 20_000 }, (_, id) => `row ${id}`));
  expect(calls).toBe(20_000);
});

test('many small caches do not all stay in memory', async () => {
  const own = join(folder(), 'caches');
  const [session, caches] = [small('1m', { 'spark.local.dir': own }), []];
  for (let count = 0; count < 4; count++) {
    caches.push(session.range(7000 + count).cache());
    expect(await caches[count].count()).toBe(7000 + count);
    expect(existsSync(own)).toBe(count >= 2);
  }
});

test('a folder that cannot take the rows is named, with the settings to change', async () => {
  const file = join(folder(), 'file');
  writeFileSync(file, '');
  const sorted = small('1k', { 'spark.local.dir': join(file, 'below') })
    .range(999)
    .orderBy('id');
  await failure(sorted.collect(), 'IO_FAILED', /file.below: .*spark.local.dir.*sluice.memory/);
});

test('collecting too much names the alternatives', async () => {
  const session = newSession({ 'spark.driver.maxResultSize': '1m' });
  for (const action of ['collect', 'toArrow'])
    await failure(session.range(1e12)[action](), 'LIMIT_EXCEEDED', /for await, write it, or use limit/);
  const script =
    "import { Session } from 'sluice'; await Session.builder().getOrCreate().range(1e7).collect().catch((error) => console.log(error.message))";
  const { stdout } = await startNode(['--max-old-space-size=100', '--input-type=module', '-e', script]).done;
  expect(stdout).toMatch(/would fill JavaScript's heap.*toArrow/);
});

test('a size with no unit is a mistake', async () => {
  expect(await sluice(['sql', 'SELECT 1', '--memory', '512'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('such as 512m'),
  });
});

test('sessions, keyed functions and a replay give what they give with ample memory', async () => {
  const events = (session) =>
    session.range(20_000).selectExpr('id', 'id % 50 AS k', 'timestamp_seconds(id * 7919 % 200003) AS time');
  const sessions = (session) =>
    tuples(
      events(session).groupBy(F.session_window('time', '500 seconds'), 'k').sum('id').orderBy('k', 'session_window'),
    );
  const gaps = (session) =>
    tuples(
      events(session)
        .withWatermark('time', '1 second')
        .groupBy('k')
        .processWithState({
          schema: 'id BIGINT, previous BIGINT',
          onRow: ({ id }, state) => [[id, [state.value, (state.value = id)][0]]],
        }),
    );
  const replayed = async (session) => {
    const stream = await session.readStream.replay(events(session), {
      timeColumn: 'time',
      disorder: '1 minute',
      maxRowsPerTrigger: 3001,
    });
    await (await stream.writeStream.memory('played')).awaitTermination();
    return tuples(session.table('played'));
  };
  const [tight, ample] = [SESSIONS['one thread'], newSession()];
  for (const query of [sessions, gaps]) expect(await spilling(tight, () => query(tight))).toEqual(await query(ample));
  expect(await replayed(tight)).toEqual(await replayed(ample));
  await failure(replayed(small('300k', { 'spark.local.dir': 'package.json/below' })), 'IO_FAILED', /spark.local.dir/);
});
