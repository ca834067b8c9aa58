import { appendFileSync, closeSync, cpSync, openSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { processNewFiles } from 'sluice';
import { expect, test } from 'vitest';
import { folder, freshPath } from '../support/files.js';
import { failure } from '../support/sessions.js';
import { captureStderr } from '../support/stderr.js';

const stderr = captureStderr();

function landing(files = {}, common = {}) {
  const [path, checkpointLocation] = [folder(), freshPath()];
  let clock = 1e9;
  const put = (name, text = name) => (
    writeFileSync(join(path, name), text),
    utimesSync(join(path, name), ++clock, clock)
  );
  for (const [name, text] of Object.entries(files)) put(name, text);
  /** The batches of one call, as `0: a b`, and what it left. */
  async function take(options = {}, work = () => undefined) {
    const seen = [];
    const { unfinished } = await processNewFiles(path, { checkpointLocation, ...common, ...options }, (batch) => {
      seen.push(`${batch.id}: ${batch.files.map((file) => basename(file)).join(' ')}`);
      return work(batch);
    });
    return [...seen, ...unfinished.map((file) => `left ${basename(file)}`)];
  }
  const fail = () => expect(take({}, () => Promise.reject(new Error('boom')))).rejects.toThrow('boom');
  return { path, checkpointLocation, put, take, fail, at: (name) => join(path, name) };
}

test('each file is given once, the oldest first', async () => {
  const { put, take } = landing({ b: 'b', a: 'a', _SUCCESS: 'x', '.hidden': 'x' });
  expect(await take()).toEqual(['0: b a']);
  expect(await take()).toEqual([]);
  for (const name of 'cde') put(name);
  expect(await take({ maxFilesPerBatch: 2 })).toEqual(['1: c d', '2: e']);
});

test('a batch that fails comes again as it was, before newer files', async () => {
  const { put, take, fail } = landing({ a: 'a' });
  await fail();
  put('b');
  await fail();
  expect(await take()).toEqual(['0: a', '1: b']);
});

test('a bad file of a failed batch can be mended or removed', async () => {
  const { put, take, fail, at } = landing({ a: 'a', b: 'b' });
  await fail();
  put('a', 'mended');
  rmSync(at('b'));
  expect(await take()).toEqual(['0: a']);
  expect(stderr()).toMatch(/\/b was in a batch that did not finish, and is gone/);
  put('b');
  expect(await take()).toEqual(['1: b']);
});

test('a file that is still being written is left', async () => {
  const { put, take, at } = landing({ empty: '', 'a.csv.part': 'x', done: 'x' });
  writeFileSync(at('young'), 'x');
  expect(await take({ settleTime: '1 hour' })).toEqual(['0: done', 'left empty', 'left a.csv.part', 'left young']);
  for (const name of ['empty', 'a.csv.part']) rmSync(at(name));
  put('young');
  expect(await take({ settleTime: '1 hour' })).toEqual(['1: young']);
});

test.runIf(process.platform === 'linux')(
  'so is one whose writer has stalled, but not one that is being read',
  async () => {
    const { take, at } = landing({ written: 'x', read: 'x' });
    const open = [openSync(at('written'), 'a'), openSync(at('read'), 'r')];
    expect(await take()).toEqual(['0: read', 'left written']);
    open.forEach((descriptor) => closeSync(descriptor));
    expect(await take()).toEqual(['1: written']);
  },
);

test('a file that grows while it is processed fails its batch', async () => {
  const { take, at } = landing({ a: 'a' }, { settleTime: '0 seconds' });
  await failure(
    take({}, () => appendFileSync(at('a'), 'more')),
    'FILE_CHANGED',
  );
  expect(await take()).toEqual(['0: a']);
});

test('a file that is touched, renamed, or taken away and put back is not new', async () => {
  const { put, take, at } = landing({ a: 'a', b: 'b', c: 'c' });
  await take();
  const away = freshPath();
  put('a');
  renameSync(at('b'), at('renamed'));
  renameSync(at('c'), away);
  expect(await take()).toEqual([]);
  renameSync(away, at('c'));
  expect(await take()).toEqual([]);
});

test('a copy is new, and so is another file under the name of one that has gone', async () => {
  const { put, take, at } = landing({ a: 'a', today: 'monday' });
  await take();
  cpSync(at('a'), at('copy'), { preserveTimestamps: true });
  rmSync(at('today'));
  expect(await take()).toEqual(['1: copy']);
  put('today', 'friday');
  expect(await take()).toEqual(['2: today']);
  expect(await take()).toEqual([]);
});

test('a file that changes after it is done is an error, unless that is turned off', async () => {
  const { put, take } = landing({ a: 'one' });
  await take();
  put('a', 'two');
  put('b');
  await failure(take(), 'DATA_LOSS', /\/a: the file has changed since it was processed/);
  expect(await take({ failOnDataLoss: false })).toEqual(['1: b']);
  expect(stderr()).toMatch(/^Warning: .*has changed/);
});

test('two calls cannot share a checkpoint at once, and a damaged one is not taken for empty', async () => {
  const { take, checkpointLocation } = landing({ a: 'a' });
  await take({}, () => failure(take(), 'CHECKPOINT_IN_USE'));
  appendFileSync(join(checkpointLocation, 'new-files'), ' ');
  await failure(take(), 'CORRUPT_CHECKPOINT');
  await failure(take({ checkpointLocation: undefined }), 'INVALID_OPTION');
});
