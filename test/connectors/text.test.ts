import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { file, folder } from '../support/files.js';
import { failure, newSession, tuples } from '../support/sessions.js';

const session = newSession();
const linesOf = async (path, options) => (await tuples(session.read.text(path, options))).flat();

test('lines end at LF, CR LF or CR, wherever the file is cut', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', '"', ',', '\n', '\r', '\r\n'), maxLength: 30 });
  const property = fc.asyncProperty(text, fc.integer({ min: 1, max: 12 }), async (content, numPartitions) => {
    const expected = content.split(/\r\n|\r|\n/);
    if (expected.at(-1) === '') expected.pop();
    expect(await linesOf(file('a.txt', content), { numPartitions })).toEqual(expected);
  });
  await fc.assert(property, { numRuns: 100 });
});

test('a CR LF may lie across two reads, and a line across several', async () => {
  const lines = ['x'.repeat((1 << 20) - 1), 'y'.repeat(3 << 20), ''];
  expect((await linesOf(file('a.txt', `${lines.join('\r\n')}\r\n`))).map(({ length }) => length)).toEqual(
    lines.map(({ length }) => length),
  );
});

test('files may be compressed, marked, or in partition folders', async () => {
  const files = { 'day=1/a.gz': gzipSync('a\nb'), 'day=2/b.txt': '\ufeffc\n' };
  expect(await tuples(session.read.text(folder(files)))).toEqual([
    ['a', 1],
    ['b', 1],
    ['c', 2],
  ]);
  expect(await linesOf(file('a.txt', Buffer.from('é', 'latin1')), { encoding: 'latin1' })).toEqual(['é']);
});

test('text that is not UTF-8 is an error that names its line', async () => {
  const path = file('a.txt', Buffer.concat([Buffer.from('é\r\n'.repeat(30_000)), Buffer.of(0xff)]));
  await failure(linesOf(path, { numPartitions: 3 }), 'MALFORMED_RECORD', /line 30001: the line is not valid UTF-8/);
  await failure(session.read.schema('n INT').text(path), 'INVALID_SCHEMA');
});
