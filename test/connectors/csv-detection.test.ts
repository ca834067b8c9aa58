import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { file, folder, freshPath } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { captureStderr } from '../support/stderr.js';

const session = newSession();
const stderr = captureStderr();
const open = (path, options = {}) => session.read.csv(path, { header: true, inferSchema: true, ...options });
const read = (text, options = {}) => open(file('a.csv', text), options);
const column = (values) => `a,b\n${values.map((value) => `"${value}",x\n`).join('')}`;
const valuesOf = async (frame) => (await tuples(frame)).map(([value]) => value);

describe('a file as it was saved gives the clean result', () => {
  const clean = 'id,name,price\n007,Zoë €,1234.5\n008,NA,2\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  test.each([
    ['UTF-16', utf16(`\ufeff${clean}`), /utf-16le/],
    ['UTF-16, big-endian and unmarked', utf16(clean).swap16(), /utf-16be/],
    ['gzipped UTF-16', gzipSync(utf16(`\ufeff${clean}`)), /utf-16le/],
    ['Windows-1252', Buffer.from(clean.replace('€', '\x80'), 'latin1'), /windows-1252/],
    ['tabs', clean.replaceAll(',', '\t'), /separator "\\t"/],
    ['bars', clean.replaceAll(',', '|'), /separator "\|"/],
    ['a sep= line', `\ufeffsep=:\r\n${clean.replaceAll(',', ':')}`, /separator ":"/],
    ['decimal commas', 'id;name;price\n007;Zoë €;1.234,5\n008;NA;2\n', /";".*\n.*decimal commas/],
    ['spaces in numbers', 'id;name;price\n007;Zoë €;1\u202f234,5\n008;NA;2\n', /decimal commas/],
    ['thousands marks', clean.replace('1234.5', '"1,234.5"'), /thousands marks/],
    ['a title', `Prices\n${clean}`, /title above the header, "Prices"/],
    ['a title of two cells', `Exported,2024\n\n${clean}`, /title/],
    ['a quoted sep= line', `"sep=|"\n${clean.replaceAll(',', '|')}`, /separator "\|"/],
    ['a padded title', `Price list,,\r\nMarch,,\r\n,,\r\n${clean}`, /title/],
    ['a title with a comma', `Prices, by name\n${clean}`, /title/],
    ['comments', `# Prices\n# made by x,y\n# today\n${clean}`, /title/],
    ['a space after each separator', clean.replaceAll(',', ', ').replace('NA', '"NA" '), /spaces.*are dropped/],
    ['spaces in names', clean.replace('id,name,price', ' id , "name",price '), /^$/],
    ['separators at the ends of lines', clean.replaceAll('\n', ',,\n'), /^$/],
    ['lines of spaces, and Ctrl-Z', `${clean.replace('\n', '\n  \r')}\x1a`, /^$/],
  ])('%s', async (_, text, said) => {
    for (const schema of [undefined, 'id STRING, name STRING, price DOUBLE']) {
      expect(await (await read(text, { schema })).collect()).toEqual([
        { id: '007', name: 'Zoë €', price: 1234.5 },
        { id: '008', name: 'NA', price: 2 },
      ]);
    }
    expect(stderr()).toMatch(said);
  });

  test('Windows-1252 that shows only late, and another encoding by name', async () => {
    const late = await read(Buffer.from(`a\n${'x\n'.repeat(40_000)}\x93caf\xe9\x94\n`, 'latin1'));
    expect(await tuples(late.filter("a != 'x'"))).toEqual([['“café”']]);
    expect(stderr()).toMatch(/windows-1252/);
    expect(await tuples(read(Buffer.from('610a93fa967b', 'hex'), { encoding: 'Shift_JIS' }))).toEqual([['日本']]);
  });

  test.each([
    ['cp1251', 'cff0e8e2e5f220ece8f0', 'Привет мир'],
    ['GBK', 'b1b1bea9', '北京'],
    ['cp932', '835283508340', 'コケァ'],
    ['cp949', 'bcadbfef', '서울'],
  ])('%s is not taken for Windows-1252', async (encoding, hex, text) => {
    const bytes = Buffer.from(`610a${hex}0a`, 'hex');
    await failure(read(bytes), 'INVALID_OPTION', /a.csv.*Set the option encoding/);
    expect(await tuples(read(bytes, { encoding }))).toEqual([[text]]);
  });

  test.each(['\x80\x80\x80\x80', 'ação ação', '«\xa0été\xa0» «\xa0là\xa0»'])('%j is Windows-1252', async (text) => {
    expect(await tuples(read(Buffer.from(`a\n${text}\n`, 'latin1')))).toEqual([[text.replaceAll('\x80', '€')]]);
  });

  test('UTF-16 by name has either byte order', async () => {
    for (const bytes of [utf16('a\né\n'), utf16('a\né\n').swap16()])
      expect(await tuples(read(bytes, { encoding: 'UTF-16' }))).toEqual([['é']]);
  });

  test('a download that was unpacked but kept its name', async () => {
    expect(await tuples(open(file('a.csv.gz', 'a\n1\n')))).toEqual([[1]]);
  });

  test('JSON is not taken for CSV when it is compressed or UTF-16', async () => {
    for (const bytes of [gzipSync('{"a":1}'), utf16('\ufeff{"a":1}')])
      expect(await session.read.detectFormat(file('export', bytes))).toBe('json');
  });

  test('ZSTD as DuckDB writes it: whole, cut off and damaged', async () => {
    const path = freshPath('a.csv.zst');
    await duckdb(`COPY (FROM range(100000) t(a)) TO '${path}' (COMPRESSION zstd)`);
    expect(await tuples((await open(path)).selectExpr('sum(a)'))).toEqual([[4_999_950_000n]]);
    await failure(read(readFileSync(path).subarray(0, -9)), 'TRUNCATED_FILE', /ZSTD file is cut off/);
    await failure(read(readFileSync(path).fill(0xff, 9, 40)), 'CORRUPT_FILE', /ZSTD data is damaged/);
  });
});

