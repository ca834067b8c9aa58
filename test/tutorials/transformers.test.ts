// Two short guides: stacking frames whose columns differ, and selecting columns whose names are misspelt.
import { concatDfs, FuzzySelectTransformer, types as T } from 'sluice';
import { describe, test } from 'vitest';
import { file } from '../support/files.js';
import { newSession, tuples } from '../support/sessions.js';
import { expectOnStream, expectShown } from './tables.js';

const session = newSession();
const csvOf = (lines, options) => session.read.csv(file('rows.csv', lines.join('\n')), { header: true, ...options });

describe('stacking guitars', () => {
  const columnsWith = (last) => ['id', 'brand', 'model', last];
  const schemaWith = (last) => T.StructType(columnsWith(last).map((name) => T.StructField(name, T.StringType())));
  const dated = [
    ['1', 'Fender', 'Telecaster', '1950'],
    ['2', 'Gibson', 'Les Paul', '1959'],
    ['3', 'Ibanez', 'RG', '1987'],
  ];
  const sized = [
    ['1', 'Fender', 'Stratocaster', 'Small'],
    ['2', 'Gibson', 'Les Paul Junior', 'Medium'],
    ['3', 'Ibanez', 'JPM', 'Large'],
  ];
  const inMemory = (rows, last) => session.createDataFrame(rows, schemaWith(last));
  const inFile = (rows, last) => csvOf([columnsWith(last), ...rows]);

  test.each([inMemory, inFile])('keeps every column, in alphabetical order: %o', async (frameOf) => {
    await expectShown(
      concatDfs([await frameOf(dated, 'year'), await frameOf(sized, 'size')]),
      `+------+---+---------------+------+----+
       | brand| id|          model|  size|year|
       +------+---+---------------+------+----+
       |Fender|  1|     Telecaster|  NULL|1950|
       |Gibson|  2|       Les Paul|  NULL|1959|
       |Ibanez|  3|             RG|  NULL|1987|
       |Fender|  1|   Stratocaster| Small|NULL|
       |Gibson|  2|Les Paul Junior|Medium|NULL|
       |Ibanez|  3|            JPM| Large|NULL|
       +------+---+---------------+------+----+`,
    );
  });

  test('gives the same rows on streams', async () => {
    const source = {
      session,
      schema: `id STRING, brand STRING, model STRING, year STRING, size STRING`,
      rows: [...dated.map((row) => [...row, null]), ...sized.map((row) => row.toSpliced(3, 0, null))],
    };
    const steps = (all) => concatDfs([all.where('size IS NULL').drop('size'), all.where('year IS NULL').drop('year')]);
    await expectOnStream(source, steps, await tuples(concatDfs([inMemory(dated, 'year'), inMemory(sized, 'size')])));
  });
});

describe('selecting by near names', () => {
  const rows = [
    [1, 2, 'foo'],
    [3, 4, 'bar'],
  ];
  const tidy = (frame) => new FuzzySelectTransformer(['Index', 'Count', 'Label']).process(frame);

  test('renames all columns of a file', async () => {
    await expectShown(
      tidy(await csvOf(['inex,count,lables', ...rows], { inferSchema: true })),
      `+-----+-----+-----+
       |Index|Count|Label|
       +-----+-----+-----+
       |    1|    2|  foo|
       |    3|    4|  bar|
       +-----+-----+-----+`,
    );
  });

  test('and of a stream', async () => {
    const source = { session, schema: 'inex INT, count INT, lables STRING', rows };
    await expectOnStream(source, (frame) => tidy(frame).select('Index', 'Count', 'Label'), rows);
  });
});
