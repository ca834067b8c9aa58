import { readdirSync, readFileSync } from 'node:fs';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { SluiceError } from 'sluice';
import { describe, expect, test } from 'vitest';
import { loadCodec } from '../../connectors/codecs.js';
import { dataPath, file, freshPath, hasData } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { captureStderr } from '../support/stderr.js';

const session = newSession();
const stderr = captureStderr();
const read = (text, options = {}, own = session) => own.read.csv(file('a.csv', text), { header: true, ...options });
const schema = 'a INT, b STRING';
const dirty = 'a,b\n1,x\noops,"y""z"\n3\n4,x,extra\n5,"x"y\n6,"open\n7,"x"\n8,"cut';

describe('modes', () => {
  test('PERMISSIVE keeps what it can, and the text of each bad row', async () => {
    expect(await tuples(read(dirty, { schema, mode: 'PERMISSIVE', columnNameOfCorruptRecord: 'bad' }))).toEqual([
      [1, 'x', null],
      [null, 'y"z', 'oops,"y""z"'],
      [3, null, '3'],
      [4, 'x', '4,x,extra'],
      [null, null, '5,"x"y'],
      [null, null, '6,"open'],
      [7, 'x', null],
      [null, null, '8,"cut'],
    ]);
    expect(stderr()).toMatch(/^Warning: 6 malformed rows were kept with nulls. For example, \S+, line \d/);
  });

  test("a schema's _corrupt_record may be anywhere, and may not hide a column", async () => {
    const options = { mode: 'PERMISSIVE', schema: 'b STRING, _corrupt_record STRING, a INT' };
    expect(await tuples(read('a,b\nx,y\n', options))).toEqual([['y', 'x,y', null]]);
    await failure(read(dirty, { mode: 'PERMISSIVE', columnNameOfCorruptRecord: 'A' }), 'SCHEMA_CONFLICT');
    await failure(read(dirty, { columnNameOfCorruptRecord: 'bad' }), 'INVALID_OPTION');
  });

  test('DROPMALFORMED drops the same rows whatever columns are used', async () => {
    const frame = await read(dirty, { schema, mode: 'DROPMALFORMED' });
    expect(await tuples(frame.select('a'))).toEqual([[1], [7]]);
    expect(await frame.count()).toBe(2);
  });

  test('workers count every row once', async () => {
    const own = newSession(spread(2, 5));
    const frame = await read(`a,b\n${'1,x\n2,"x"y\nz,x\n'.repeat(2000)}`, { schema, mode: 'DROPMALFORMED' }, own);
    let last;
    own.onProgress((progress) => (last = progress));
    expect(await frame.write.parquet(freshPath())).toEqual({ rowsRead: 2000, rowsWritten: 2000, malformedRows: 4000 });
    expect(last).toMatchObject({ done: true, malformedRows: 4000 });
    expect(stderr()).toMatch(/^Warning: 4,000 malformed rows were dropped[^\n]*\n$/);
  });
});

test('limits', async () => {
  await failure(read(`${','.repeat(30_000)}a\n`), 'LIMIT_EXCEEDED', /30001 fields.*maxColumns/);
  await failure(tuples(read(`a\n"${'x'.repeat(21 << 20)}`)), 'LIMIT_EXCEEDED', /line 2: the row is longer than 16 MiB/);
});

test('a mutated file gives a result or a typed error', async () => {
  const texts = [dirty, 'Title\n\na;b;c\r\n1.234,5;13.01.2024 10:00;"é\n"\r\n2;1 Feb 2024;x\r\n'];
  const zstd = await loadCodec('zstd');
  const seeds = texts.flatMap((text) => [
    Buffer.from(text),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    gzipSync(text),
    zstd.compress(Buffer.from(text)),
  ]);
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\r.\\0 ')));
  const edits = fc.array(fc.tuple(fc.nat(999), fc.nat(3), fc.array(byte, { maxLength: 2 })), { maxLength: 5 });
  const options = fc.record(
    {
      header: fc.boolean(),
      inferSchema: fc.boolean(),
      mode: fc.constantFrom('PERMISSIVE', 'DROPMALFORMED'),
      schema: fc.constantFrom(schema, 'a DOUBLE, b TIMESTAMP, c STRING'),
      escape: fc.constant('\\'),
      skipRows: fc.nat(3),
    },
    { requiredKeys: [] },
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...seeds), edits, options, async (seed, changes, chosen) => {
      const bytes = [...seed];
      for (const [at, removed, added] of changes) bytes.splice(at % (bytes.length + 1), removed, ...added);
      const error = await tuples(read(Buffer.from(bytes), chosen)).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (error && (!(error instanceof SluiceError) || error.code === 'INTERNAL_ERROR')) throw error;
    }),
    { numRuns: Number(process.env.SLUICE_RUNS ?? 200) },
  );
});

describe.runIf(hasData)('the taxi files', () => {
  const filesIn = (name) => (hasData ? readdirSync(dataPath(name)).map((own) => dataPath(`${name}/${own}`)) : []);

  /** None of them has quotes. */
  async function checkAgainstSplitting(path, isCut) {
    const stored = readFileSync(path);
    const text = path.endsWith('.gz') ? gunzipSync(stored, { finishFlush: constants.Z_SYNC_FLUSH }) : stored;
    const [header, ...lines] = text
      .toString()
      .split(/[\r\n]+/)
      .slice(0, isCut ? -1 : undefined)
      .filter(Boolean);
    const frame = await session.read.csv(path, {
      header: true,
      inferSchema: true,
      mode: isCut ? 'DROPMALFORMED' : 'FAILFAST',
    });
    expect(frame.columns).toEqual(header.split(',').map((name) => name.trim()));
    const valueOf = (field) =>
      field === ''
        ? null
        : /^\d{4}-/.test(field)
          ? new Date(`${field}Z`)
          : /^-?[\d.]+$/.test(field)
            ? Number(field)
            : field;
    const rowsOf = (some) => some.map((line) => line.split(',').slice(0, frame.columns.length).map(valueOf));
    expect(await frame.count()).toBe(lines.length);
    expect(await tuples(frame.limit(300))).toEqual(rowsOf(lines.slice(0, 300)));
    expect(await tuples(frame.offset(lines.length - 1))).toEqual(rowsOf(lines.slice(-1)));
  }

  test.each(filesIn('taxi/samples'))('%s', (path) => checkAgainstSplitting(path, false));

  test.each(filesIn('taxi/cut-off'))('%s', async (path) => {
    await failure(session.read.csv(path, { header: true, inferSchema: true }), 'TRUNCATED_FILE', /is cut off/);
    await checkAgainstSplitting(path, true);
    expect(stderr()).toMatch(/1 malformed row was dropped.*is cut off/);
  });
});