describe('layout', () => {
  test.each([
    ['a,b\n1,x;y\n2,x;y\n', ['a', 'b']],
    ['a,b;c\nx,y;z\n', ['a', 'b;c']],
    ['name;price, EUR\nx;1,5\n', ['name', 'price, EUR']],
    ['tags\na;b\nc;d\n', ['tags']],
    ['tags\na;b\nc;1\nd\ne\n', ['tags']],
    [',b,c\nx,y,z\n1,2,3\n', ['_c0', 'b', 'c']],
    ['a,,A\n1,2,3\n', ['a0', '_c1', 'A2']],
  ])('%j', async (text, names) => expect((await read(text)).columns).toEqual(names));

  test.each([
    ['Report 2024\nname,city\nA,B\n', {}, [['A', 'B']]],
    ['price\n1,5\n2,25\n', {}, [[1.5], [2.25]]],
    ['a, b\nx, "y, z"\n', {}, [['x', 'y, z']]],
    [
      'a, b\nx,"y"\nu, v\n',
      {},
      [
        ['x', 'y'],
        ['u', 'v'],
      ],
    ],
    ['a, b\nx, y\n', { ignoreLeadingWhiteSpace: false }, [['x', ' y']]],
    ['a,b\nx, y\n', {}, [['x', ' y']]],
    ['a,b\nx,\t "y,\nz" \n', { ignoreLeadingWhiteSpace: true }, [['x', 'y,\nz']]],
    ['a\tb\n"x" y\t"z\n', { quote: '' }, [['"x" y', '"z']]],
  ])('%j with %j', async (text, options, rows) => expect(await tuples(read(text, options))).toEqual(rows));

  test('padded quotes are cut alike by any number of workers, beside a file that has none', async () => {
    const rows = Array.from({ length: 60 }, (_, row) => [row, `${' '.repeat(row)}", \n${row}`]);
    const lines = rows.map(([a, b]) => `${a}, ${' '.repeat(a)}"${b.replace('"', '""')}"${' '.repeat(a)}\n`);
    const path = folder({ 1: `a, b\n${lines.join('')}`, 2: 'a,b\n60, x\n' });
    for (const parts of [1, 7]) {
      const frame = await newSession(spread(1, parts)).read.csv(path, { header: true, inferSchema: true });
      expect(await tuples(frame.orderBy('a'))).toEqual([...rows, [60, ' x']]);
    }
  });

  test('a header of numbers is pointed out', async () => {
    await read('1,x\n2,y\n');
    expect(stderr()).toMatch(/"1" as a name.*option header/);
  });

  test('a header over bad rows is no title', async () => {
    for (const text of ['a\n1,2\n3,4\n', 'a,b\nx,y,z\nu,v,1\n'])
      await failure(read(text), 'MALFORMED_RECORD', /line 2/);
  });

  test('separators at the ends of lines make no column that a schema lacks', async () => {
    expect(await tuples(read('1,2,\n', { header: false, schema: 'a INT, b INT' }))).toEqual([[1, 2]]);
  });

  test('a watched folder detects each file by itself', async () => {
    const path = folder({ 'a.csv': 'a,b\n1.5,x\n', 'b.csv': 'b;a\ny;2,5\nbad\n' });
    const options = { header: true, schema: 'a DOUBLE, b STRING', mode: 'DROPMALFORMED', settleTime: '0 seconds' };
    const [stream, out] = [await session.readStream.csv(path, options), freshPath()];
    await (await stream.writeStream.trigger({ availableNow: true }).parquet(out)).awaitTermination();
    expect((await valuesOf(session.read.parquet(out))).sort()).toEqual([1.5, 2.5]);
    expect(stderr()).toMatch(/b.csv: malformed rows dropped: 1/);
  });

  test('options override detection, and nothing is then said', async () => {
    expect((await read('a;b\n1;2\n', { sep: ',' })).columns).toEqual(['a;b']);
    expect(await tuples(read('"odd" title\r\n\r\nx,y\r\na,b\r\n1,2\r\n', { skipRows: 3 }))).toEqual([[1, 2]]);
    expect(await tuples(read('a,b\n,\n1,2\n', { skipEmptyRows: true }))).toEqual([[1, 2]]);
    const trim = { ignoreLeadingWhiteSpace: true, ignoreTrailingWhiteSpace: true };
    expect(await tuples(read('a,b,c\n x , "y",  \n', trim))).toEqual([['x', 'y', null]]);
    expect(stderr()).toBe('');
  });

  test('what is detected is said once for all files and queries', async () => {
    const frame = await open(folder({ 1: 'a;b\n1;2\n', 2: 'a;b\n1;2\n', 3: 'a;b\n1;2\n' }));
    await frame.union(frame).count();
    expect(stderr()).toMatch(/^\S+1 and 2 more: detected the separator ";" \(option sep\).\n$/);
  });
});

