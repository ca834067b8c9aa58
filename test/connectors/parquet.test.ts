import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import parquetjs from 'parquetjs-lite';
import { functions as F } from 'sluice';
import { describe, expect, test } from 'vitest';
import { duckdb, duckdbValue } from '../support/duckdb.js';
import { dataPath, file, folder, freshPath, hasData, partFiles } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { rowOf, rowsOf, schemaOf, TYPES } from '../support/values.js';

const session = newSession();
const INT96 = 'int96_from_spark.parquet';

async function writtenByDuckdb(query, options = '', path = freshPath('a.parquet')) {
  await duckdb(`COPY (${query}) TO '${path}' (FORMAT parquet ${options})`);
  return path;
}

/** DuckDB's rows, with the values that Sluice gives as text made so. */
async function readByDuckdb(path, { fields }) {
  const asGiven = (value, type) => {
    return ['date', 'decimal'].includes(type.kind) ? `${value}::STRING` : value;
  };
  const columns = fields.map(({ name, type }) => asGiven(`"${name}"`, type));
  const rows = await duckdb(`SELECT ${columns.join()} FROM '${path}'`);
  return rows.map((row) => row.map((value) => (value instanceof Uint8Array ? Uint8Array.from(value) : value)));
}

describe('reading', () => {
  const MANY_TYPES = `SELECT i::INT AS id, nullif(i % 7, 0)::TINYINT AS tiny, i * 1000003 * 99991 AS big, i % 3 = 0 AS flag,
    nullif(i % 500, 3) / 8 AS repeated, sqrt(i) AS distinct_, (i / 4)::FLOAT AS single, 'zone ' || nullif(i % 11, 5) AS name,
    md5(i::STRING) AS hash, (i / 100)::DECIMAL(9, 2) AS cents, (i * -12345.678)::DECIMAL(30, 3) AS wide,
    DATE '1969-12-01' + i::INT AS day, TIMESTAMP '2020-01-01' + INTERVAL (i) SECOND AS local, to_timestamp(i) AS instant
    FROM range(9000) t(i)`;

  test.each(['snappy', 'gzip', 'zstd', 'lz4_raw', 'brotli', 'uncompressed'])(
    'what DuckDB wrote with %s, split among workers',
    async (codec) => {
      const path = await writtenByDuckdb(MANY_TYPES, `, COMPRESSION ${codec}, ROW_GROUP_SIZE 4096`);
      const frame = await newSession({ ...spread(2, 3), 'sluice.batchRows': 1001 }).read.parquet(path);
      expect(frame.schema.toDDL()).toContain('wide DECIMAL(30,3), day DATE, local TIMESTAMP_NTZ, instant TIMESTAMP');
      expect(await tuples(frame)).toEqual(await readByDuckdb(path, frame.schema));
    },
  );

  test.runIf(hasData)(
    "Spark's INT96 keeps the microseconds that its README lists, even beyond the range of Date",
    async () => {
      const frame = await session.read.parquet(dataPath(`formats/parquet-testing/data/${INT96}`));
      const micros = frame.select(F.col('a').cast('decimal(20, 6)'));
      expect((await tuples(micros)).flat()).toEqual([
        '1704141296.123456',
        '1704070800.000000',
        '253402225200.000000',
        '1735599600.000000',
        null,
        '9089380393200.000000',
      ]);
      await failure(frame.collect(), 'CAST_OVERFLOW', /290000-12-30/);
    },
  );

  test('decimals are not rounded to fit another file', async () => {
    const path = folder();
    await writtenByDuckdb('SELECT 0.5::DECIMAL(38, 18) AS a', '', join(path, '1.parquet'));
    await writtenByDuckdb('SELECT 1::DECIMAL(38, 0) AS a', '', join(path, '2.parquet'));
    await failure(session.read.parquet(path), 'SCHEMA_CONFLICT');
  });

  test('types widen across files, and a missing column is null', async () => {
    const path = folder();
    await writtenByDuckdb('SELECT 1::INT AS a, 2::BIGINT AS b', '', join(path, '1.parquet'));
    await writtenByDuckdb("SELECT 2.5::DOUBLE AS B, 3::BIGINT AS a, 'x' AS c", '', join(path, '2.parquet'));
    expect(await (await session.read.parquet(path)).collect()).toEqual([
      { a: 1n, b: 2, c: null },
      { a: 3n, b: 2.5, c: 'x' },
    ]);
    await writtenByDuckdb("SELECT 'text' AS a", '', join(path, '3.parquet'));
    await failure(
      session.read.parquet(path),
      'SCHEMA_CONFLICT',
      /3.parquet, column "a": it is STRING here, but BIGINT in .*2.parquet/,
    );
  });
});

