import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { dataPath, file, folder, freshPath, hasData, partFiles } from '../support/files.js';
import { configure, failure, newSession, spread, tuples } from '../support/sessions.js';
import { captureStderr } from '../support/stderr.js';
import { rowsOf, schemaOf, TYPES } from '../support/values.js';

const session = newSession();
captureStderr();
const read = (text, options = {}, name = 'a.csv') => session.read.csv(file(name, text), { header: true, ...options });
const quote = (text) => `"${text.replaceAll('"', '""')}"`;

describe('reading', () => {
  test.each([
    ['LF', 'a,b\n1,x\n2,y\n'],
    ['CRLF', 'a,b\r\n1,x\r\n2,y\r\n'],
    ['CR', 'a,b\r1,x\r2,y\r'],
    ['no final line break', 'a,b\n1,x\n2,y'],
    ['blank lines', '\na,b\n\n1,x\n\n\n2,y\n\n'],
    ['a byte-order mark', '\ufeffa,b\n1,x\n2,y\n'],
    ['quotes', '"a","b"\n"1","x"\n2,"y"'],
    ['empty fields past the header', 'a,b\n1,x,,\n2,y,\n'],
    ['gzip under any name', gzipSync('a,b\n1,x\n2,y\n')],
    ['gzip in two members', Buffer.concat([gzipSync('a,b\n1,'), gzipSync('x\n2,y\n')])],
  ])('%s', async (_, text) => {
    expect(await (await read(text, { inferSchema: true })).collect()).toEqual([
      { a: 1, b: 'x' },
      { a: 2, b: 'y' },
    ]);
  });

  test('an empty field is null, but an empty string in quotes and NA are text', async () => {
    expect(await tuples(read('a,b,c\n,"",NA\n'))).toEqual([[null, '', 'NA']]);
    expect(await tuples(read('a,b,c\n,"NA",NA\n', { nullValue: 'NA' }))).toEqual([[null, 'NA', null]]);
  });

  test('the separator, the quote and the escape can be set', async () => {
    const frame = await read("'it\\'s';b;c\"d\n", { header: false, sep: ';', quote: "'", escape: '\\' });
    expect(await frame.collect()).toEqual([{ _c0: "it's", _c1: 'b', _c2: 'c"d' }]);
  });

  test('files are matched by column name, and a schema by the header', async () => {
    const path = folder({ 'a.csv': 'x,y\n1,2\n', 'b.csv': 'Y,z,x\n4,5,3\n' });
    expect(await tuples(session.read.csv(path, { header: true }))).toEqual([
      ['1', '2', null],
      ['3', '4', '5'],
    ]);
    expect(await tuples(session.read.csv(path, { header: true, schema: 'y INT, x INT' }))).toEqual([
      [2, 1],
      [4, 3],
    ]);
  });

  test.each([
    ['1\n-2', 'INT'],
    ['1\n3000000000', 'BIGINT'],
    ['1\n.79', 'DOUBLE'],
    ['99999999999999999999', 'DECIMAL(38,0)'],
    ['true\nFALSE', 'BOOLEAN'],
    ['2020-01-01', 'DATE'],
    ['2020-01-01\n2020-01-01 10:00:00', 'TIMESTAMP'],
    ['007\n1', 'STRING'],
    ['1\ntrue', 'STRING'],
    [`${'1\n'.repeat(400_000)}1.5`, 'DOUBLE'],
  ])('inference, case %#', async (values, type) => {
    expect((await read(`a\n${values}\n`, { inferSchema: true })).schema.toDDL()).toBe(`a ${type}`);
  });

  test.runIf(hasData)('the files of csv-spectrum give their JSON', async () => {
    for (const name of readdirSync(dataPath('formats/csv-spectrum/csvs'))) {
      const text = readFileSync(dataPath(`formats/csv-spectrum/csvs/${name}`), 'utf8');
      // Git may have changed the line ends of the files whose point they are.
      const frame = await read(name.includes('crlf') ? text.replace(/\r?\n/g, '\r\n') : text);
      const expected = readFileSync(dataPath(`formats/csv-spectrum/json/${name.replace('.csv', '.json')}`), 'utf8');
      expect(await frame.collect(), name).toEqual(JSON.parse(expected));
    }
  });
});

