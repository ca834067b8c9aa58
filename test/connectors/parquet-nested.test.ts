import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { array, INT, struct } from '../../src/types/data-type.js';
import { duckdb } from '../support/duckdb.js';
import { folder, freshPath } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { readData, tables, writeData } from './parquet-support.js';
import { refusal } from './support.js';

const session = newSession();

async function filesOf(...queries) {
  const path = folder();
  for (const [index, query] of queries.entries())
    await duckdb(`COPY (SELECT ${query}) TO '${join(path, `${index}.parquet`)}'`);
  return path;
}

const asJson = async (frame) => (await tuples(frame.selectExpr('to_json(struct(*))'))).flat();

test('columns of any type and name read back the same', async () => {
  await fc.assert(
    fc.asyncProperty(tables(7), fc.integer({ min: 1, max: 9 }), async ({ fields, batches }, batchRows) => {
      const back = await readData(await writeData(fields, batches), batchRows);
      expect([back.fields, back.rows]).toEqual([fields, batches.flat()]);
    }),
    { numRuns: 25 },
  );
});

test.each(['V1', 'V2'])(
  "DuckDB's lists and maps in format %s go through workers and back unchanged",
  async (version) => {
    const [source, copy] = [freshPath('a.parquet'), freshPath()];
    const rows = `SELECT i, CASE WHEN i % 5 > 0 THEN [[nullif(j, 2) FOR j IN range(i % 4)], NULL, []] END AS grid,
    MAP {'k' || i: CASE WHEN i % 3 > 0 THEN {'tags': ['t' || i, NULL], 'x': i / 7} END} AS m FROM range(5000) t(i)`;
    await duckdb(`COPY (${rows}) TO '${source}' (ROW_GROUP_SIZE 2048, PARQUET_VERSION ${version})`);
    await (await newSession({ ...spread(2, 2), 'sluice.batchRows': 333 }).read.parquet(source)).write.parquet(copy);
    const text = (from) => duckdb(`SELECT t::STRING FROM ${from} t ORDER BY i`);
    expect(await text(`'${copy}/*.parquet'`)).toEqual(await text(`(${rows})`));
  },
);

test('empty and null literals are written', async () => {
  const path = freshPath();
  const frame = session.sql('SELECT array() AS a, map() AS m, array(NULL) AS n, NULL AS v');
  await frame.write.parquet(path);
  expect(await tuples(session.read.parquet(path))).toEqual(await tuples(frame));
  expect(await duckdb(`FROM '${path}/*.parquet'`)).toEqual([[[], [], [null], null]]);
});

test('long values and long lists are read in smaller batches', async () => {
  for (const value of ["repeat('x', 1 << 20) || i", 'range(i, i + 70000)::INT[]']) {
    const { batchLengths } = await readData(await filesOf(`${value} AS a FROM range(10) t(i)`));
    expect(batchLengths).toEqual([8, 2]);
  }
});

test("a stream refuses a file with a field that its first files' struct lacked", async () => {
  const path = await filesOf("{'a': 1} AS s");
  const stream = await session.readStream.parquet(path, { settleTime: '0 seconds' });
  await duckdb(`COPY (SELECT {'a': 1, 'b': 2} AS s) TO '${join(path, 'later.parquet')}'`);
  const run = async () =>
    (await stream.writeStream.trigger({ availableNow: true }).parquet(freshPath())).awaitTermination();
  await failure(run, 'SCHEMA_CONFLICT', /later\.parquet, column "s"/);
});

describe('several files', () => {
  const drifting = () => filesOf("[{'a': 1, 'b': MAP {1: 2}}, NULL] AS s", "[{'c': 'x', 'A': 2.5::DOUBLE}] AS s");

  test('fields are matched by name, and widen', async () => {
    const frame = await session.read.parquet(await drifting());
    expect(await asJson(frame)).toEqual(['{"s":[{"a":1.0,"b":{"1":2}},null]}', '{"s":[{"a":2.5,"c":"x"}]}']);
  });

  test('a schema picks fields, even those that a file lacks', async () => {
    const path = await drifting();
    const frame = await session.read.parquet(path, { schema: 's ARRAY<STRUCT<c: STRING>>' });
    expect(await tuples(frame)).toEqual([[[{ c: null }, null]], [[{ c: 'x' }]]]);
    await failure(session.read.parquet(path, { schema: 's ARRAY<STRUCT<d: INT>>' }), 'UNRESOLVED_COLUMN', /"s\.d"/);
    await failure(session.read.parquet(path, { schema: 's ARRAY<STRUCT<a: INT>>' }), 'SCHEMA_CONFLICT', /1\.parquet/);
  });

  test('a list of nothing takes the type of the others', async () => {
    const path = freshPath();
    for (const value of ['array(NULL)', "array(named_struct('a', array(1)))"])
      await session.sql(`SELECT ${value} AS s`).write.mode('append').parquet(path);
    expect((await asJson(await session.read.parquet(path))).sort()).toEqual(['{"s":[null]}', '{"s":[{"a":[1]}]}']);
  });

  test('a conflict inside names the column and both files', async () => {
    const path = await filesOf("[{'a': 1}] AS s", "[{'a': 'x'}] AS s");
    await failure(session.read.parquet(path), 'SCHEMA_CONFLICT', /1\.parquet, column "s".*STRING.* in .*0\.parquet/);
  });
});

test('nesting has a limit, and a struct needs a field', async () => {
  const nested = (depth, inner, wrap) => (depth === 0 ? inner : wrap(nested(depth - 1, inner, wrap)));
  const fields = (type) => [{ name: 'a', type, nullable: true }];
  const rows = [[nested(99, 7, (value) => [value, null])]];
  expect((await readData(await writeData(fields(nested(99, INT, array)), [rows]))).rows).toEqual(rows);
  await refusal(() => writeData(fields(nested(100, INT, array)), []), 'LIMIT_EXCEEDED', /200 levels of nesting/);
  await refusal(() => writeData(fields(struct([])), []), 'UNSUPPORTED_FEATURE', /"a" is a struct with no fields/);
});