describe('row-group statistics', () => {
  const { col } = F;
  test.each([
    ['id >= 6144', col('id').ge(6144), 1],
    ['id < 2049', col('id').lt(2049), 2],
    ['id > 8191', col('id').gt(8191), 0],
    ['id IN (5, 7000)', col('id').isin(5, 7000), 2],
    ["name = 'g2'", col('name').eq('g2'), 1],
    ['gap IS NULL', col('gap').isNull(), 1],
    ['gap IS NOT NULL', col('gap').isNotNull(), 3],
    ['x > 1e9', col('x').gt(1e9), 4],
  ])('%s reads only the groups that can match', async (sql, condition, groups) => {
    const rows = `SELECT i::INT AS id, 'g' || i // 2048 AS name, nullif(i // 2048, 1) AS gap,
      if(i = 9, 'NaN'::DOUBLE, i) AS x FROM range(8192) t(i)`;
    const path = await writtenByDuckdb(rows, ', ROW_GROUP_SIZE 2048');
    const result = await (await session.read.parquet(path)).filter(condition).write.parquet(freshPath());
    const rowsWritten = Number(await duckdbValue(`SELECT count(*) FROM (${rows}) WHERE ${sql}`));
    expect(result).toEqual({ rowsRead: groups * 2048, rowsWritten });
  });
});

describe('bad input', () => {
  test('a file that is cut off, empty or of another format', async () => {
    const whole = readFileSync(await writtenByDuckdb('FROM range(100)'));
    await failure(
      session.read.parquet(file('a.parquet', whole.subarray(0, -20))),
      'TRUNCATED_FILE',
      /a.parquet: .* cut off/,
    );
    await failure(session.read.parquet(file('a.parquet', '')), 'TRUNCATED_FILE');
    await failure(session.read.parquet(file('a.csv', 'a,b\n1,2\n')), 'CORRUPT_FILE', /not a Parquet file/);
  });
});

describe('writing', () => {
  test('every type reads back the same, here and in DuckDB', async () => {
    const own = newSession({ 'sluice.batchRows': 7 });
    await fc.assert(
      fc.asyncProperty(
        rowsOf(TYPES),
        fc.constantFrom('snappy', 'gzip', 'zstd', 'lz4_raw', 'brotli', 'none'),
        async (rows, compression) => {
          const [path, frame] = [freshPath(), own.createDataFrame(rows, schemaOf(TYPES))];
          await frame.write.parquet(path, { compression });
          const back = await own.read.parquet(path);
          expect(back.schema.toDDL()).toBe(frame.schema.toDDL());
          expect(await tuples(back)).toEqual(rows);
          // DuckDB's client drops a byte-order mark at the start of a string.
          const unmarked = rows.map((row) =>
            row.map((value) => (typeof value === 'string' ? value.replace(/^\ufeff/, '') : value)),
          );
          expect(await readByDuckdb(partFiles(path)[0], frame.schema)).toEqual(unmarked);
        },
      ),
      { numRuns: 25 },
    );
  });

  test('DuckDB sees the right types', async () => {
    const path = freshPath();
    await session.createDataFrame(fc.sample(rowOf(TYPES), 3), schemaOf(TYPES)).write.parquet(path);
    expect((await duckdb(`DESCRIBE FROM '${path}/*.parquet'`)).map(([, type]) => type)).toEqual([
      ...['BOOLEAN', 'TINYINT', 'SMALLINT', 'INTEGER', 'BIGINT', 'FLOAT', 'DOUBLE', 'DECIMAL(7,2)', 'DECIMAL(18,4)'],
      ...['DECIMAL(38,10)', 'VARCHAR', 'BLOB', 'DATE', 'TIMESTAMP WITH TIME ZONE', 'TIMESTAMP'],
    ]);
  });

  test('the statistics of several row groups hold their values', async () => {
    const path = freshPath();
    const source = await writtenByDuckdb(
      "SELECT i - 9 AS id, nullif(i % 9, 0) / 4 AS x, 'n' || i // 1000 AS n FROM range(300000) t(i)",
    );
    await (await session.read.parquet(source)).write.parquet(path);
    const [written] = partFiles(path);
    const stored = await duckdb(
      `SELECT stats_min_value, stats_max_value, stats_null_count FROM parquet_metadata('${written}') ORDER BY column_id, row_group_id`,
    );
    const firstRows = await duckdbValue(
      `SELECT row_group_num_rows FROM parquet_metadata('${written}') WHERE row_group_id = 0`,
    );
    const actual = [];
    for (const name of ['id', 'x', 'n']) {
      const group = `(file_row_number >= ${firstRows})`;
      actual.push(
        ...(await duckdb(
          `SELECT min(${name})::STRING, max(${name})::STRING, count(*) - count(${name}) FROM read_parquet('${written}', file_row_number = true) GROUP BY ${group} ORDER BY ${group}`,
        )),
      );
    }
    expect(stored).toEqual(actual);
  });

  test('the reader of parquetjs-lite reads Snappy', async () => {
    const path = freshPath();
    const rows = [
      [new Date('2020-01-01T10:00:00Z'), 74, 12.5, 3n, 'Harlem', true],
      [null, null, null, null, null, null],
    ];
    await session
      .createDataFrame(rows, 'hour TIMESTAMP, zone INT, amount DOUBLE, n BIGINT, name STRING, ok BOOLEAN')
      .write.parquet(path);
    const reader = await parquetjs.ParquetReader.openFile(partFiles(path)[0]);
    const cursor = reader.getCursor();
    const first = await cursor.next();
    expect({ ...first, n: Number(first.n) }).toEqual({
      hour: rows[0][0],
      zone: 74,
      amount: 12.5,
      n: 3,
      name: 'Harlem',
      ok: true,
    });
    expect([await cursor.next(), await cursor.next()]).toEqual([{}, null]);
    await reader.close();
  });
});
