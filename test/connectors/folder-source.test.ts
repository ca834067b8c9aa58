import { appendFileSync, mkdirSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { csvFolderSource, parquetFolderSource } from '../../connectors/folder/source.js';
import { datumAt } from '../../src/compute/datum.js';
import { parseSettings } from '../../src/settings.js';
import { parseFields } from '../../src/types/ddl.js';
import { duckdb } from '../support/duckdb.js';
import { folder } from '../support/files.js';
import { refusal } from './support.js';

const settings = parseSettings(new Map());
afterEach(() => vi.useRealTimers());

/** `time` is in seconds since 1970. */
function put(root, name, contents, time = 1000) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), contents);
  utimesSync(join(root, name), time, time);
}

async function putParquet(root, name, query) {
  await duckdb(`COPY (${query}) TO '${join(root, name)}'`);
  utimesSync(join(root, name), 1000, 1000);
}

async function watch(paths, { source = csvFolderSource, schema = 'n INT', ...options } = {}) {
  const request = { format: '', paths: [paths].flat(), options, fields: schema ? parseFields(schema) : undefined };
  const table = await source.open(request, { settings, expect() {} });
  const stopping = new AbortController();
  const feed = await source.feed(table.handle, { settings, queryId: 'q', signal: stopping.signal });
  const scan = { fields: table.fields, positions: [...table.fields.keys()], predicates: [] };
  const stream = { table, feed, stopping, position: await feed.start(undefined) };
  stream.split = (from, to) => feed.split(from, to, scan, 3);
  stream.read = async (parts) => {
    expect(parts).toHaveLength(3);
    const rows = [];
    for (const part of structuredClone(parts)) {
      for await (const { partition, batch } of source.reader(scan, { settings }).read(part)) {
        expect(partition).toBe(table.label);
        for (let row = 0; row < batch.length; row++) rows.push(batch.columns.map((column) => datumAt(column, row)));
      }
    }
    return rows;
  };
  stream.next = async (maxRows = Infinity) => {
    const from = stream.position;
    stream.last = await feed.poll(from, maxRows);
    stream.position = JSON.parse(JSON.stringify(stream.last.position));
    return stream.read(await stream.split(from, stream.position));
  };
  return stream;
}

describe('taking files', () => {
  test('each is read once, oldest first, also from new subfolders and with an old date', async () => {
    const root = folder();
    const stream = await watch(root);
    expect(await stream.next()).toEqual([]);
    put(root, 'b.csv', '2\n', 1000);
    put(root, 'a.csv', '3\n4\n', 2000);
    put(root, 'a/z.csv.gz', gzipSync('1\n'), 1000);
    for (const hidden of ['_x.csv', '.x.csv', '_sluice/x.csv']) put(root, hidden, '9\n');
    expect(await stream.next()).toEqual([[1], [2], [3], [4]]);
    expect(stream.last.partitions).toEqual([{ name: basename(root), taken: 3, lag: 0 }]);
    expect(await stream.next()).toEqual([]);
    put(root, 'c.csv', '5\n', 1);
    rmSync(join(root, 'a'), { recursive: true });
    expect(await stream.next()).toEqual([[5]]);
    expect(stream.position).toEqual({
      files: [
        ['b.csv', 2, 1e6],
        ['a.csv', 4, 2e6],
        ['c.csv', 2, 1000],
      ],
    });
  });

  test('globs may match nothing at first, and may overlap', async () => {
    const root = folder();
    const stream = await watch([join(root, '*/*.csv'), join(root, '**/a.*')]);
    expect(await stream.next()).toEqual([]);
    for (const [name, text] of [
      ['x/a.csv', '1'],
      ['x/b.txt', '2'],
      ['y/a.txt', '3'],
    ])
      put(root, name, text);
    expect(await stream.next()).toEqual([[1], [3]]);
  });

  test('a file is left until it has settled, even one that is dated in the future or still empty', async () => {
    vi.useFakeTimers({ toFake: ['Date'], now: 5_000_000 });
    const root = folder();
    const stream = await watch(root);
    put(root, 'a.csv', '1', 4999.5);
    put(root, 'future.csv', '2', 9000);
    put(root, 'empty.csv', '');
    expect(await stream.next()).toEqual([]);
    expect(stream.last.partitions[0].lag).toBe(2);
    vi.setSystemTime(5_000_900);
    put(root, 'a.csv', '11', 5000.75);
    expect(await stream.next()).toEqual([]);
    vi.setSystemTime(5_001_000);
    expect(await stream.next()).toEqual([[2]]);
    vi.setSystemTime(5_001_750);
    put(root, 'empty.csv', '3');
    expect(await stream.next()).toEqual([[3], [11]]);
  });

  test('freeze waits for what is there, and takes nothing later', async () => {
    const root = folder({ 'a.csv': '1', 'b.csv': '2' });
    const stream = await watch(root, { settleTime: '100 milliseconds', maxFilesPerTrigger: 1 });
    await stream.feed.freeze();
    put(root, 'c.csv', '3');
    expect([await stream.next(), stream.last.end]).toEqual([[[1]], undefined]);
    expect([await stream.next(), stream.last.end]).toEqual([[[2]], 'frozen']);
  });

  test('stopping ends a long freeze', async () => {
    const stream = await watch(folder({ 'a.csv': '1' }), { settleTime: '1 hour' });
    const frozen = stream.feed.freeze();
    stream.stopping.abort();
    await frozen;
    expect([await stream.next(), stream.last.end]).toEqual([[], undefined]);
  });

  test('maxRows bounds an epoch, but one file is always taken', async () => {
    const root = folder();
    for (const name of 'abcd') await putParquet(root, `${name}.parquet`, 'SELECT range::INT AS n FROM range(100)');
    const stream = await watch(root, { source: parquetFolderSource });
    expect([(await stream.next(1)).length, (await stream.next(250)).length]).toEqual([100, 200]);
    expect(stream.last.partitions[0]).toMatchObject({ taken: 2, lag: 1 });
  });

  test('logged positions give the same rows to a new feed, after the folder has moved', async () => {
    const root = folder();
    put(root, 'a.csv', '1');
    const stream = await watch(root);
    await stream.next();
    const from = stream.position;
    put(root, 'b.csv', '2\n3\n');
    await stream.next();
    put(root, 'c.csv', '4');
    renameSync(root, `${root}-moved`);
    const later = await watch(`${root}-moved`);
    expect(await later.read(await later.split(from, stream.position))).toEqual([[2], [3]]);
    await refusal(() => stream.next(), 'PATH_NOT_FOUND', /watched folder does not exist/);
  });
});

