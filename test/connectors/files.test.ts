import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { functions as F, writeAtomically } from 'sluice';
import { describe, expect, test } from 'vitest';
import { folder, freshPath, partFiles, snapshot } from '../support/files.js';
import { failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';

const session = newSession(spread(2, 3));
const numbers = (...values) =>
  session.createDataFrame(
    values.map((value) => [value]),
    'n INT',
  );
const stored = async (path) => inAnyOrder(await tuples(session.read.parquet(path))).flat();
const failing = numbers(1, 2, 3, 4, 0).select(F.lit(12).divide(F.col('n')).cast('int').alias('n'));

describe('finding files', () => {
  const root = folder({
    'x[1]/01/a.csv': '1',
    'x[1]/02/b.csv': '2',
    'x[1]/02/_SUCCESS': '',
    'x[1]/02/.b.crc': '9',
    'x[1]/_tmp/c.csv': '9',
  });

  test.each([
    ['x[1]', ['1', '2']],
    ['x[1]/*', ['1', '2']],
    ['x[1]/*/*', ['1', '2']],
    ['x[1]/**', ['1', '2']],
    ['x[1]/0{2,3}/*.csv', ['2']],
    ['x[1]/01/a.csv', ['1']],
  ])('%s', async (pattern, expected) => {
    expect((await tuples(session.read.csv(join(root, pattern)))).flat()).toEqual(expected);
  });

  test('every path must give a file', async () => {
    await failure(session.read.csv([join(root, 'x[1]'), join(root, 'nope')]), 'PATH_NOT_FOUND', /nope: no such file/);
    await failure(session.read.csv(join(root, '*.csv')), 'PATH_NOT_FOUND', /the glob matches no file/);
    await failure(session.read.csv(folder({ _SUCCESS: '' })), 'PATH_NOT_FOUND', /holds no data file/);
  });

  test('a partition column is not dropped in silence', async () => {
    expect(await tuples(session.read.csv(folder({ 'year=2020/a.csv': '1' })))).toEqual([['1', 2020]]);
  });
});

describe('an overwrite', () => {
  test.each([
    [{ 'a.csv': '1', 'thesis.docx': '' }, /thesis.docx, which is no data file/],
    [{ 'src/deep/job.ts': '' }, /job.ts/],
    [{ 'a.csv': '1', Makefile: '' }, /Makefile/],
    [{ '.env': '' }, /\.env/],
    [{ '.config/app/settings.ini': '' }, /settings.ini/],
    [{ '.git/HEAD': '', _SUCCESS: '' }, /\.git/],
  ])('refuses a folder that holds %j', async (files, message) => {
    const path = folder(files);
    const before = snapshot(path);
    await failure(numbers(1).write.mode('overwrite').parquet(path), 'UNSAFE_OVERWRITE', message);
    expect(snapshot(path)).toEqual(before);
  });

  test.each([
    [{ 'a.CSV.gz': '', 'k=1.5/000000_0': '', '.DS_Store': '', '.a.csv.crc': '', 'b.snappy.parquet': '' }],
    [{ _SUCCESS: '', 'README.md': '' }],
  ])('replaces a folder that holds %j', async (files) => {
    const path = folder(files);
    await numbers(1).write.mode('overwrite').parquet(path);
    expect(readdirSync(path)).toHaveLength(2);
  });
});

describe('writing', () => {
  test('each mode does what it does in Spark', async () => {
    const path = freshPath();
    expect(await numbers(1, 2).write.parquet(path)).toEqual({ rowsRead: 2, rowsWritten: 2 });
    await failure(numbers(3).write.parquet(path), 'PATH_ALREADY_EXISTS');
    await numbers(4).write.mode('ignore').parquet(path);
    await numbers(5).write.mode('append').parquet(path);
    expect(await stored(path)).toEqual([1, 2, 5]);
    await numbers(6).write.mode('overwrite').parquet(path);
    expect(await stored(path)).toEqual([6]);
    expect(readdirSync(path).sort()).toEqual(['_SUCCESS', expect.stringMatching(/^part-00000-.*\.snappy\.parquet$/)]);
  });

  test('there is a file for each partition, and an empty result keeps its schema', async () => {
    const [many, none] = [freshPath(), freshPath()];
    await numbers(...Array(50).keys())
      .repartition(5)
      .write.parquet(many);
    await numbers().write.parquet(none);
    expect(partFiles(many)).toHaveLength(5);
    expect((await session.read.parquet(none)).schema.toDDL()).toBe('n INT');
  });

  test.each(['overwrite', 'append'])('a failed %s leaves the old data, and nothing else', async (mode) => {
    const parent = folder();
    await numbers(7).write.parquet(join(parent, 'out'));
    const before = snapshot(parent);
    await failure(failing.write.mode(mode).parquet(join(parent, 'out')), 'DIVIDE_BY_ZERO');
    await failure(failing.write.mode(mode).parquet(join(parent, 'new/deep/out')), 'DIVIDE_BY_ZERO');
    expect(snapshot(parent)).toEqual(before);
  });

  test('a frame can overwrite its own input, also through a link', async () => {
    const [path, link] = [freshPath(), freshPath()];
    await numbers(1, 2, 3).write.parquet(path);
    symlinkSync(path, link);
    await (await session.read.parquet(path)).filter(F.col('n').gt(1)).write.mode('overwrite').parquet(link);
    expect(await stored(path)).toEqual([2, 3]);
  });

  test('repeated column names are refused before anything is made', async () => {
    const path = freshPath();
    await failure(numbers(1).select('n', F.col('n').alias('N')).write.parquet(path), 'INVALID_SCHEMA', /two columns/);
    expect(existsSync(path)).toBe(false);
  });

  test('writeAtomically replaces all its folders or none, and leaves others alone', async () => {
    const path = folder({ 'notes.txt': 'mine' });
    const writeBoth = (first, second) =>
      writeAtomically(path, async (staging) => {
        await first.write.parquet(join(staging, 'a'));
        await second.write.parquet(join(staging, 'b'));
      });
    await writeBoth(numbers(1), numbers(2));
    const before = snapshot(path);
    await failure(writeBoth(numbers(3), failing), 'DIVIDE_BY_ZERO');
    expect(snapshot(path)).toEqual(before);
    await writeBoth(numbers(4), numbers(5));
    expect([await stored(join(path, 'a')), await stored(join(path, 'b')), snapshot(path)['notes.txt']]).toEqual([
      [4],
      [5],
      'mine',
    ]);
  });
});
