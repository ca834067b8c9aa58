import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { file, folder, freshPath, partFiles } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';

const session = newSession();
const split = newSession({ ...spread(1, 5), 'sluice.batchRows': 3 });
const stderr = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
const said = () => stderr.mock.calls.join('');
const read = (text, options, from = session) => from.read.json(file('a.json', text), options);
const lines = (...values) => values.map((value) => `{"v":${value}}\n`).join('');

const ROWS = [
  { id: 1, name: 'Zoë "]}', tags: [{ k: 'a' }] },
  { id: 2, name: null, tags: [] },
];
const [FIRST, SECOND] = ROWS.map((row) => JSON.stringify(row));

describe('layouts', () => {
  test.each([
    ['lines', `${FIRST}\n${SECOND}\n`],
    ['CRLF, a byte-order mark and blank lines', `\ufeff\r\n${FIRST}\r\n \r\n${SECOND}`],
    ['CR', `${FIRST}\r${SECOND}\r`],
    ['an array', JSON.stringify(ROWS)],
    ['an indented array', JSON.stringify(ROWS, null, 2)],
    ['an array on each line', `[${FIRST}]\n[]\n[${SECOND}]\n`],
    ['indented objects', ROWS.map((row) => JSON.stringify(row, null, '\t')).join('\n')],
    ['objects with nothing between', FIRST + SECOND],
    ['objects with commas', `${FIRST},\n${SECOND},\n`],
    ['gzip', gzipSync(JSON.stringify(ROWS))],
    ['UTF-16', Buffer.from(`\ufeff${FIRST}\n${SECOND}`, 'utf16le')],
    ['Windows-1252', Buffer.from(`${FIRST}\n${SECOND}`, 'latin1')],
  ])('%s', async (_, text) => {
    for (const from of [session, split])
      expect(await (await read(text, {}, from)).collect()).toEqual(ROWS.map((row) => ({ ...row, id: BigInt(row.id) })));
  });

  test.each(['lines', 'array'])('rows of %s cross chunks, and may be longer than one', async (layout) => {
    const rows = Array.from({ length: 3000 }, (_, n) => JSON.stringify({ n, s: '"é'.repeat(n === 7 ? 6e5 : 150) }));
    const frame = await read(layout === 'lines' ? rows.join('\n') : `[${rows}]`, {}, split);
    expect(await tuples(frame.selectExpr('sum(n)', 'sum(length(s))'))).toEqual([[4498500n, 2099700n]]);
  });

  test('detectFormat goes by name, or else by content', async () => {
    for (const path of [file('a.ndjson.gz', ''), file('a', '\ufeff[\n {"a":1}]'), file('a.log', '{"a":1}')])
      expect(await session.read.detectFormat(path)).toBe('json');
    expect(await session.read.detectFormat(file('a', '[id],{x}\n'))).toBe('csv');
  });
});

