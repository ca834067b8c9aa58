import { expect, test } from 'vitest';
import { freshPath } from '../support/files.js';
import { newSession } from '../support/sessions.js';
import { schemaOf, TYPES } from '../support/values.js';
import { inPython } from '../support/python.js';

const instant = new Date('2020-11-01T08:30:00.123Z');
const ROWS = [
  [
    true,
    -128,
    32767,
    -7,
    2n ** 63n - 1n,
    0.5,
    0.1,
    '-99999.99',
    '12345678901234.5678',
    '-1234567890123456789012345678.0123456789',
    'café',
    Uint8Array.of(0, 255),
    '1969-12-31',
    instant,
    instant,
  ],
  TYPES.map(() => null),
];
const ARROW_TYPES = [
  ...['bool', 'int8', 'int16', 'int32', 'int64', 'float', 'double', 'decimal128(7, 2)', 'decimal128(18, 4)'],
  ...['decimal128(38, 10)', 'string', 'binary', 'date32[day]', 'timestamp[us, tz=UTC]', 'timestamp[us]'],
];

const readBy = (reader, ...paths) => inPython('read_parquet.py', [reader, ...paths], { spark: reader === 'spark' });

function plain(value, index) {
  if (value === null || ['float', 'double'].includes(TYPES[index])) return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  return value instanceof Date ? value.toISOString() : String(value);
}

test.each([
  ['pyarrow', ARROW_TYPES],
  ['spark', TYPES],
])('%s reads every type in every codec and encoding', async (reader, types) => {
  // Enough rows for dictionaries.
  const rows = Array(100).fill(ROWS).flat();
  const frame = newSession().createDataFrame(rows, schemaOf(TYPES));
  const paths = [];
  for (const [compression, dictionary] of ['snappy', 'gzip', 'zstd', 'none'].flatMap((name) => [
    [name, true],
    [name, false],
  ])) {
    paths.push(freshPath());
    await frame.write.parquet(paths.at(-1), { compression, dictionary });
  }
  expect(await readBy(reader, ...paths)).toEqual(paths.map(() => ({ types, rows: rows.map((row) => row.map(plain)) })));
});

test.each([
  ['pyarrow', 'struct<start: timestamp[us, tz=UTC], inner: struct<name: string>>'],
  ['spark', 'struct<start:timestamp,inner:struct<name:string>>'],
])('%s reads structs with nulls at each level', async (reader, type) => {
  const values = [
    { start: instant, inner: { name: 'a' } },
    { start: null, inner: { name: null } },
    { start: instant, inner: null },
    null,
  ];
  const path = freshPath();
  const frame = newSession().createDataFrame(
    values.map((value) => [value]),
    'w STRUCT<start: TIMESTAMP, inner: STRUCT<name: STRING>>',
  );
  await frame.write.parquet(path);
  const rows = [[[instant.toISOString(), ['a']]], [[null, [null]]], [[instant.toISOString(), null]], [null]];
  expect(await readBy(reader, path)).toEqual([{ types: [type], rows }]);
});

test.each(['pyarrow', 'spark'])('%s reads columns that outgrow their dictionaries', async (reader) => {
  const path = freshPath();
  const keys = Array.from({ length: 40_000 }, (_, row) => (row < 20_000 ? (row >> 6) % 300 : row));
  const rows = keys.map((key, row) => (row % 97 === 0 ? [null, null] : [key, `k${key}`]));
  await newSession({ 'sluice.batchRows': 5000 })
    .createDataFrame(rows, 'n INT, s STRING')
    .coalesce(1)
    .write.parquet(path);
  expect((await readBy(reader, path))[0].rows).toEqual(
    rows.map(([key, text]) => [key === null ? null : String(key), text]),
  );
});
