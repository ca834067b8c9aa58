import fc from 'fast-check';
import { readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { functions as F } from 'sluice';
import { describe, expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { folder, freshPath, partFiles, snapshot } from '../support/files.js';
import { failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';

const session = newSession({ ...spread(1, 2), 'sluice.batchRows': 3 });
const frame = (rows, schema = 'n INT, k STRING') => session.createDataFrame(rows, schema);
const numbered = (keys) => keys.map((key, n) => [n, key]);
const rowsIn = async (path, options) => inAnyOrder(await tuples(session.read.parquet(path, options)));
const folders = (path) => readdirSync(path).filter((name) => name !== '_SUCCESS');
const withKeys = (...keys) => folder(Object.fromEntries(keys.map((key, n) => [`k=${key}/a.csv`, `${n}`])));
const ODD = [
  '../../up',
  '..',
  '/',
  'a=b',
  '100%',
  '%2F',
  'é 😀',
  '`${x}`',
  `"'`,
  '__proto__',
  'a\nb',
  ' ',
  '[*]',
  '\\',
];

describe('partitionBy', () => {
  test.each(['parquet', 'csv', 'json', 'arrow'])('%s reads back, on several threads', async (format) => {
    const [threaded, path] = [newSession(spread(2, 3)), freshPath()];
    const rows = Array.from({ length: 60 }, (_, n) => [2020 + (n % 2), n, n % 5 ? `m${n % 3}` : null]);
    const options = format === 'csv' ? { header: true } : {};
    const written = threaded.createDataFrame(rows, 'year INT, n INT, m STRING').write.partitionBy('YEAR', 'm');
    expect(await written[format](path, options)).toMatchObject({ rowsWritten: 60 });
    expect(folders(join(path, 'year=2020'))).toEqual(['m=__HIVE_DEFAULT_PARTITION__', 'm=m0', 'm=m1', 'm=m2']);
    const read = await threaded.read[format](path, format === 'csv' ? { ...options, inferSchema: true } : {});
    expect(read.schema.toDDL()).toBe(`n ${format === 'json' ? 'BIGINT' : 'INT'}, year INT, m STRING`);
    expect(inAnyOrder(await tuples(read.select('year', F.col('n').cast('int'), 'm')))).toEqual(inAnyOrder(rows));
    expect(await tuples(read.groupBy('year').count().orderBy('year'))).toEqual([
      [2020, 30n],
      [2021, 30n],
    ]);
  });

  test.each(['k', '../k', '.k', '_k', '__proto__', 'a=`${b}`'])('the column %s stays in its folder', async (name) => {
    const [path, rows] = [freshPath(), numbered([...ODD, '\0', '__HIVE_DEFAULT_PARTITION__', null])];
    await frame(rows).toDF('n', name).write.partitionBy(name).parquet(path);
    expect([folders(dirname(path)), folders(path).length]).toEqual([['out'], rows.length]);
    expect((await session.read.parquet(path)).columns).toEqual(['n', name]);
    expect(await rowsIn(path)).toEqual(inAnyOrder(rows));
  });

  test('any strings read back', async () => {
    const keys = fc.array(fc.option(fc.string({ unit: 'binary', minLength: 1, maxLength: 8 })), { minLength: 1 });
    const property = fc.asyncProperty(keys, async (values) => {
      const path = freshPath();
      await frame(numbered(values)).write.parquet(path, { partitionBy: 'k' });
      expect(await rowsIn(path, { schema: 'n INT, k STRING' })).toEqual(inAnyOrder(numbered(values)));
    });
    await fc.assert(property, { numRuns: 10 });
  });

  test.each([
    ['BOOLEAN', [true, false]],
    ['BIGINT', [-(2n ** 63n), 0n]],
    ['DOUBLE', [1e300, 0.1, NaN, -Infinity]],
    ['FLOAT', [0.5, Math.fround(0.1)]],
    ['DECIMAL(20,2)', ['-1.50', '123456789012345678.00']],
    ['DATE', ['1969-12-31']],
    ['TIMESTAMP', [new Date('2020-01-02T03:04:05.678Z')]],
    ['TIMESTAMP_NTZ', [new Date('2020-01-02T03:04:05Z')]],
  ])('a key of %s reads back under its schema', async (type, values) => {
    const [path, rows, schema] = [freshPath(), numbered([...values, null]), `n INT, k ${type}`];
    await frame(rows, schema).write.partitionBy('k').parquet(path);
    expect(await rowsIn(path, { schema })).toEqual(inAnyOrder(rows));
  });

  test('rows that went through the disk keep their order, in one file for each folder', async () => {
    const path = freshPath();
    const rows = newSession({ 'sluice.batchRows': 2 }).range(4200);
    await rows.selectExpr('id', "concat('s', id) AS s", 'id % 7 AS k').write.partitionBy('k').parquet(path);
    expect(Object.keys(snapshot(path))).toHaveLength(7 * 2 + 1);
    const expected = await duckdb("SELECT range, 's' || range FROM range(4200) WHERE range % 7 = 3");
    expect(await duckdb(`SELECT id, s FROM '${partFiles(join(path, 'k=3'))[0]}'`)).toEqual(expected);
  });

  test('what would not read back is refused, and leaves nothing', async () => {
    const path = freshPath();
    const write = (rows, ...names) => rows.write.partitionBy(...names).parquet(path);
    await failure(write(frame(numbered(['a', ''])), 'k'), 'INVALID_ARGUMENT', /"k" holds an empty string/);
    await failure(write(frame(numbered(['/'.repeat(90)])), 'k'), 'LIMIT_EXCEEDED', /255 bytes/);
    await failure(write(frame([]), 'kk'), 'UNRESOLVED_COLUMN', /Did you mean "k"/);
    await failure(write(frame([]), 'k', 'n'), 'INVALID_SCHEMA', /every column/);
    await failure(write(frame([]), 'k', 'K'), 'INVALID_ARGUMENT', /twice/);
    await failure(write(frame([], 'n INT, k BINARY'), 'k'), 'DATATYPE_MISMATCH', /BINARY/);
    const local = newSession({ 'spark.sql.session.timeZone': 'America/New_York' });
    const repeatedHour = local.createDataFrame([[1, new Date('2020-11-01T06:30:00Z')]], 'n INT, k TIMESTAMP');
    await failure(write(repeatedHour, 'k'), 'INVALID_ARGUMENT', /occurs twice/);
    expect(snapshot(dirname(path))).toEqual({});
  });
});

describe('discovery', () => {
  test.each([
    ['INT', ['1', '-20', '__HIVE_DEFAULT_PARTITION__']],
    ['BIGINT', ['1', '3000000000']],
    ['DECIMAL(21,0)', ['1', '100000000000000000000']],
    ['DOUBLE', ['2', '1.5', '1.0E10']],
    ['DATE', ['2020-02-29']],
    ['TIMESTAMP', ['2020-02-29', '2020-03-01 10%3A00%3A00']],
    ['STRING', ['true']],
    ['STRING', ['2021-02-29']],
    ['STRING', ['01', '10']],
    ['STRING', ['1.1', '1.10']],
    ['STRING', ['0.12345678901234567890123']],
    ['STRING', ['1d']],
    ['STRING', ['1', '']],
  ])('%s for %j', async (type, keys) => {
    expect((await session.read.csv(withKeys(...keys))).schema.toDDL()).toBe(`_c0 STRING, k ${type}`);
  });

  test('a schema gives the type, and so does turning inference off', async () => {
    expect(await tuples(session.read.csv(withKeys('007'), { schema: 'K INT, n INT' }))).toEqual([[0, 7]]);
    expect(await tuples(session.read.csv(withKeys('7'), { schema: 'k STRING' }))).toEqual([['7']]);
    await failure(
      session.read.csv(withKeys('x'), { schema: 'n INT, k INT' }),
      'MALFORMED_RECORD',
      /k=x.*"x" is no INT/,
    );
    const plain = newSession({ 'spark.sql.sources.partitionColumnTypeInference.enabled': false });
    expect(await tuples(plain.read.csv(withKeys('7')))).toEqual([['0', '7']]);
  });

  test('columns start under the path, or under basePath', async () => {
    const basePath = folder({ 'y=1/m=2/a.csv': 'a', 'y=2/m=3/a.csv': 'b' });
    const read = (path, options) => tuples(session.read.csv(join(basePath, path), options));
    expect(await read('y=1')).toEqual([['a', 2]]);
    expect(await read('y=1', { basePath })).toEqual([['a', 1, 2]]);
    expect(await read('*/m=3/*.csv', { basePath })).toEqual([['b', 2, 3]]);
    expect(await read('.', { recursiveFileLookup: true })).toEqual([['a'], ['b']]);
    await failure(read('y=1', { basePath: join(basePath, 'y=2') }), 'INVALID_OPTION', /not under the basePath/);
  });

  test('types are inferred over all folders, and a stored column gives way to the folder', async () => {
    const path = folder({ 'k=1/a.csv': 'k,v\n1,1', 'k=2/a.csv': 'k,v\n9,2.5' });
    const read = await session.read.csv(path, { header: true, inferSchema: true });
    expect([read.schema.toDDL(), (await tuples(read)).flat()]).toEqual(['k INT, v DOUBLE', [1, 1, 2, 2.5]]);
  });

  test('folders that disagree are refused', async () => {
    await failure(session.read.csv(folder({ 'a=1/x.csv': '1', 'b=1/x.csv': '1' })), 'SCHEMA_CONFLICT', /"b".*"a"/);
    await failure(session.read.csv(folder({ 'a=1/x.csv': '1', 'x.csv': '1' })), 'SCHEMA_CONFLICT', /no column/);
    await failure(session.read.csv(folder({ 'a=1/A=2/x.csv': '1' })), 'SCHEMA_CONFLICT', /two folders/);
  });

  test('DuckDB and Sluice read the folders of each other', async () => {
    const [ours, theirs, rows] = [freshPath(), freshPath(), numbered([...ODD, null])];
    await frame(rows).write.partitionBy('k').parquet(ours);
    const query = `SELECT n, k FROM '${ours}/*/*.parquet'`;
    expect(inAnyOrder(await duckdb(query))).toEqual(inAnyOrder(rows));
    await duckdb(`COPY (${query} UNION ALL SELECT 99, '') TO '${theirs}' (FORMAT parquet, PARTITION_BY (k))`);
    expect(await rowsIn(theirs)).toEqual(inAnyOrder([...rows, [99, '']]));
  });
});

describe('pruning', () => {
  test.each([
    ['k = 2', ['2']],
    ['k IN (1, 3) AND _c0 IS NOT NULL', ['1', '3']],
    ['k < 2', ['1']],
    ['2 >= k', ['1', '2']],
    ['k > 2L', ['3']],
    ['k >= 1.5D', ['2', '3']],
    ['k IS NULL', ['__HIVE_DEFAULT_PARTITION__']],
    ['k IS NOT NULL', ['1', '2', '3']],
    ['k = 4', []],
  ])('%s opens only %j', async (condition, kept) => {
    const path = withKeys('1', '2', '3', '__HIVE_DEFAULT_PARTITION__');
    const read = await session.read.csv(path);
    for (const name of folders(path)) if (!kept.includes(name.slice(2))) rmSync(join(path, name), { recursive: true });
    expect(await read.filter(F.expr(condition)).count()).toBe(kept.length);
  });
});

describe('writing into a partitioned folder', () => {
  const SCHEMA = 'n INT, y INT, m STRING';
  const write = (path, rows, options) => frame(rows, SCHEMA).write.partitionBy('y', 'm').parquet(path, options);
  const [first, second, third] = [
    [1, 1, 'a b'],
    [2, 1, 'c'],
    [3, 2, 'c'],
  ];
  const fresh = [
    [4, 1, 'a b'],
    [5, 2, 'd'],
    [6, 3, 'c'],
  ];
  const DYNAMIC = { mode: 'overwrite', partitionOverwriteMode: 'dynamic' };

  test.each([
    [{ mode: 'append' }, [first, second, third]],
    [{ mode: 'overwrite' }, []],
    [DYNAMIC, [second, third]],
  ])('%j keeps %j', async (options, kept) => {
    const path = freshPath();
    await write(path, [first, second, third], options);
    await write(path, fresh, options);
    expect(await rowsIn(path)).toEqual([...kept, ...fresh]);
    expect(folders(path)).toEqual(['y=1', 'y=2', 'y=3']);
  });

  test('the setting makes an overwrite dynamic, of its own input too, and the option wins', async () => {
    const [dynamic, path] = [newSession({ 'spark.sql.sources.partitionOverwriteMode': 'DYNAMIC' }), freshPath()];
    await write(path, [first, third]);
    const rewrite = async (year, options) =>
      (await dynamic.read.parquet(path))
        .filter(F.col('y').eq(year))
        .withColumn('n', F.lit(0))
        .write.mode('overwrite')
        .parquet(path, { partitionBy: ['y', 'm'], ...options });
    await rewrite(9);
    await rewrite(2);
    expect(await rowsIn(path)).toEqual([[0, 2, 'c'], first]);
    await rewrite(2, { partitionOverwriteMode: 'static' });
    expect(await rowsIn(path)).toEqual([[0, 2, 'c']]);
  });

  test('a partition is replaced under any spelling', async () => {
    const path = freshPath();
    const rows = "VALUES (1, '01', 'a b'), (2, '01', 'c')";
    await duckdb(`COPY (FROM (${rows}) t(n, Y, m)) TO '${path}' (FORMAT parquet, PARTITION_BY (Y, m))`);
    await write(path, fresh, DYNAMIC);
    expect(await rowsIn(path, { schema: SCHEMA })).toEqual([second, ...fresh]);
  });

  test('another layout is refused', async () => {
    const path = freshPath();
    await write(path, fresh);
    const writer = frame(fresh, SCHEMA).write;
    await failure(writer.mode('append').parquet(path), 'SCHEMA_CONFLICT', /by "y", "m", and the write by no column/);
    await failure(writer.partitionBy('y').parquet(path, DYNAMIC), 'SCHEMA_CONFLICT', /the write by "y"\./);
  });
});
