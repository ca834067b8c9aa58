import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { SluiceError } from 'sluice';
import { beforeAll, expect, test } from 'vitest';
import { file, folder, freshPath, partFiles } from '../support/files.js';
import { mutationsOf, runs } from '../support/mutations.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { PYTHON } from '../support/python.js';

const session = newSession();
const split = newSession({ ...spread(2, 3), 'sluice.batchRows': 3 });
const root = folder();
const SAMPLES = ['file', 'stream'].flatMap((layout) => ['None', 'lz4', 'zstd'].map((codec) => `${layout}-${codec}`));

async function pyarrow(...args) {
  return (await promisify(execFile)(PYTHON, ['test/integration/arrow_files.py', ...args])).stdout;
}

beforeAll(() => pyarrow('write', root), 600_000);

test.each([...SAMPLES, 'stream-legacy'])("PyArrow's %s has the values of its Parquet twin", async (name) => {
  const expected = await session.read.parquet(`${root}/expected.parquet`);
  for (const from of [session, split]) {
    const frame = await from.read.arrow(`${root}/${name}`);
    expect(frame.schema.toDDL()).toBe(expected.schema.toDDL());
    expect(await frame.collect()).toEqual(await expected.collect());
  }
});

test('dictionaries grow and are replaced', async () => {
  expect((await tuples(split.read.arrow(`${root}/deltas`))).join('')).toBe('ababcz');
});

test('what Sluice cannot hold is refused by name, and can be left out', async () => {
  const read = (schema) => tuples(session.read.arrow(`${root}/odd`, { schema }));
  await failure(read(), 'UNSUPPORTED_FEATURE', /column "runs": .*run-end encoded/);
  await failure(read('nanos TIMESTAMP_NTZ'), 'CAST_OVERFLOW', /column "nanos": -1 nanoseconds.*'truncate'/);
  expect(await read('n BIGINT')).toEqual([[5n]]);
});

test('a column that cannot be read fails only the queries that read it', async () => {
  const frame = await session.read.arrow(`${root}/odd`);
  expect(await tuples(frame.select('n'))).toEqual([[5n]]);
  await failure(frame.select('twin').collect(), 'AMBIGUOUS_REFERENCE', /Give a schema/);
  expect(await tuples(session.read.arrow(`${root}/odd`, { schema: 'TWIN STRING' }))).toEqual([['b']]);
});

test('times of day are strings, and nanoseconds can be dropped or kept as numbers', async () => {
  expect(await tuples(session.read.arrow(`${root}/times`))).toEqual([
    ['09:30:00', '00:00:00.005', '23:59:59.999999', '00:00:00.000000125'],
    [null, null, null, null],
  ]);
  const read = async (nanoseconds) =>
    tuples((await session.read.arrow(`${root}/odd`, { nanoseconds })).selectExpr('string(nanos)', 'string(span)'));
  expect(await read('bigint')).toEqual([['-1', '-1500']]);
  expect(await read('truncate')).toEqual([
    ['1969-12-31 23:59:59.999999', "INTERVAL '-0 00:00:00.000001' DAY TO SECOND"],
  ]);
});

test('durations that Arrow stored in Parquet in different units are not mixed', async () => {
  const read = (options) => session.read.parquet(`${root}/spans-*`, options);
  await failure(read(), 'SCHEMA_CONFLICT', /"legs\.span": it is a duration in seconds here, but in nanoseconds in/);
  expect(await tuples(read({ schema: 'n BIGINT' }))).toEqual([[1n], [1n]]);
});

test('PyArrow reads what Sluice writes', async () => {
  const frame = await session.read.arrow(`${root}/file-None`);
  const written = [];
  for (const layout of ['file', 'stream']) {
    const path = freshPath();
    await frame.write.arrow(path, { layout });
    written.push(...partFiles(path));
  }
  expect(await pyarrow('compare', `${root}/expected.parquet`, ...written)).toBe('true\ntrue\n');
});

test('a damaged file gives rows or an error that names it', async () => {
  const damaged = mutationsOf(...[...SAMPLES, 'deltas'].map((name) => readFileSync(`${root}/${name}`)));
  const property = fc.asyncProperty(damaged, async (bytes) => {
    const path = file('a.arrow', bytes);
    try {
      await (await session.read.arrow(path)).toArrow();
    } catch (error) {
      expect(error).toBeInstanceOf(SluiceError);
      expect(error.place.file, error.message).toBe(path);
    }
  });
  await fc.assert(property, runs(600));
});