describe('lost data', () => {
  const changes = [
    ['changed', (path) => appendFileSync(path, '2\n')],
    ['removed', (path) => rmSync(path)],
  ];

  test.each(changes)('a file that is %s before it is read is an error, unless that is waived', async (word, change) => {
    const root = folder();
    put(root, 'a.csv', '1\n');
    put(root, 'b.csv', '7\n');
    const stream = await watch(root);
    const { position } = await stream.feed.poll(stream.position, Infinity);
    const parts = await stream.split(stream.position, position);
    change(join(root, 'a.csv'));
    await refusal(() => stream.read(parts), 'DATA_LOSS', `a.csv: .*${word}`);
    await refusal(() => stream.split(stream.position, position), 'DATA_LOSS', `a.csv: .*${word}`);
    const lenient = await watch(root, { failOnDataLoss: false });
    expect(await lenient.read(await lenient.split(stream.position, position))).toEqual([[7]]);
    lenient.position = position;
    expect(await lenient.next()).toEqual([]);
  });

  test('a file that grows after it was read is an error', async () => {
    const root = folder();
    put(root, 'a.csv', '1\n');
    const stream = await watch(root);
    await stream.next();
    appendFileSync(join(root, 'a.csv'), '2\n');
    await refusal(() => stream.next(), 'DATA_LOSS', /a\.csv: the file has changed/);
  });
});

describe('schemas', () => {
  test('the first files give the schema, and later ones are matched by name', async () => {
    const root = folder();
    await refusal(() => watch(root, { schema: null }), 'INVALID_SCHEMA', /Give a schema/);
    put(root, 'a.csv', 'x,y\n1,2\n');
    const stream = await watch(root, { schema: null, header: true });
    put(root, 'b.csv', 'Y,x\n4,3\n');
    put(root, 'c.csv', 'y\n5\n');
    expect(await stream.next()).toEqual([
      ['1', '2'],
      ['3', '4'],
      [null, '5'],
    ]);
    put(root, 'd.csv', 'x,y,z\n1,2,3\n');
    await refusal(() => stream.next(), 'SCHEMA_CONFLICT', /d\.csv: the column "z"/);
    rmSync(join(root, 'd.csv'));
    expect(await stream.next()).toEqual([]);
  });

  test.each([
    [{ header: true }, 'm\n1\n', 'SCHEMA_CONFLICT', /no column "n", but has "m"/],
    [{ header: true, schema: 'n INT, m INT NOT NULL' }, 'n\n1\n', 'SCHEMA_CONFLICT', /"m", which is NOT NULL/],
    [{}, '1,2\n', 'SCHEMA_CONFLICT', /has 2 columns, but the schema has 1/],
    [{}, '1\nx\n', 'MALFORMED_RECORD', /a\.csv, line 2/],
    [{ settleTme: 1 }, '1', 'INVALID_OPTION', /Did you mean "settleTime"/],
  ])('%j refuses %j', async (options, text, code, message) => {
    const root = folder();
    put(root, 'a.csv', text);
    await refusal(async () => (await watch(root, options)).next(), code, message);
  });

  test('Parquet files widen to the schema, which may pick columns', async () => {
    const root = folder();
    await putParquet(root, 'a.parquet', "SELECT 1::BIGINT AS n, {'a': 2} AS w");
    const inferred = await watch(root, { source: parquetFolderSource, schema: null });
    await putParquet(root, 'b.parquet', 'SELECT 3::INT AS N');
    expect(await inferred.next()).toEqual([
      [1, [2]],
      [3, null],
    ]);
    expect(await (await watch(root, { source: parquetFolderSource, schema: 'n DOUBLE' })).next()).toEqual([[1], [3]]);
    await putParquet(root, 'c.parquet', "SELECT 'x' AS n");
    await refusal(() => inferred.next(), 'SCHEMA_CONFLICT', /c\.parquet, column "n": it is STRING/);
  });
});
