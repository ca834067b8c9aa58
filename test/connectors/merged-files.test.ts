// Parquet and Arrow files are merged by the same rules.
import { describe, expect, test } from 'vitest';
import { freshPath } from '../support/files.js';
import { failure, newSession, tuples } from '../support/sessions.js';

const session = newSession({ 'spark.sql.session.timeZone': 'America/New_York' });

describe.each(['parquet', 'arrow'])('%s', (format) => {
  async function read(values, options = {}) {
    const paths = values.map(() => freshPath());
    for (const [index, value] of values.entries())
      await session.sql(`SELECT ${value} AS v`).write.format(format).save(paths[index]);
    return session.read[format](paths, options);
  }

  test('widening never rounds, at any depth', async () => {
    for (const wrap of [(value) => value, (value) => `map('k', array(named_struct('x', ${value})))`]) {
      const frame = await read(['9007199254740993L', '0.5D'].map(wrap));
      await failure(frame.collect(), 'SCHEMA_CONFLICT', /part-.*column "v": 9007199254740993 would be rounded/);
    }
  });

  test("a date beside timestamps is midnight in the session's time zone", async () => {
    const frame = await read(["DATE '2020-06-01'", "TIMESTAMP '2020-06-01 12:00:00'"]);
    expect(await tuples(frame.selectExpr('string(v)'))).toEqual([['2020-06-01 00:00:00'], ['2020-06-01 12:00:00']]);
  });

  test('a column with no value conflicts with no type', async () => {
    const values = ['double(NULL)', "'a'", 'boolean(NULL)'];
    for (const options of [{}, { schema: 'v STRING' }]) {
      const frame = await read(values, options);
      expect(await tuples(frame)).toEqual([[null], ['a'], [null]]);
      expect(await frame.filter("v = 'a'").count()).toBe(1);
      await failure(read([...values, 'explode(array(NULL, 1))'], options), 'SCHEMA_CONFLICT', /it is INT.*STRING/);
    }
  });

  test('a schema picks and widens the fields of a struct', async () => {
    const values = ["named_struct('a', 1, 'b', 2)", 'NULL'];
    expect(await tuples(read(values, { schema: 'V STRUCT<B: BIGINT>' }))).toEqual([[{ B: 2n }], [null]]);
    await failure(read(values, { schema: 'v STRUCT<c: INT>' }), 'UNRESOLVED_COLUMN', /"v\.c"/);
  });
});
