import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { freshPath, snapshot } from '../support/files.js';
import { newSession, tuples } from '../support/sessions.js';
import { inPython } from '../support/python.js';

const session = newSession();
const keys = ['text', '_int', 'long', 'huge', 'double', 'day', 'time', 'flag'];
const query = `SELECT * FROM VALUES
  (1, concat('../a=b %2F#?*:[]{}^"<>|+é😀', chr(39), chr(92), chr(10), chr(127)), -1, 3000000000, 123456789012345678901BD,
    1.5e-7, DATE '2020-02-29', TIMESTAMP '2020-01-02 03:04:05', true),
  (2, '..', 7, 1, 1, 0.25, DATE '1969-12-31', TIMESTAMP '1999-12-31 23:59:59.5', false),
  (3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL) AS t(n, ${keys.map((key) => `\`${key}\``).join(', ')})`;

const foldersIn = (path) =>
  Object.entries(snapshot(path)).flatMap(([name, contents]) => (contents === null ? name : []));

async function described(path) {
  const frame = await session.read.parquet(path);
  const texts = frame.orderBy('n').select(...frame.columns.map((name) => F.col(name).cast('string')));
  return { types: frame.schema.toDDL(), rows: await tuples(texts) };
}

test('Spark and Sluice make the same folders, and read the same in them', async () => {
  const [ours, theirs, escaped] = [freshPath(), freshPath(), freshPath()];
  await session.sql(query).write.partitionBy(keys).parquet(ours);
  await session.sql("SELECT 1 AS n, '__HIVE_DEFAULT_PARTITION__' AS k").write.partitionBy('k').parquet(escaped);
  const read = [ours, theirs, escaped];
  const input = { query, keys, write: theirs, read };
  const answer = await inPython('spark_partitions.py', [], { input, spark: true });
  expect(foldersIn(ours).sort()).toEqual(foldersIn(theirs).sort());
  expect(await Promise.all(read.map(described))).toEqual(answer);
});
