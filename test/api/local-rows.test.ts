import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { failure, newSession, tuples } from '../support/sessions.js';

const session = newSession();
const frameOf = (columns, schema) => session.createDataFrame(new arrow.Table(columns), schema);
const vector = (type, data) => arrow.makeVector(arrow.makeData({ type, data, length: data.length }));

describe('JavaScript rows', () => {
  test('a type is inferred from all values of its column', async () => {
    const frame = session.createDataFrame([
      { small: 1, large: 1, mixed: 1, late: null },
      { small: 2, large: 2 ** 40, mixed: 0.5, late: 'x', inner: { tags: ['a'] } },
    ]);
    expect(frame.schema.toDDL()).toBe(
      'small INT, large BIGINT, mixed DOUBLE, late STRING, inner STRUCT<tags:ARRAY<STRING>>',
    );
    expect(await frame.first()).toEqual({ small: 1, large: 1n, mixed: 1, late: null, inner: null });
  });

  test('values that do not go together are reported with their rows', async () => {
    await failure(
      () => session.createDataFrame([[1], [null], ['x']]),
      'INVALID_ARGUMENT',
      /Row 2 has 'x'.* 1 in row 0/,
    );
  });

  test('names that the objects have choose their order', async () => {
    expect(await tuples(session.createDataFrame([{ a: 1, b: 2 }], ['b', 'a']))).toEqual([[2, 1]]);
  });

  test('a later change to the rows does not reach the frame', async () => {
    const rows = [[Uint8Array.of(1), [1]]];
    const frame = session.createDataFrame(rows);
    rows[0].forEach((value) => value.fill(9));
    expect(await tuples(frame)).toEqual([[Uint8Array.of(1), [1]]]);
  });
});

describe('Arrow tables', () => {
  const words = ['a', null, 'é', 'a', '', 'b', null, 'c', 'a', 'z', null];

  test('a dictionary is read as its values', async () => {
    const frame = frameOf({
      word: arrow.vectorFromArray(words, new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())),
    });
    expect([frame.dtypes, (await tuples(frame)).flat()]).toEqual([[['word', 'string']], words]);
  });

  test('slices keep their values and nulls, wherever they start', async () => {
    const rows = words.map((word, n) =>
      word === null ? [null, null, null, null, null] : [word, n, n % 2 === 0, [n, null], { word }],
    );
    const whole = session.createDataFrame(
      rows,
      'word STRING, n INT, even BOOLEAN, list ARRAY<INT>, inner STRUCT<word: STRING>',
    );
    const table = await whole.toArrow();
    for (const start of rows.keys()) {
      const twice = table.slice(start, start + 4).concat(table.slice(start));
      expect(await tuples(session.createDataFrame(twice))).toEqual([
        ...rows.slice(start, start + 4),
        ...rows.slice(start),
      ]);
    }
    expect(await tuples(session.createDataFrame(table.batches[0].slice(9)))).toEqual(rows.slice(9));
  });

  test('an unsigned integer gets a type that holds it', async () => {
    const frame = session.createDataFrame(
      arrow.tableFromArrays({
        a: Uint8Array.of(255),
        b: Uint16Array.of(65535),
        c: Uint32Array.of(2 ** 32 - 1),
        d: BigUint64Array.of(2n ** 64n - 1n),
      }),
    );
    expect(frame.schema.simpleString()).toBe('struct<a:smallint,b:int,c:bigint,d:decimal(20,0)>');
    expect(await tuples(frame)).toEqual([[255, 65535, 4294967295n, '18446744073709551615']]);
  });

  test('times of every unit become microseconds, and dates days', async () => {
    const frame = frameOf({
      seconds: vector(new arrow.TimestampSecond('UTC'), BigInt64Array.of(-1n)),
      millis: vector(new arrow.TimestampMillisecond('Asia/Tokyo'), BigInt64Array.of(1500n)),
      nanos: vector(new arrow.TimestampNanosecond(), BigInt64Array.of(1_000_002_000n)),
      day: vector(new arrow.DateMillisecond(), BigInt64Array.of(-86_400_000n)),
    });
    expect(frame.dtypes.map(([, type]) => type)).toEqual(['timestamp', 'timestamp', 'timestamp_ntz', 'date']);
    expect(await tuples(frame.selectExpr(frame.columns.map((name) => `string(${name})`)))).toEqual([
      ['1969-12-31 23:59:59', '1970-01-01 00:00:01.5', '1970-01-01 00:00:01.000002', '1969-12-31'],
    ]);
  });

  test('a schema or names may come with a table', async () => {
    const columns = { n: arrow.vectorFromArray([1, 2], new arrow.Int32()) };
    expect(await frameOf(columns, 'n BIGINT').collect()).toEqual([{ n: 1n }, { n: 2n }]);
    expect(await frameOf(columns, ['m']).collect()).toEqual([{ m: 1 }, { m: 2 }]);
  });

  test('a table with no rows keeps its columns', async () => {
    const frame = session.createDataFrame(await session.createDataFrame([], 'a INT, b MAP<STRING, DATE>').toArrow());
    expect([frame.schema.toDDL(), await frame.count()]).toEqual(['a INT, b MAP<STRING,DATE>', 0]);
  });
});
