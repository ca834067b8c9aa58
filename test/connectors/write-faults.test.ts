import { chmodSync, lstatSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAtomically } from 'sluice';
import { describe, expect, test } from 'vitest';
import { folder, freshPath, snapshot } from '../support/files.js';
import { failure, newSession, tuples } from '../support/sessions.js';
import { writeEarlier, WRITES } from '../support/write-steps.js';

const session = newSession();

test('an input that vanishes leaves the earlier output', async () => {
  const [input, out] = [folder({ 'a.csv': '7,a', 'b.csv': '8,b' }), freshPath()];
  await writeEarlier(session, out);
  const before = snapshot(dirname(out));
  const rows = await session.read.csv(input, { schema: 'n INT, k STRING' });
  rmSync(join(input, 'b.csv'));
  await failure(rows.write.partitionBy('k').mode('overwrite').parquet(out), 'PATH_NOT_FOUND', /b\.csv/);
  expect(snapshot(dirname(out))).toEqual(before);
});

test('an overwrite never deletes an input, except the earlier output that it replaces', async () => {
  const [root, link] = [folder({ 'raw/a.csv': '1' }), freshPath()];
  symlinkSync(join(root, 'raw'), link);
  await writeEarlier(session, join(root, 'clean'));
  const before = snapshot(root);
  const raw = await session.read.csv(link);
  raw.createOrReplaceTempView('raw');
  for (const [frame, target] of [
    [raw, 'raw'],
    [raw, 'raw/a.csv'],
    [raw.groupBy().count().cache(), '.'],
    [session.sql('SELECT (SELECT count(*) FROM raw) AS n'), 'raw'],
    [await session.read.parquet(join(root, 'clean')), '.'],
  ])
    await failure(frame.write.mode('overwrite').csv(join(root, target)), 'UNSAFE_OVERWRITE', /which this query reads/);
  expect(snapshot(root)).toEqual(before);
});

test('an overwrite keeps the mode of a folder, and the folder itself if it cannot be renamed', async () => {
  const out = folder({ 'old.csv': '1' });
  chmodSync(out, 0o710);
  await WRITES.overwrite.run({ session }, out);
  const { mode, ino } = lstatSync(out);
  expect(mode & 0o777).toBe(0o710);
  await WRITES['overwrite in a parent that cannot be written'].run({ session }, out);
  expect([lstatSync(out).ino, readdirSync(out)]).toEqual([ino, ['_SUCCESS', 'k=a', 'k=b', 'k=d']]);
});

test('a link to a missing folder is written through, and stays a link', async () => {
  const [target, link] = [freshPath(), freshPath()];
  symlinkSync(target, link);
  await session.range(1).write.csv(link);
  expect([lstatSync(link).isSymbolicLink(), await tuples(session.read.csv(target))]).toEqual([true, [['0']]]);
});

test('a write whose staging folder is deleted publishes nothing', async () => {
  const out = folder({ 'a/old.csv': '1' });
  const writing = writeAtomically(out, async (staging) => {
    await session.range(1).write.csv(join(staging, 'b'));
    rmSync(dirname(staging), { recursive: true });
    await session.range(1).write.csv(join(staging, 'a'));
  });
  await failure(writing, 'IO_FAILED', /deleted while/);
  expect(snapshot(out)).toEqual({ a: null, 'a/old.csv': '1' });
});

describe('version 1 of the staging folder, from a killed process on another machine', () => {
  const STAGING = '.sluice-7-1234-0123456789ab-6f1c1f0e-5d0a-4c43-9d6e-2f3a4b5c6d7e';
  const JOURNAL = '{"version":1,"removed":["out"],"added":["out"]}';
  const age = (root, seconds) => utimesSync(join(root, STAGING), new Date(), new Date(Date.now() - seconds * 1000));
  const values = async (path) => (await tuples(session.read.csv(path))).flat();

  function betweenRenames(journal = JOURNAL) {
    const files = { journal, 'old/0/x/a.csv': 'old', 'new/out/x/b.csv': 'new' };
    const root = folder(Object.fromEntries(Object.entries(files).map(([name, text]) => [join(STAGING, name), text])));
    age(root, 60);
    return root;
  }

  test.each(['.', 'out', 'out/x/a.csv', 'out/*/*.csv', '*/x/*', '**/a.csv'])('reading %s undoes it', async (path) => {
    const root = betweenRenames();
    expect(await values(join(root, path))).toEqual(['old']);
    expect(readdirSync(root)).toEqual(['out']);
  });

  test('so does reading through a link, or a glob over its parent', async () => {
    const [link, top] = [freshPath(), folder()];
    symlinkSync(join(betweenRenames(), 'out'), link);
    expect(await values(link)).toEqual(['old']);
    renameSync(betweenRenames(), join(top, 'moved'));
    age(join(top, 'moved'), 60);
    expect(await values(join(top, '*/out'))).toEqual(['old']);
  });

  test('a write finds the earlier output there', async () => {
    await failure(session.range(1).write.csv(join(betweenRenames(), 'out')), 'PATH_ALREADY_EXISTS');
  });

  test('nothing is deleted if the output has been made again, or the journal is not understood', async () => {
    const remade = betweenRenames();
    mkdirSync(join(remade, 'out'));
    await failure(values(join(remade, 'out')), 'IO_FAILED', /cannot be undone.*earlier data is in .*old.0/);
    expect(Object.values(snapshot(remade))).toContain('old');
    for (const journal of [JOURNAL.replace('1', '2'), JOURNAL.replace('out', '../out'), '{']) {
      const root = betweenRenames(journal);
      await failure(values(join(root, 'out')), 'CORRUPT_FILE', /interrupted write/);
      expect(Object.values(snapshot(root))).toContain('old');
    }
  });

  test('one that had not begun to publish is cleared after an hour of silence', async () => {
    const root = folder({ [`${STAGING}/new/out/a.csv`]: '1' });
    await session.range(1).write.csv(join(root, 'first'));
    expect(readdirSync(root)).toContain(STAGING);
    age(root, 4000);
    await session.range(1).write.csv(join(root, 'second'));
    expect(readdirSync(root)).toEqual(['first', 'second']);
  });
});