describe('splitting a file', () => {
  const splitting = newSession();

  test('gives every row once, wherever the cuts fall among quotes and line breaks', async () => {
    const text = fc.string({
      unit: fc.constantFrom('a', ',', '"', '\n', '\r\n', 'é', '","', '1,2\n'),
      minLength: 1,
      size: 'small',
    });
    const rows = fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 30, size: 'max' });
    await fc.assert(
      fc.asyncProperty(rows, fc.integer({ min: 1, max: 12 }), async (expected, parts) => {
        const lines = expected.map((row) => row.map((field) => (/[",\n]/.test(field) ? quote(field) : field)).join());
        const frame = configure(splitting, spread(1, parts)).read.csv(file('a.csv', lines.join('\n')));
        expect(await tuples(frame)).toEqual(expected);
      }),
      { numRuns: 200 },
    );
  });

  test('works across workers and chunks, with a field that looks like a whole CSV file', async () => {
    const expected = Array.from({ length: 30_000 }, (_, id) => [
      id,
      id % 9000 === 1 ? '1,x\n'.repeat(200_000) : `n\n${id}`,
    ]);
    const path = file('a.csv', expected.map(([id, note]) => `${id},${quote(note)}\n`).join(''));
    const frame = configure(splitting, spread(2, 7)).read.csv(path, { schema: 'id INT, note STRING' });
    expect(JSON.stringify(await tuples(frame)) === JSON.stringify(expected)).toBe(true);
  });

  test('an error far into a later part names its line in the file', async () => {
    const path = file('a.csv', `a,b\r\n${'1,"x\r\ny"\r\n'.repeat(100_000)}oops,z\r\n`);
    const frame = await configure(splitting, spread(2, 3)).read.csv(path, { header: true, schema: 'a INT, b STRING' });
    const { place } = await failure(frame.collect(), 'MALFORMED_RECORD', /"oops" is not a valid INT/);
    expect(place).toEqual({ file: path, line: 200_002, column: 'a' });
  });
});

describe('bad input', () => {
  const gzipped = gzipSync(`a,b\n${'1,2\n'.repeat(1000)}`);
  test.each([
    ['a,b\n1,2\n3\n4,5\n', 'MALFORMED_RECORD', /line 3: expected 2 fields, but found 1/],
    ['a,b\n1,2,3\n', 'MALFORMED_RECORD', /line 2: expected 2 fields, but found 3/],
    ['a,b\n1,2\n3', 'TRUNCATED_FILE', /line 3: the file is cut off/],
    ['a,b\n1,"2\n3,4\n', 'MALFORMED_RECORD', /line 2: a quote is opened and never closed/],
    ['a,b\n1,"2"x\n', 'MALFORMED_RECORD', /line 2: text follows a closing quote/],
    ['a,b\n1,2\n3,"x', 'TRUNCATED_FILE', /line 3: a quote is opened .* cut off/],
    [
      Buffer.from('\xef\xbb\xbfa,b\n1,caf\xe9\n', 'latin1'),
      'MALFORMED_RECORD',
      /line 2, column "b": the text is not valid UTF-8/,
    ],
    [Buffer.from('\ufeffa,b\n1,2', 'utf16le').subarray(0, -1), 'TRUNCATED_FILE', /cut off inside a character/],
    [Buffer.from('fffe000061000000', 'hex'), 'UNSUPPORTED_FEATURE', /UTF-32/],
    [Buffer.from('PK\x03\x04'), 'UNSUPPORTED_FEATURE', /spreadsheet/],
    [gzipped.subarray(0, -9), 'TRUNCATED_FILE', /gzip file is cut off/],
    [Buffer.from(gzipped).fill(0, gzipped.length - 8, gzipped.length - 4), 'CORRUPT_FILE', /gzip data is damaged/],
    ['', 'INVALID_SCHEMA', /the file is empty/],
  ])('case %#', async (text, code, message) => {
    await failure(() => tuples(read(text)), code, message);
  });

  test('a file with no header among files that have one', async () => {
    const path = folder({ '1.csv': 'a,b\n1,2\n', '2.csv': '3,4\n5,6\n' });
    await failure(session.read.csv(path, { header: true, schema: 'a INT, b INT' }), 'SCHEMA_CONFLICT', /2.csv, line 1/);
  });

  test('a file that changes after its frame is made', async () => {
    const path = file('a.csv', '1\n22\n');
    const frame = await session.read.csv(path);
    writeFileSync(path, '1\n22333\n');
    await failure(frame.collect(), 'FILE_CHANGED');
  });

  test('a number that would be read back as null', async () => {
    await failure(
      session.createDataFrame([[1, -1]], 'a INT, b INT').write.csv(freshPath(), { nullValue: '-1' }),
      'INVALID_OPTION',
      /"b"/,
    );
  });

  test('options and schemas that do not fit', async () => {
    await failure(read('a\n', { heder: true }), 'INVALID_OPTION', /Did you mean "header"/);
    await failure(read('a\n', { sep: '::' }), 'INVALID_OPTION', /one ASCII character/);
    await failure(read('total,b\n', { schema: 'b INT, totl INT' }), 'UNRESOLVED_COLUMN', /Did you mean "total"/);
    await failure(tuples(read('a,b\n,1\n', { schema: 'a INT NOT NULL' })), 'MALFORMED_RECORD', /INT NOT NULL/);
  });
});

describe('writing', () => {
  const types = TYPES.filter((type) => type !== 'binary');

  test('every type reads back the same, in any time zone', async () => {
    const own = newSession({ 'spark.sql.session.timeZone': 'America/New_York', 'sluice.batchRows': 7 });
    await fc.assert(
      fc.asyncProperty(rowsOf(types), fc.constantFrom('none', 'gzip', 'zstd'), async (rows, compression) => {
        const [path, schema] = [freshPath(), schemaOf(types)];
        await own.createDataFrame(rows, schema).write.csv(path, { header: true, compression });
        expect(await tuples(own.read.csv(path, { header: true, schema }))).toEqual(rows);
      }),
      { numRuns: 25 },
    );
  });

  test('no text leads a reader to detect another layout', async () => {
    const unit = fc.constantFrom(...'a1,;|\t "\n\0\ufeffé', 'sep=', '`${x}`', '../', '__proto__');
    const text = fc.string({ unit, maxLength: 4 });
    const name = text.filter((name) => name !== '' && !name.includes('\0'));
    const tables = fc.uniqueArray(name, { minLength: 1, maxLength: 3 }).chain((names) => {
      const row = fc.tuple(...names.map(() => (names.length > 1 ? fc.option(text) : text)));
      return fc.tuple(fc.constant(names), fc.array(row, { minLength: 1, maxLength: 4 }));
    });
    await fc.assert(
      fc.asyncProperty(tables, fc.boolean(), async ([names, rows], header) => {
        const [path, schema] = [freshPath(), names.map((_, index) => `c${index} STRING`).join()];
        await session
          .createDataFrame(rows, schema)
          .toDF(...names)
          .write.csv(path, { header });
        const frame = await session.read.csv(path, { header });
        if (header) expect(frame.columns).toEqual(names);
        expect(await tuples(frame.toDF(...names.map((_, index) => `c${index}`)))).toEqual(rows);
      }),
      { numRuns: Number(process.env.SLUICE_RUNS ?? 40) },
    );
  });

  test('escapeFormulas guards text and names, but not numbers', async () => {
    const path = freshPath();
    const rows = ['=1+1', ' +a', '-a', '@a', '\ta', 'a=b'].map((text) => [text, -1]);
    await session.createDataFrame(rows, '`=a` STRING, b INT').write.csv(path, { header: true, escapeFormulas: true });
    expect(readFileSync(partFiles(path)[0], 'utf8')).toBe(
      `'=a,b\n'=1+1,-1\n' +a,-1\n'-a,-1\n'@a,-1\n"'\ta",-1\na=b,-1\n`,
    );
  });

  test('dates and timestamps follow their patterns', async () => {
    const [path, schema] = [freshPath(), 'd DATE, t TIMESTAMP'];
    const options = { dateFormat: 'dd.MM.yyyy', timestampFormat: 'M/d/yy h:mm a' };
    const rows = [['2024-02-01', new Date('2024-02-01T13:05Z')]];
    await session.createDataFrame(rows, schema).write.csv(path, options);
    expect(readFileSync(partFiles(path)[0], 'utf8')).toBe('01.02.2024,2/1/24 1:05 PM\n');
    expect(await tuples(session.read.csv(path, { ...options, schema }))).toEqual(rows);
  });

  test('DuckDB reads its ZSTD', async () => {
    const path = freshPath();
    await session.range(300_000).write.csv(path, { header: true, compression: 'zstd' });
    expect(await duckdb(`SELECT sum(id)::DOUBLE FROM '${path}/*.csv.zst'`)).toEqual([[(300_000 * 299_999) / 2]]);
  });

  test('DuckDB reads it', async () => {
    const rows = [
      [1, 'a,"b"\nc', 0.1, new Date('2020-01-01T10:00:00.123Z')],
      [null, '', 1e21, null],
    ];
    const path = freshPath();
    await session
      .createDataFrame(rows, 'id INT, `the note` STRING, x DOUBLE, t TIMESTAMP')
      .write.csv(path, { header: true });
    const source = `read_csv('${join(path, '*.csv')}', allow_quoted_nulls = false)`;
    expect(await duckdb(`SELECT id::INT, "the note", x, t FROM ${source}`)).toEqual(rows);
    expect(readFileSync(partFiles(path)[0], 'utf8')).toMatch(/^id,the note,x,t\n/);
  });
});
