// A lesson on cleaning: years of two digits become dates of birth, by way of CASE, casts and `when`.
import { functions as F, types as T } from 'sluice';
import { describe, expect, test } from 'vitest';
import { file } from '../support/files.js';
import { printedBy } from '../support/printed.js';
import { inAnyOrder, newSession, tuples } from '../support/sessions.js';
import { expectOnStream, expectShown } from './tables.js';

const COLUMNS = ['name', 'day', 'month', 'year'];
const PEOPLE = [
  ['Ravi', '28', '1', '2002'],
  ['Abdul', '23', '5', '81'],
  ['John', '12', '12', '6'],
  ['Rosy', '7', '8', '63'],
  ['Abdul', '23', '5', '81'],
];
const BIRTHS = [
  ['John', '2006-12-12'],
  ['Ravi', '2002-01-28'],
  ['Abdul', '1981-05-23'],
  ['Rosy', '1963-08-07'],
];

const century = (year) =>
  F.expr(`
    case when year < 21 then ${year} + 2000
    when year < 100 then ${year} + 1900
    else year
    end`);

const withNumbers = (frame) =>
  ['day', 'month', 'year'].reduce((cast, name) => cast.withColumn(name, F.col(name).cast(T.IntegerType())), frame);

function withFullYear(frame) {
  const year = F.col('year');
  const full = F.when(year.lt(21), year.plus(2000)).when(year.lt(100), year.plus(1900)).otherwise(year);
  return withNumbers(frame).withColumn('year', full);
}

const births = (frame) =>
  withFullYear(frame)
    .withColumn('dob', F.to_date(F.expr("concat(day,'/',month,'/',year)"), 'd/M/y'))
    .drop('day', 'month', 'year')
    .dropDuplicates(['name', 'dob']);

/** The type of `year`, and its values as text. */
async function years(frame) {
  const values = (await frame.collect()).map(({ year }) => String(year));
  return [Object.fromEntries(frame.dtypes).year, ...values.sort()];
}

const FULL_YEARS = ['1963', '1981', '1981', '2002', '2006'];

describe.each([true, false])('with ANSI mode %s', (ansi) => {
  const session = newSession({ 'spark.sql.ansi.enabled': ansi });
  const raw = session.createDataFrame(PEOPLE).toDF(...COLUMNS);
  const people = raw.repartition(3).withColumn('id', F.monotonically_increasing_id());

  test('tuples of strings give columns of strings', async () => {
    const lines = COLUMNS.map((name) => ` |-- ${name}: string (nullable = true)\n`);
    expect(await printedBy(() => raw.printSchema())).toBe(`root\n${lines.join('')}\n`);
  });

  test('ids are unique, and hold the number of their partition', async () => {
    const ids = (await people.collect()).map(({ id }) => id);
    expect(new Set(ids).size).toBe(5);
    expect(new Set(ids.map((id) => id >> 33n))).toEqual(new Set([0n, 1n, 2n]));
  });

  test('arithmetic on a string gives a BIGINT, or with ANSI off the text of a double', async () => {
    expect(await years(people.withColumn('year', century('year')))).toEqual(
      ansi ? ['bigint', ...FULL_YEARS] : ['string', '1963.0', '1981.0', '1981.0', '2002', '2006.0'],
    );
  });

  test('a cast of the operands, of the result or of the columns leaves whole years', async () => {
    const type = ansi ? 'bigint' : 'string';
    expect(await years(people.withColumn('year', century('cast(year as int)')))).toEqual([type, ...FULL_YEARS]);
    for (const frame of [
      people.withColumn('year', century('year').cast(T.IntegerType())),
      withNumbers(people).withColumn('year', century('year')),
      withFullYear(people),
    ])
      expect(await years(frame)).toEqual(['int', ...FULL_YEARS]);
  });

  test('to_date can be called inside the SQL text', async () => {
    const dated = withFullYear(people).withColumn('dob', F.expr("to_date(concat(day,'/',month,'/',year), 'd/M/y')"));
    expect(inAnyOrder(await tuples(dated.select('name', 'dob')))).toEqual(inAnyOrder([...BIRTHS, BIRTHS[2]]));
  });

  test('without duplicates, "dob desc" puts the youngest first', async () => {
    const fromFile = await session.read.csv(file('people.csv', [COLUMNS, ...PEOPLE].join('\n')), { header: true });
    expect(births(people).columns).toEqual(['name', 'id', 'dob']);
    for (const frame of [people, fromFile]) {
      await expectShown(
        births(frame).sort(F.expr('dob desc')).drop('id'),
        `+-----+----------+
         | name|       dob|
         +-----+----------+
         | John|2006-12-12|
         | Ravi|2002-01-28|
         |Abdul|1981-05-23|
         | Rosy|1963-08-07|
         +-----+----------+`,
      );
    }
  });

  test('a stream is cleaned in the same way, if it may remember every person', async () => {
    const allow = (writer) => writer.option('allowUnboundedState', true);
    await expectOnStream({ session, schema: raw.schema, rows: PEOPLE }, births, BIRTHS, allow);
  });
});
