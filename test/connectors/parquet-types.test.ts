import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { encode } from '../../connectors/parquet/thrift.js';
import { duckdb } from '../support/duckdb.js';
import { file, folder, freshPath } from '../support/files.js';
import { failure, newSession, tuples } from '../support/sessions.js';

const session = newSession();

async function fileOf(query) {
  const path = freshPath('a.parquet');
  await duckdb(`COPY (SELECT ${query}) TO '${path}'`);
  return path;
}

const int32 = (value) => Buffer.from(Int32Array.of(value).buffer);

/** A file of one uncompressed page of INT32, under the schema's nodes. Repetition is 0 required, 1 optional, 2 repeated. */
function handMade(nodes, { rows, values, body, levels = 3, header = {}, codec = 0 }) {
  const sizes = { uncompressed_page_size: body.length, compressed_page_size: body.length };
  const encodings = { encoding: 0, definition_level_encoding: levels, repetition_level_encoding: levels };
  const head = encode('PageHeader', {
    type: 0,
    ...sizes,
    data_page_header: { num_values: values, ...encodings },
    ...header,
  });
  const size = head.length + body.length;
  const chunk = { type: 1, encodings: [0], path_in_schema: [], codec, num_values: values, data_page_offset: 4 };
  const meta_data = { ...chunk, total_uncompressed_size: size, total_compressed_size: size };
  const schema = [['schema', 0], ...nodes].map(([name, repetition_type, rest], index) => ({
    name,
    repetition_type,
    ...(index < nodes.length ? { num_children: 1 } : { type: 1 }),
    ...rest,
  }));
  const row_groups = [{ columns: [{ file_offset: 4, meta_data }], total_byte_size: size, num_rows: rows }];
  const footer = encode('FileMetaData', { version: 1, schema, num_rows: rows, row_groups });
  const magic = Buffer.from('PAR1');
  return file('a.parquet', Buffer.concat([magic, head, body, footer, int32(footer.length), magic]));
}

describe('types with no twin', () => {
  test('UUID, TIME, ENUM and INTERVAL', async () => {
    const id = 'f23e4567-e89b-12d3-a456-426614174000';
    const frame = await session.read.parquet(
      await fileOf(`'${id}'::UUID AS id, TIME '09:30:00' AS a, TIME '23:59:10.00125' AS b,
        'x'::ENUM('x') AS e, INTERVAL '2 days 3.5 seconds' AS i`),
    );
    expect(
      await tuples(frame.where(`id = '${id}' AND a < '10:00' AND i = INTERVAL '2 0:0:3.5' DAY TO SECOND`).drop('i')),
    ).toEqual([[id, '09:30:00', '23:59:10.00125', 'x']]);
  });

  test('months are not taken for days', async () => {
    const frame = await session.read.parquet(await fileOf('INTERVAL 1 MONTH AS i'));
    await failure(frame.collect(), 'UNSUPPORTED_FEATURE', /column "i": an INTERVAL has months/);
  });

  test('nanoseconds are dropped only on request', async () => {
    const path = await fileOf("'1969-12-31 23:59:59.123456789'::TIMESTAMP_NS AS t");
    const read = async (nanoseconds) =>
      tuples((await session.read.parquet(path, { nanoseconds })).selectExpr('cast(t AS STRING)'));
    await failure(read('fail'), 'UNSUPPORTED_FEATURE', /column "t".*option nanoseconds/);
    expect([await read('truncate'), await read('bigint')]).toEqual([
      [['1969-12-31 23:59:59.123456']],
      [['-876543211']],
    ]);
  });

  test('so are those of INT96', async () => {
    const body = Buffer.concat([int32(1001), int32(0), int32(2_440_588)]);
    const path = handMade([['t', 0, { type: 3 }]], { rows: 1, values: 1, body });
    await failure(tuples(session.read.parquet(path)), 'UNSUPPORTED_FEATURE', /option nanoseconds/);
    expect(await tuples(session.read.parquet(path, { nanoseconds: 'bigint' }))).toEqual([[1001n]]);
    const truncated = await session.read.parquet(path, { nanoseconds: 'truncate' });
    expect(await tuples(truncated.selectExpr('cast(t AS STRING)'))).toEqual([['1970-01-01 00:00:00.000001']]);
  });

  test('a decimal that is too wide fails only the queries that read it', async () => {
    const bytes = readFileSync(
      await fileOf("1 AS id, 2::DECIMAL(38, 0) AS wide, {'wide': 2::DECIMAL(38, 0), 'n': 3} AS s"),
    );
    // The precision is a field that follows the one before it, and a zigzag number.
    const widened = Buffer.from(bytes.toString('latin1').replaceAll('\x15\x4c', '\x15\x64'), 'latin1');
    const path = folder({ 'a.parquet': widened, 'b.parquet': bytes });
    const frame = await session.read.parquet(path);
    expect(await tuples(frame.select('id'))).toEqual([[1], [1]]);
    await failure(frame.collect(), 'UNSUPPORTED_FEATURE', /a\.parquet, column "wide".*DECIMAL\(50,0\)/);
    expect(await tuples(session.read.parquet(path, { schema: 's STRUCT<n: INT>' }))).toEqual([[{ n: 3 }], [{ n: 3 }]]);
  });
});

