import { expect, test } from 'vitest';
import { folder } from '../support/files.js';
import { failure, newSession, tuples } from '../support/sessions.js';
import { captureStderr } from '../support/stderr.js';

const session = newSession();
const stderr = captureStderr();
/** As Spark writes it. */
const record = (name) =>
  `v1\n{"path":"file:///moved/k=a%252F0/${name}","size":2,"isDir":false,"modificationTime":1,"blockReplication":1,"blockSize":33554432,"action":"add"}`;
const FILES = {
  'k=a%2F0/part-00000-a.c000.csv': '1\n',
  'k=a%2F0/part-00000-b.c000.csv': '2\n',
  'k=a%2F0/part-00000-c.c000.csv': '2\n',
  'k=b/added.csv': '3\n',
  '_spark_metadata/9.compact': record('part-00000-a.c000.csv'),
  '_spark_metadata/10': record('part-00000-c.c000.csv'),
  '_spark_metadata/11': 'v1',
  '_spark_metadata/.12.tmp': record('part-00000-b.c000.csv'),
};

test('what a Spark stream did not commit is skipped, unless it is read by a glob', async () => {
  const path = folder(FILES);
  expect((await tuples(session.read.csv(path))).join(' ')).toBe('1,a/0 2,a/0 3,b');
  expect(stderr()).toMatch(/has not committed \(1 of 4 files\)/);
  expect((await tuples(session.read.csv(`${path}/*`))).join('')).toBe('1223');
});

test('a damaged log is an error', async () => {
  const path = folder({ ...FILES, '_spark_metadata/11': 'v1\n{"pa' });
  await failure(session.read.csv(path), 'CORRUPT_FILE', /_spark_metadata.11.*Spark's log/);
});
