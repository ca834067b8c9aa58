// The encodings and statistics of written pages, with DuckDB as the judge.
import fc from 'fast-check';
import parquetjs from 'parquetjs-lite';
import { expect, test } from 'vitest';
import { OutputFile } from '../../connectors/files/output-file.js';
import { parquetFormat } from '../../connectors/parquet/sink.js';
import { copyBits, getBit } from '../../src/compute/bitmap.js';
import { parseSettings } from '../../src/settings.js';
import { parseFields } from '../../src/types/ddl.js';
import { duckdb, duckdbValue } from '../support/duckdb.js';
import { freshPath, partFiles } from '../support/files.js';
import { PLAIN_DATA, readData, writeData } from './parquet-support.js';
import { batchOf } from './support.js';

const written = async (...args) => partFiles(await writeData(...args))[0];
const rowsOf = (length, rowAt) => Array.from({ length }, (_, row) => rowAt(row));
const inBatches = (rows, size) => rowsOf(Math.ceil(rows.length / size), (at) => rows.slice(at * size, (at + 1) * size));
const haveDictionaries = async (path) =>
  (await duckdb(`SELECT 'RLE_DICTIONARY' IN encodings FROM parquet_metadata('${path}')`)).flat();
const digestOf = (path) => duckdbValue(`SELECT sum(hash(t)) FROM read_parquet('${path}', file_row_number = true) t`);

/** Whether the statistics of a file with one row group are those of its values. */
async function expectExactStatistics(path, names) {
  const checks = names.map((name) => {
    const stated = (field) => `(SELECT stats_${field} FROM stated WHERE path_in_schema = '${name}')`;
    const bound = (side) =>
      `cast_to_type(${stated(`${side}_value`)}, min(${name})) IS NOT DISTINCT FROM ${side}(${name})`;
    return `${bound('min')} AND ${bound('max')} AND ${stated('null_count')} = count(*) - count(${name})`;
  });
  const query = `WITH stated AS MATERIALIZED (FROM parquet_metadata('${path}')) SELECT ${checks.join()} FROM '${path}'`;
  expect(await duckdb(query)).toEqual([names.map(() => true)]);
}

/** Runs of a few values and nulls. */
const repetitive = (data) =>
  fc
    .tuple(
      fc.array(fc.option(data), { minLength: 1, maxLength: 20 }),
      fc.array(fc.tuple(fc.nat(), fc.constantFrom(1, 1, 2, 9, 50)), { minLength: 30, maxLength: 40 }),
    )
    .map(([pool, runs]) => runs.flatMap(([pick, length]) => Array(length).fill(pool[pick % pool.length])));

test('repeated values of every type read back the same, with or without dictionaries', async () => {
  const types = { ...PLAIN_DATA, float: fc.float({ noNaN: true }), double: fc.double({ noNaN: true }) };
  const names = Object.keys(types).map((_, index) => `c${index}`);
  const schema = Object.keys(types)
    .map((type, index) => `${names[index]} ${type}`)
    .join();
  const bounded = names.filter((_, index) => !/date|time/.test(Object.keys(types)[index]));
  const table = fc.tuple(...Object.values(types).map(repetitive));
  await fc.assert(
    fc.asyncProperty(table, fc.integer({ min: 20, max: 300 }), async (columns, batchRows) => {
      const rows = rowsOf(300, (row) => columns.map((column) => column[row % column.length]));
      const batches = inBatches(rows, batchRows);
      const [coded, plain] = [await written(schema, batches), await written(schema, batches, { dictionary: false })];
      for (const path of [coded, plain]) {
        expect((await readData(path)).rows).toEqual(rows);
        await expectExactStatistics(path, bounded);
      }
      expect(await digestOf(coded)).toBe(await digestOf(plain));
      expect(await haveDictionaries(coded)).toContain(true);
      expect(await haveDictionaries(plain)).not.toContain(true);
    }),
    { numRuns: 3 },
  );
});

test('a dictionary grows from page to page, until values stop repeating', async () => {
  const rows = rowsOf(50_000, (row) => {
    const key = row < 35_000 ? (row * 7919) % (1 + (row >> 3)) : -row;
    return row % 101 === 0 ? [null, null, null, row] : [key, key / 8 + 1, `k${key}`, row];
  });
  const [schema, batches] = ['n INT, x DOUBLE, s STRING, id INT', inBatches(rows, 4099)];
  const path = await written(schema, batches);
  expect(await haveDictionaries(path)).toEqual([true, true, true, false]);
  expect(await digestOf(path)).toBe(await digestOf(await written(schema, batches, { dictionary: false })));
  await expectExactStatistics(path, ['n', 'x', 's', 'id']);
});

test('strings that would make a dictionary of over a mebibyte are written plain', async () => {
  const rows = rowsOf(100, (row) => [String(row % 10).repeat(110_000)]);
  const path = await written('s STRING', [rows]);
  expect(await haveDictionaries(path)).toEqual([false]);
  expect(await duckdb(`SELECT count(DISTINCT s), min(length(s)) FROM '${path}'`)).toEqual([[10n, 110_000n]]);
});

test.each([3, 300])('in %i rows, a NaN leaves no bounds and a zero has both signs', async (length) => {
  const path = await written('a DOUBLE, b FLOAT, c DOUBLE', [
    rowsOf(length, (row) => [row === 1 ? NaN : 1, row === 0 ? NaN : 1, 0]),
  ]);
  expect(await duckdb(`SELECT stats_min_value, stats_max_value FROM parquet_metadata('${path}')`)).toEqual([
    [null, null],
    [null, null],
    ['-0.0', '0.0'],
  ]);
});

test('parquetjs-lite reads repeated values that were written without a dictionary', async () => {
  const path = await written('n INT', [rowsOf(100, () => [7])], { 'parquet.enable.dictionary': 'false' });
  const reader = await parquetjs.ParquetReader.openFile(path);
  expect(await reader.getCursor().next()).toEqual({ n: 7 });
  await reader.close();
});

test('a file gets smaller row groups while many others are open', async () => {
  const [path, fields] = [freshPath('a.parquet'), parseFields('s STRING')];
  const files = rowsOf(64, () => new OutputFile(path));
  files.forEach((file) => file.shareOf(0));
  const config = parquetFormat.configure({ compression: 'none', dictionary: false }, fields);
  const encoder = await parquetFormat.encoder(files[0], fields, config, parseSettings(new Map()));
  const batch = batchOf(fields, [['x'.repeat(1 << 20)]]);
  for (let row = 0; row < 8; row++) {
    if (row === 4) files.slice(1).forEach((file) => file.close());
    encoder.write(batch);
  }
  encoder.finish();
  files[0].finish();
  expect((await duckdb(`SELECT row_group_num_rows FROM parquet_metadata('${path}')`)).flat()).toEqual([2n, 2n, 4n]);
});

test('bits are copied between any two positions', () => {
  const sizes = fc.tuple(fc.nat(20), fc.nat(20), fc.nat(60));
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 10, maxLength: 10 }), sizes, (source, [from, to, count]) => {
      const target = new Uint8Array(10);
      copyBits(source, from, target, to, count);
      const expected = rowsOf(80, (bit) => (bit >= to && bit < to + count ? getBit(source, from + bit - to) : 0));
      expect(rowsOf(80, (bit) => getBit(target, bit))).toEqual(expected);
    }),
  );
});
