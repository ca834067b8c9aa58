import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { csvSink } from '../../connectors/csv/sink.js';
import { jsonSink } from '../../connectors/json/sink.js';
import { duckdb } from '../support/duckdb.js';
import { folder, freshPath, partFiles } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { writeData } from './parquet-support.js';
import { refusal } from './support.js';

const session = newSession();

describe('structs in Parquet', () => {
  const NESTED = `SELECT i::INT AS id, [i] AS list,
    CASE WHEN i % 5 > 0 OR i > 3000 THEN {
      'start': make_timestamp(i * 1000000),
      'inner': CASE WHEN i % 7 > 0 THEN {'name': nullif('n' || i % 3, 'n0'), 'deep': {'flag': i % 2 = 0}} END
    } END AS w, i * 2 AS after FROM range(5000) t(i)`;

  test.each([
    ['', {}],
    [', ROW_GROUP_SIZE 2048', { ...spread(1, 3), 'sluice.batchRows': 100 }],
  ])("DuckDB's are read, with nulls at each level %s", async (options, config) => {
    const path = freshPath('a.parquet');
    await duckdb(`COPY (${NESTED}) TO '${path}' (FORMAT parquet ${options})`);
    const frame = await newSession(config).read.parquet(path);
    expect(await tuples(frame)).toEqual(await duckdb(`FROM '${path}'`));
  });

  test('DuckDB and Sluice read what Sluice writes', async () => {
    const inner = fc.option(fc.tuple(fc.option(fc.string()), fc.option(fc.tuple(fc.option(fc.boolean())))));
    const row = fc.tuple(fc.option(fc.tuple(fc.option(fc.integer()), inner)), fc.integer());
    const schema = 'w STRUCT<n: INT, inner: STRUCT<s: STRING, deep: STRUCT<flag: BOOLEAN>>>, id INT';
    const named = ([w, id]) => [
      w && { n: w[0], inner: w[1] && { s: w[1][0], deep: w[1][1] && { flag: w[1][1][0] } } },
      id,
    ];
    await fc.assert(
      fc.asyncProperty(fc.array(fc.array(row, { minLength: 1 }), { maxLength: 3 }), async (batches) => {
        const path = await writeData(schema, batches);
        expect(await duckdb(`FROM '${path}/*.parquet'`)).toEqual(batches.flat().map(named));
        expect(await tuples(session.read.parquet(path))).toEqual(batches.flat().map(named));
      }),
      { numRuns: 30 },
    );
  });

  test('a file that lacks the struct has nulls there, and NOT NULL holds inside one', async () => {
    const path = folder();
    await duckdb(`COPY (SELECT 1 AS id, {'a': NULL::INT} AS w) TO '${join(path, 'a.parquet')}'`);
    await duckdb(`COPY (SELECT 2 AS id) TO '${join(path, 'b.parquet')}'`);
    expect(await tuples(session.read.parquet(path))).toEqual([
      [1, { a: null }],
      [2, null],
    ]);
    await failure(
      () => tuples(session.read.parquet(path, { schema: 'w STRUCT<a: INT NOT NULL>' })),
      'MALFORMED_RECORD',
      /a\.parquet, column "w"/,
    );
  });
});

test('CSV refuses a struct with the remedy', async () => {
  await refusal(() => writeData('w STRUCT<a: INT>', [], {}, csvSink), 'UNSUPPORTED_FEATURE', /"w"\. Select its fields/);
});

test.each(['none', 'gzip'])('JSON Lines are written with compression %s', async (compression) => {
  const batches = [[[[1], ['a\n']]], [[null, []]]];
  const [path] = partFiles(await writeData('w STRUCT<a: INT>, tags ARRAY<STRING>', batches, { compression }, jsonSink));
  const text = compression === 'gzip' ? gunzipSync(readFileSync(path)) : readFileSync(path);
  expect(text.toString()).toBe('{"w":{"a":1},"tags":["a\\n"]}\n{"w":null,"tags":[]}\n');
  expect(path).toMatch(compression === 'gzip' ? /\.json\.gz$/ : /\.json$/);
});
