import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isFloating, partType, typeName } from '../../src/types/data-type.js';
import { readData, tables, writeData } from '../connectors/parquet-support.js';
import { duckdb } from '../support/duckdb.js';
import { dataPath, folder, freshPath, hasData, partFiles } from '../support/files.js';
import { inPython } from '../support/python.js';

const MUTATIONS = Number(process.env.SLUICE_RUNS ?? 600);

const parquetData = (action, ...args) => inPython('parquet_data.py', [action, ...args], { spark: action === 'spark' });

function spelt(datum, type) {
  if (datum === null || typeof datum === 'boolean') return datum;
  if (Array.isArray(datum)) return datum.map((part, index) => spelt(part, partType(type, index)));
  if (datum instanceof Uint8Array) return Buffer.from(datum).toString('hex');
  if (!isFloating(type) || Number.isNaN(datum)) return String(datum);
  return Buffer.from(Float64Array.of(datum).buffer).reverse().toString('hex');
}

const described = ({ fields, rows }) => ({
  names: fields.map(({ name }) => name),
  rows: rows.map((row) => spelt(row, { kind: 'struct', fields })),
});

const filesIn = (path) =>
  readdirSync(path)
    .filter((name) => name.endsWith('.parquet'))
    .map((name) => join(path, name));

async function expectAsPyArrow(paths) {
  const expected = await parquetData('read', ...paths);
  for (const [index, path] of paths.entries()) {
    const actual = described(await readData(path, 61));
    // PyArrow overflows on the year 290000. This is the value that the file's authors give.
    if (basename(path) === 'int96_from_spark.parquet') expected[index].rows[5] = ['9089380393200000000'];
    // Comparing the text first is many times faster.
    if (JSON.stringify(actual) !== JSON.stringify(expected[index]))
      expect.soft(actual, basename(path)).toEqual(expected[index]);
  }
}

async function writtenByPyArrow(rows) {
  const path = folder();
  await parquetData('write', path, String(rows));
  return filesIn(path);
}

test.runIf(hasData)('every file of parquet-testing has the values that PyArrow gives', async () => {
  const paths = filesIn(dataPath('formats/parquet-testing/data'));
  expect(paths).toHaveLength(58);
  await expectAsPyArrow(paths);
});

test('every type that PyArrow writes is read, in each encoding and page version', async () => {
  await expectAsPyArrow(await writtenByPyArrow(500));
});

const written = (count, columns) =>
  Promise.all(
    fc
      .sample(
        tables(columns).filter(({ batches }) => batches.length > 0),
        count,
      )
      .map(async ({ fields, batches }, index) => ({
        fields,
        rows: batches.flat(),
        path: await writeData(fields, batches, { compression: ['lz4_raw', 'zstd', 'brotli'][index % 3] }),
      })),
  );

test('PyArrow reads nested columns of every type', async () => {
  const samples = await written(20, 7);
  expect(await parquetData('read', ...samples.map(({ path }) => partFiles(path)[0]))).toEqual(samples.map(described));
});

test('nested columns of every type come back the same through DuckDB', async () => {
  for (const { path, rows } of await written(20, 7)) {
    const copy = freshPath('a.parquet');
    await duckdb(`COPY (FROM '${path}/*.parquet') TO '${copy}'`);
    expect((await readData(copy)).rows).toEqual(rows);
  }
});

test('nested columns of every type, and intervals, come back the same through Spark', async () => {
  const [{ path, fields, rows }] = await written(1, 30);
  await parquetData('spark', path);
  for (const form of ['standard', 'legacy']) {
    const back = await readData(`${path}-${form}`);
    expect(back.fields.map(({ type }) => typeName(type))).toEqual(fields.map(({ type }) => typeName(type)));
    expect(back.rows).toEqual(rows);
  }
});

test('a file with changed bytes gives rows, or a typed error that names it', async () => {
  const corpus = [
    ...(await writtenByPyArrow(12)),
    ...(hasData ? filesIn(dataPath('formats/parquet-testing/data')) : []),
  ]
    .map((path) => readFileSync(path))
    .filter(({ length }) => length < 30_000);
  // Besides single bytes, integers that are as large as Thrift's can be.
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 2 }),
    fc.constantFrom([0], [0xff], [0xfe, 0xff, 0xff, 0xff, 0x0f], [0xfe, 0xff, 0xff, 0x7f], [0xff, 0xff, 0xff, 0x7f]),
  );
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), patch), { minLength: 1, maxLength: 3 });
  const path = freshPath('a.parquet');
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.nat(corpus.length - 1)), changes, async (index, patches) => {
      const bytes = Buffer.from(corpus[index]);
      for (const [at, values] of patches) bytes.set(values, at % (bytes.length - values.length));
      writeFileSync(path, bytes);
      await readData(path).catch((error) => {
        expect(error).toMatchObject({ name: 'SluiceError', place: { file: path } });
        expect(error.code).not.toBe('INTERNAL_ERROR');
      });
    }),
    { numRuns: MUTATIONS },
  );
});