describe('inference', () => {
  test.each([
    ['BIGINT', ['-9223372036854775808', '9223372036854775807'], [-(2n ** 63n), 2n ** 63n - 1n]],
    ['DECIMAL(20,0)', ['1', '9223372036854775808'], ['1', '9223372036854775808']],
    ['DECIMAL(21,1)', ['9007199254740993', '0.5'], ['9007199254740993.0', '0.5']],
    ['DOUBLE', ['1', '1e2', 'null'], [1, 100, null]],
    ['DOUBLE', ['NaN', '-Infinity', '"Infinity"', '1'], [NaN, -Infinity, Infinity, 1]],
    ['STRING', ['"NaN"', '"2020-01-01"', '"007"'], ['NaN', '2020-01-01', '007']],
    ['STRING', ['1.50', '""', '{"a":[true]}'], ['1.50', '', '{"a":[true]}']],
    ['STRING', ['null', '{}'], [null, '{}']],
    ['BOOLEAN', ['true', 'false'], [true, false]],
    [
      'ARRAY<ARRAY<DOUBLE>>',
      ['[[1],null]', '[[],[2.5]]'],
      [
        [[1], null],
        [[], [2.5]],
      ],
    ],
    [
      'STRUCT<a:STRING,b:BIGINT>',
      ['{"b":1}', '{"a":"x"}'],
      [
        { a: null, b: 1n },
        { a: 'x', b: null },
      ],
    ],
  ])('%s from %j', async (type, values, expected) => {
    const frame = await read(lines(...values), {}, split);
    expect(frame.schema.toDDL()).toBe(`v ${type}`);
    expect((await tuples(frame)).flat()).toEqual(expected);
  });

  test('the last row counts, unless only a sample is asked for', async () => {
    const text = lines(1).repeat(20_000) + lines(1.5);
    expect((await read(text, {}, split)).schema.toDDL()).toBe('v DOUBLE');
    const sampled = await read(text, { samplingRatio: 0.1 }, split);
    await failure(sampled.collect(), 'MALFORMED_RECORD', /line 20001, column "v": 1.5 is not a valid BIGINT/);
  });

  test('prefersDecimal and primitivesAsString keep every digit', async () => {
    const text = lines('0.12345678901234567891', '1.5e3');
    expect(await tuples(read(text, { prefersDecimal: true }))).toEqual([
      ['0.12345678901234567891'],
      ['1500.00000000000000000000'],
    ]);
    expect(await tuples(read(text, { primitivesAsString: true }))).toEqual([['0.12345678901234567891'], ['1.5e3']]);
  });

  test('mixed kinds and rounded integers are announced', async () => {
    await read(`{"m":1,"r":${'9'.repeat(40)}}\n{"m":true}`);
    expect(said()).toMatch(/"m" holds numbers and booleans[^]*"r", so they are rounded/);
  });

  test('files are matched by name without case, and widen', async () => {
    const path = folder({ 'a.json': '{"Id":1,"s":{"x":1}}', 'b.json': '', 'c.json': '[{"ID":2.5,"s":{"y":true}}]' });
    expect(await (await split.read.json(path)).collect()).toEqual([
      { Id: 1, s: { x: 1n, y: null } },
      { Id: 2.5, s: { x: null, y: true } },
    ]);
  });

  test('a conflict names the column and both files', async () => {
    const path = folder({ 'a.json': lines('{"x":1}'), 'b.json': lines('{"x":"1"}') });
    await failure(session.read.json(path), 'SCHEMA_CONFLICT', /b.json, column "v.x": .*strings.*numbers in .*a.json/);
  });

  test('keys of one object that differ only in case are both kept', async () => {
    const frame = await read('{"e":"trade","E":5}\n{"E":6}');
    expect(await tuples(frame)).toEqual([
      [5n, 'trade'],
      [6n, null],
    ]);
  });

  test('a schema that shares no name with the first row is announced', async () => {
    expect(await tuples(read('{"data":[{"id":1}]}', { schema: 'id INT' }))).toEqual([[null]]);
    expect(said()).toMatch(/the first row has none of the schema's columns, but keys such as "data"/);
  });

  test('odd keys stay data', async () => {
    const keys = ['', '"', '${x}', '../a', '__proto__', 'a\\b', '`', 'constructor'].sort();
    const frame = await read(`{${keys.map((key, n) => `${JSON.stringify(key)}:${n}`)}}`);
    expect(Object.entries((await frame.collect())[0])).toEqual(keys.map((key, n) => [key, BigInt(n)]));
  });
});

describe('faults', () => {
  test.each([
    [`${lines(1, 2)}{"v":oops}\n${lines(3)}`, 'MALFORMED_RECORD', /line 3: it is not valid JSON.*oops/],
    [`{"v":1,\n${lines(1)}`, 'MALFORMED_RECORD', /line 1: the JSON is cut off/],
    ['[\n{"v":1}\n{"v":2}]', 'MALFORMED_RECORD', /line 3: .* where a comma should be/],
    ['[{"v":1},\n{"v":"2},\n{"v":"3"}]', 'MALFORMED_RECORD', /line 2: a string has no closing quote/],
    ['[{"v":1,\n{"v":2},\n{"v":3}]', 'MALFORMED_RECORD', /line 2: it is not valid JSON/],
    ['[\n1,2]', 'MALFORMED_RECORD', /not a JSON object, but starts with "1"/],
    [`${lines(1)}{"v":tr`, 'TRUNCATED_FILE', /line 2: the file is cut off inside this row/],
    ['[{"v":1},\n{"v":\n"a', 'TRUNCATED_FILE', /line 2: the file is cut off inside this row/],
    ['[{"v":1}', 'TRUNCATED_FILE', /before the end of its array/],
    [gzipSync(lines(1, 2, 3)).subarray(0, -4), 'TRUNCATED_FILE', /gzip file is cut off/],
    ['[]', 'INVALID_SCHEMA', /Give a schema/],
    [lines('['.repeat(100) + ']'.repeat(100)), 'LIMIT_EXCEEDED', /line 1: .*nested more than 100 deep/],
    [lines('['.repeat(1e4) + ']'.repeat(1e4)), 'MALFORMED_RECORD', /nested more than 1000 deep/],
    [
      Array.from({ length: 10_001 }, (_, n) => `{"${n}":1}\n`).join(''),
      'LIMIT_EXCEEDED',
      /more than 10000 different keys.*MAP/,
    ],
  ])('case %#', (text, code, message) => failure(read(text, {}, split), code, message));

  test('a bad value has its own line, its column and its text', async () => {
    const frame = await read('[{\n"s": {"n": [\n1,\n"x"]}}]', { schema: 's STRUCT<n: ARRAY<INT>>' });
    const { place } = await failure(frame.collect(), 'MALFORMED_RECORD', /"x" is not a valid INT/);
    expect(place).toMatchObject({ line: 4, column: 's.n' });
  });

  const BAD = '{"a":1,"b":2}\n{"a":"x","b":3}\nnoise\n{"a":4,"b":5}\n{"a":6';

  test('PERMISSIVE keeps good values, and the text of bad rows', async () => {
    const options = { schema: 'a INT NOT NULL, b INT', mode: 'PERMISSIVE', columnNameOfCorruptRecord: 'raw' };
    expect(await tuples(read(BAD, options, split))).toEqual([
      [1, 2, null],
      [null, 3, '{"a":"x","b":3}'],
      [null, null, 'noise'],
      [4, 5, null],
      [null, null, '{"a":6'],
    ]);
  });

  test('DROPMALFORMED drops the same rows whatever the query uses', async () => {
    const frame = await read(BAD, { schema: 'a INT, b INT', mode: 'DROPMALFORMED' });
    expect([await frame.count(), await tuples(frame.select('b'))]).toEqual([2, [[2], [5]]]);
    expect(await (await read(`[INFO] go\n${BAD}`, { mode: 'DROPMALFORMED' })).count()).toBe(3);
  });
});

describe('writing', () => {
  test.each([
    ['lines', 'zstd'],
    ['array', 'zstd'],
    ['array', 'gzip'],
  ])('DuckDB reads %s with %s', async (layout, compression) => {
    const path = freshPath();
    await split.range(20).write.json(path, { layout, compression });
    const format = layout === 'array' ? 'array' : 'newline_delimited';
    const sql = `SELECT sum(id)::INT FROM read_json('${path}/part*', format = '${format}')`;
    expect(await duckdb(sql)).toEqual([[190]]);
    expect(await (await session.read.json(path)).count()).toBe(20);
  });

  test('an array of no rows is valid JSON', async () => {
    const path = freshPath();
    await session.range(0).write.json(path, { layout: 'array' });
    expect(JSON.parse(readFileSync(partFiles(path)[0], 'utf8'))).toEqual([]);
  });
});

test.each(['json', 'arrow'])('%s goes into partition folders and comes back', async (format) => {
  const path = freshPath();
  await split.range(4).selectExpr('id', 'int(id % 2) AS odd').write.partitionBy('odd').format(format).save(path);
  const frame = await split.read.format(format).load(path);
  expect(await tuples(frame.filter('odd = 1').orderBy('id'))).toEqual([
    [1n, 1],
    [3n, 1],
  ]);
});

describe('a watched folder', () => {
  const copy = async (frame, out) => {
    const query = await frame.writeStream.trigger({ availableNow: true }).json(out);
    await query.awaitTermination();
  };

  test('gives the rows of its files', async () => {
    const [path, out] = [folder({ 'a.json': lines(1, 2), 'b.json': '[{"V":3,"other":4}]' }), freshPath()];
    await copy(await split.readStream.json(path, { schema: 'v INT', settleTime: '0 seconds' }), out);
    expect((await tuples(session.read.json(out))).flat().sort()).toEqual([1n, 2n, 3n]);
  });

  test('refuses a key that an inferred schema would lose', async () => {
    const path = folder({ 'a.json': lines('{"x":1}') });
    const frame = await session.readStream.json(path, { settleTime: '0 seconds' });
    writeFileSync(`${path}/b.json`, lines('{"x":1,"y":2}'));
    await failure(copy(frame, freshPath()), 'SCHEMA_CONFLICT', /b.json, column "v.y"/);
  });
});