describe("the format's rules for older lists", () => {
  const list = ['a', 0, { converted_type: 3 }];
  // Two rows, with the elements 7 and 8 and with none. Levels are packed with the high bit first, as in the oldest files.
  const page = {
    rows: 2,
    values: 3,
    levels: 4,
    body: Buffer.concat([Buffer.of(0b010_00000, 0b110_00000), int32(7), int32(8)]),
  };

  test.each([
    [
      [list, ['element', 2]],
      [7, 8],
    ],
    [
      [list, ['bag', 2], ['n', 0]],
      [7, 8],
    ],
    [
      [list, ['array', 2], ['n', 0]],
      [{ n: 7 }, { n: 8 }],
    ],
    [
      [list, ['a_tuple', 2], ['n', 0]],
      [{ n: 7 }, { n: 8 }],
    ],
    [
      [
        ['a', 2],
        ['n', 0],
      ],
      [{ n: 7 }, { n: 8 }],
    ],
  ])('%j', async (nodes, elements) => {
    expect(await tuples(session.read.parquet(handMade(nodes, page)))).toEqual([[elements], [[]]]);
  });

  test('a field whose name only ends in _tuple is no such list', async () => {
    const path = handMade([list, ['b_tuple', 2], ['n', 0]], page);
    expect(await tuples(session.read.parquet(path))).toEqual([[[7, 8]], [[]]]);
  });
});

test.each([
  [{ header: { crc: 1 } }, 'CORRUPT_FILE', /checksum is wrong/],
  [{ header: { uncompressed_page_size: 2 ** 31 - 1 } }, 'LIMIT_EXCEEDED', /bytes in a page/],
  [{ rows: 2 ** 30, values: 2 ** 30 }, 'LIMIT_EXCEEDED', /values in a page/],
  [{ rows: 2 ** 50 }, 'CORRUPT_FILE', /too few rows/],
  [{ rows: 1 }, 'CORRUPT_FILE', /too many rows/],
  [{ codec: 1 }, 'CORRUPT_FILE', /says that it holds/],
  [{ codec: 3 }, 'UNSUPPORTED_FEATURE', /codec LZO/],
])('a page with %j is refused', async (damage, code, message) => {
  const path = handMade([['a', 0]], { rows: 2, values: 2, body: Buffer.concat([int32(-1), int32(1)]), ...damage });
  const error = await failure(tuples(session.read.parquet(path)), code, message);
  expect(error.place).toEqual({ file: path, column: 'a' });
});

test('a damaged number of rows is not counted', async () => {
  const frame = await session.read.parquet(handMade([['a', 0]], { rows: 2 ** 50, values: 1, body: int32(1) }));
  await failure(frame.count(), 'CORRUPT_FILE', /too few rows/);
});