describe('a column that is not what it looks like', () => {
  test.each([
    [['1', '2', 'n/a'], 'STRING', /column "a".*"n\/a" is unlike.*nullValue/],
    [['kg', '1.5', '2'], 'STRING', /"kg" is unlike/],
    [[...Array(100).fill('2024-01-13'), 'Total'], 'STRING', /"Total" is unlike.*DROPMALFORMED/],
    [['1', 'a', '2'], 'STRING', /header comes again/],
    [['$1.50', '$2'], 'STRING', /"\$1.50" are not plain numbers/],
    [['1.5', '(2.5)'], 'STRING', /not plain numbers/],
    [['9007199254740993', '0.5'], 'DOUBLE', /beyond 2\^53 are rounded/],
    [['9007199254740991', '0.5'], 'DOUBLE', /^$/],
    [['x', 'y', '1'], 'STRING', /^$/],
    [['10001', '10002', '01234'], 'STRING', /^$/],
    [['+14155550123'], 'STRING', /^$/],
    [['12E345'], 'STRING', /^$/],
  ])('%#', async (values, type, said) => {
    expect((await read(column(values))).schema.toDDL()).toBe(`a ${type}, b STRING`);
    expect(stderr()).toMatch(said);
  });
});

test("a spreadsheet's count of days is no year", async () => {
  for (const type of ['DATE', 'TIMESTAMP'])
    await failure(tuples(read('a\n45304\n', { schema: `a ${type}` })), 'MALFORMED_RECORD', /"45304" is not a valid/);
  expect(await tuples(read('a\n2024\n2024-2\n', { schema: 'a DATE' }))).toEqual([['2024-01-01'], ['2024-02-01']]);
});

test('a pattern with a short year settles the other spellings of one', async () => {
  expect(await tuples(read('a\n01.02.24\n1-Feb-24\n', { dateFormat: 'd/M/yy' }))).toEqual([
    ['2024-02-01'],
    ['2024-02-01'],
  ]);
});

test('a zero after a line break does not make UTF-16', async () => {
  expect(await tuples(read('"a\n\0",\n', { header: false, inferSchema: false }))).toEqual([['a\n\0', null]]);
});

describe('values', () => {
  const time = new Date('2024-02-13T13:05:00Z');
  test.each([
    [
      ['1,234', '1,234,567'],
      [1234, 1234567],
    ],
    [
      ['1,234', '0,5'],
      [1.234, 0.5],
    ],
    [
      ['1.234', '2.345'],
      [1.234, 2.345],
    ],
    [
      ["1'234.5", '−2', ' '],
      [1234.5, -2, null],
    ],
    [['12,34,567'], [1234567]],
    [
      ['01/02/2024', '13/2/2024'],
      ['2024-02-01', '2024-02-13'],
    ],
    [
      ['01-02-2024', '2-13-2024'],
      ['2024-01-02', '2024-02-13'],
    ],
    [['2024/2/1', '1 Feb 2024', 'February 1st, 2024', '01-FEB-2024', '2024-02-01'], Array(5).fill('2024-02-01')],
    [
      ['2/13/2024 1:05 PM', '2024-02-13 13:05', 'Tue, 13 Feb 2024 14:05:00 +0100'],
      [time, time, time],
    ],
    ...[['192.168.100.200'], ['555 123 456'], ['1.2.10'], ['1.5', '1,5'], ['31/02/2024'], ['01,5']].map((texts) => [
      texts,
      texts,
    ]),
  ])('%j', async (texts, values) => expect(await valuesOf(read(column(texts)))).toEqual(values));

  test.each([
    ['01/02/2024', 'DATE', { dateFormat: 'd/M/yyyy' }, '2024-02-01'],
    ['01/02/2024', 'DATE', { dateFormat: 'MM/dd/yyyy' }, '2024-01-02'],
    ['13/02/24', 'DATE', { dateFormat: 'dd/MM/yy' }, '2024-02-13'],
    ['01.02.2024 10:00', 'TIMESTAMP', { dateFormat: 'd.M.yyyy' }, new Date('2024-02-01T10:00Z')],
    ['1,234', 'DOUBLE', { decimalMark: ',' }, 1.234],
    ['1,234', 'DOUBLE', { decimalMark: '.' }, 1234],
  ])('%s is never guessed, and an option settles it', async (text, type, options, value) => {
    const [named, schema] = [new RegExp(`column "a": .*option ${Object.keys(options)[0]}`), `a ${type}, b STRING`];
    expect(await valuesOf(read(column([text])))).toEqual([text]);
    expect(stderr()).toMatch(named);
    await failure(read(column([text]), { schema }), 'INVALID_OPTION', named);
    expect(await valuesOf(read(column([text]), options))).toEqual([value]);
    expect(await valuesOf(read(column([text]), { ...options, schema }))).toEqual([value]);
  });

  test('another column settles it', async () => {
    expect(await tuples(read('a;b;c;d\n1.234;0,5;1.2.2024;13.2.2024\n'))).toEqual([
      [1234, 0.5, '2024-02-01', '2024-02-13'],
    ]);
    expect(await tuples(read('a;b\n1.234;x\n'))).toEqual([['1.234', 'x']]);
  });

  test('a date past the first rows is not guessed either', async () => {
    const frame = read(`a\n${'1 Feb 2024\n'.repeat(300)}01/02/2024\n`, { schema: 'a DATE' });
    await failure(tuples(frame), 'MALFORMED_RECORD', /line 302.*dateFormat/);
  });

  test('nor is a number', async () => {
    const late = (value) => tuples(read(`a;b\n${'1;x\n'.repeat(300)}${value};x\n`, { schema: 'a DOUBLE, b STRING' }));
    expect((await late('0,5')).at(-1)).toEqual([0.5, 'x']);
    await failure(late('1.234'), 'MALFORMED_RECORD', /line 302.*decimalMark/);
  });

  test('sampling reads only the start, and a value that it missed is an error', async () => {
    const frame = await read(`a\n${'1\n'.repeat(400_000)}1.5\n`, { samplingRatio: 0.01 });
    await failure(frame.selectExpr('sum(a)').collect(), 'MALFORMED_RECORD', /line 400002.*"1.5" is not a valid INT/);
  });
});

describe('several files', () => {
  test('each has its own layout, and types widen', async () => {
    const path = folder({ 1: 'a,b\n1,2.5\n', 2: 'B;A;c\n0,5;3000000000;x\n' });
    expect(await tuples(open(path))).toEqual([
      [1n, 2.5, null],
      [3000000000n, 0.5, 'x'],
    ]);
  });

  test('text in one is said to make the column text', async () => {
    expect(await tuples(open(folder({ 1: 'a\n1\n', 2: 'a\nx\n' })))).toEqual([['1'], ['x']]);
    expect(stderr()).toMatch(/1, column "a": it is INT here, but STRING in \S+2\. It is read as text/);
  });

  test.each([
    ['1', '2024-01-01', /1, column "a": it is INT here, but DATE in \S+2\./],
    ['13/1/2024', '1/13/2024', /DATE with the day first here, but DATE with the month first in \S+2\./],
  ])('%s conflicts with %s', async (a, b, message) => {
    await failure(open(folder({ 1: `a\n${a}\n`, 2: `a\n${b}\n` })), 'SCHEMA_CONFLICT', message);
  });
});
