import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { csvFolderSink, jsonFolderSink, parquetFolderSink } from '../../connectors/folder/sink.js';
import { parseSettings } from '../../src/settings.js';
import { writeSealed } from '../../src/storage/sealed-file.js';
import { parseFields } from '../../src/types/ddl.js';
import { duckdb } from '../support/duckdb.js';
import { folder, freshPath, partFiles, snapshot } from '../support/files.js';
import { batchOf, refusal } from './support.js';

/** After `left` more steps the process is as good as dead: that step is cut short, and every later one fails. */
const disk = vi.hoisted(() => ({ left: Infinity, syncs: 0 }));

vi.mock('node:fs', async (original) => {
  const fs = await original();
  const steps = ['mkdirSync', 'openSync', 'writeSync', 'fsyncSync', 'renameSync', 'rmSync'].map((name) => [
    name,
    (...args) => {
      if (name === 'fsyncSync') disk.syncs++;
      // A sync changes nothing that a process can see, and would take most of the time.
      if (disk.left-- > 0) return name === 'fsyncSync' ? undefined : fs[name](...args);
      if (disk.left === -1 && name === 'writeSync') fs.writeSync(args[0], args[1].subarray(0, args[1].length >> 1));
      throw new Error('crash');
    },
  ]);
  return { ...fs, ...Object.fromEntries(steps) };
});

vi.mock('node:fs/promises', async (original) => {
  const fs = await original();
  return { ...fs, unlink: (path) => (disk.left > 0 ? fs.unlink(path) : Promise.reject(new Error('crash'))) };
});

afterEach(() => {
  disk.left = Infinity;
  vi.useRealTimers();
});

async function open(path, { sink = csvFolderSink, schema = 'n INT', options = {}, timeZone = 'UTC', ...context } = {}) {
  const fields = parseFields(schema);
  const settings = { ...parseSettings(new Map()), timeZone };
  const writer = await sink
    .plan({ format: '', path, options }, fields, 'append')
    .open({ settings, queryId: 'q1', role: 'output', durable: true, ...context });
  writer.add = (epoch, ...values) =>
    writer.write(
      batchOf(
        fields,
        values.map((value) => [value]),
      ),
      epoch,
    );
  writer.epoch = async (epoch, ...values) => {
    await writer.add(epoch, ...values);
    await writer.commit(epoch);
  };
  return writer;
}

/** Commits each value as an epoch, and stops without publishing: the first is visible, and the others are held. */
async function leaveHeld(path, values, setup) {
  const writer = await open(path, setup);
  for (const [epoch, value] of values.entries()) await writer.epoch(epoch, value);
  await writer.close();
}

const texts = (path) => partFiles(path).map((file) => readFileSync(file, 'utf8'));
const logFiles = (path) => globSync('_sluice/*/*', { cwd: path, absolute: true }).sort();

describe('rolling', () => {
  test('the first rows appear at once, and later ones together when the interval has passed', async () => {
    vi.useFakeTimers({ toFake: ['performance'] });
    const path = freshPath();
    const writer = await open(path, { options: { header: true } });
    for (const epoch of [0, 1, 2]) await writer.epoch(epoch, epoch);
    vi.advanceTimersByTime(59_000);
    await writer.publish(false);
    expect(texts(path)).toEqual(['n\n0\n']);
    vi.advanceTimersByTime(1000);
    await writer.publish(false);
    expect(texts(path)).toEqual(['n\n0\n', 'n\n1\n2\n']);
    vi.advanceTimersByTime(60_000);
    await writer.epoch(5, 5);
    await writer.epoch(6, 6);
    expect(texts(path).slice(2)).toEqual(['n\n5\n']);
    await writer.publish(true);
    expect(texts(path).slice(3)).toEqual(['n\n6\n']);
    await expect.poll(() => logFiles(path)).toHaveLength(1);
  });

  test('rollBytes ends a file early, and an epoch that is not committed is dropped', async () => {
    const path = freshPath();
    const writer = await open(path, { options: { rollBytes: 12 } });
    for (const epoch of [0, 1, 2, 3, 4]) await writer.epoch(epoch, epoch);
    await writer.add(5, 5, 5, 5);
    await writer.close();
    expect(texts(path)).toEqual(['0\n', '1\n2\n3\n']);
    expect((await open(path)).lastEpoch).toBe(4);
    expect(texts(path)).toEqual(['0\n', '1\n2\n3\n', '4\n']);
  });

  test('a big epoch reaches its file before the commit, and a small one costs two syncs', async () => {
    const path = freshPath();
    const writer = await open(path);
    await writer.epoch(0, 0);
    disk.syncs = 0;
    await writer.epoch(1, 1);
    expect(disk.syncs).toBe(2);
    const other = freshPath();
    const wide = await open(other, { schema: 's STRING' });
    await wide.epoch(0, 'a');
    await wide.add(1, 'b'.repeat(17 << 20));
    expect(readFileSync(logFiles(other).at(-1)).length).toBeGreaterThan(17 << 20);
  });

  test("DuckDB's globs see only published rows", async () => {
    const path = freshPath();
    const writer = await open(path, { sink: parquetFolderSink, schema: 'w STRUCT<a: INT>' });
    await writer.epoch(0, [1], null);
    await writer.epoch(1, [2]);
    expect(await duckdb(`FROM '${path}/**/*.parquet'`)).toEqual([[{ a: 1 }], [null]]);
    await writer.publish(true);
    expect(await duckdb(`FROM '${path}/*.parquet'`)).toEqual([[{ a: 1 }], [null], [{ a: 2 }]]);
  });
});

describe('recovery', () => {
  const EPOCHS = [0, 1, 2, 3, 4, 5];

  /** Gives the last epoch whose commit returned, and how the run ended. */
  async function run(path, steps, setup = {}) {
    let [writer, committed] = [undefined, -1];
    disk.left = steps;
    try {
      writer = await open(path, { options: { rollBytes: 12 }, ...setup });
      for (const epoch of EPOCHS.slice((writer.lastEpoch ?? -1) + 1)) {
        await writer.epoch(epoch, epoch);
        committed = epoch;
      }
      await writer.publish(true);
      await writer.close();
      return { committed, crashed: false };
    } catch (error) {
      expect(error.message).toBe('crash');
      await Promise.resolve()
        .then(() => writer?.close())
        .catch(() => undefined);
      return { committed, crashed: true };
    } finally {
      disk.left = Infinity;
    }
  }

  const visible = (path) =>
    Object.fromEntries(Object.entries(snapshot(join(path, '..'))).filter(([name]) => name.endsWith('.csv')));
  const lines = (count) =>
    EPOCHS.slice(0, count)
      .map((epoch) => `${epoch}\n`)
      .join('');

  test('a crash at any step, and another while recovering, loses and repeats nothing', async () => {
    let step = 0;
    for (let crashed = true; crashed; step++) {
      const path = freshPath();
      ({ crashed } = await run(path, step));
      const seen = [visible(path)];
      await run(path, step % 17);
      seen.push(visible(path));
      expect((await run(path, Infinity)).crashed).toBe(false);
      expect(texts(path).join(''), `step ${step}`).toBe(lines(6));
      for (const files of seen) expect(visible(path)).toMatchObject(files);
      expect(logFiles(path)).toHaveLength(1);
    }
    expect(step).toBeGreaterThan(60);
  });

  test.each([true, false])(
    'after any crash the next run publishes just what was committed (durable: %s)',
    async (durable) => {
      for (let step = 0, crashed = true; crashed; step++) {
        const path = freshPath();
        const first = await run(path, step, { durable });
        crashed = first.crashed;
        const writer = await open(path, { durable });
        await writer.close();
        const text = texts(path).join('');
        expect([lines(first.committed + 1), lines(first.committed + 2)]).toContain(text);
        if (durable) expect(text).toBe(lines((writer.lastEpoch ?? -1) + 1));
        else expect(readdirSync(join(path, '_sluice'))).toEqual([]);
      }
    },
  );

  test('held rows keep their columns, format, options and time zone', async () => {
    const path = freshPath();
    await leaveHeld(path, [0, 1e6], { schema: 't TIMESTAMP', options: { header: true }, timeZone: '+01:00' });
    await (await open(path, { sink: jsonFolderSink, schema: 's STRING' })).epoch(2, 'a');
    expect(texts(path).slice(1)).toEqual(['t\n1970-01-01T01:00:01.000+01:00\n', '{"s":"a"}\n']);
  });

  test.each([
    ['the newest record is cut short', (files) => writeFileSync(files[2], readFileSync(files[2]).subarray(0, -1))],
    ['an older record is emptied', (files) => writeFileSync(files[1], '')],
    ['an older record is deleted', (files) => rmSync(files[1])],
    ['a draft is damaged', (files) => writeFileSync(files[0].replace(/log$/, 'draft'), '0')],
  ])('it is an error if %s', async (_, damage) => {
    const path = freshPath();
    await leaveHeld(path, [0, 1, 2]);
    damage(logFiles(path));
    await refusal(() => open(path), 'CORRUPT_CHECKPOINT', /_sluice.*damaged or missing/);
  });

  test('a log in the first stored format is read', async () => {
    const path = freshPath();
    await (await open(path)).close();
    const fields = [{ name: 'n', type: { kind: 'int' }, nullable: true }];
    const content = { epoch: 7, held: { format: 'json', options: {}, fields, timeZone: 'UTC' } };
    writeSealed(join(path, '_sluice/query-q1-output/000000000001.log'), 'folder-sink', content, [
      batchOf(fields, [[3]]),
    ]);
    expect((await open(path)).lastEpoch).toBe(7);
    expect(texts(path)).toEqual(['{"n":3}\n']);
  });
});

describe('partition folders', () => {
  const SETUP = { schema: 'n INT, k STRING', options: { partitionBy: 'k', rollBytes: 60 } };
  const FIELDS = parseFields(SETUP.schema);
  const rowsOf = (epoch) => [0, 1].map((step) => [2 * epoch + step, 'abc'[(epoch + step) % 3]]);
  const files = (path) => globSync('**/*.csv', { cwd: path }).sort();
  const contents = (path) => files(path).map((name) => `${dirname(name)} ${readFileSync(join(path, name), 'utf8')}`);

  async function run(path, steps) {
    let writer;
    disk.left = steps;
    try {
      writer = await open(path, SETUP);
      for (let epoch = (writer.lastEpoch ?? -1) + 1; epoch < 4; epoch++) {
        await writer.write(batchOf(FIELDS, rowsOf(epoch)), epoch);
        await writer.commit(epoch);
      }
      await writer.publish(true);
      await writer.close();
      return true;
    } catch (error) {
      expect(error.message).toBe('crash');
      await writer?.close().catch(() => undefined);
      return false;
    } finally {
      disk.left = Infinity;
    }
  }

  test('a crash at any step, and another while recovering, loses and repeats nothing', async () => {
    const expected = [0, 1, 2, 3].flatMap(rowsOf).map(([n, k]) => `${n} k=${k}`);
    let step = 0;
    for (let ended = false; !ended; step++) {
      const path = folder();
      ended = await run(path, step);
      const seen = contents(path);
      await run(path, step % 23);
      expect(await run(path, Infinity)).toBe(true);
      const rows = contents(path).flatMap((text) => {
        const [key, ...numbers] = text.trim().split(/\s/);
        return numbers.map((n) => `${n} ${key}`);
      });
      expect(rows.sort(), `step ${step}`).toEqual(expected);
      expect(contents(path)).toEqual(expect.arrayContaining(seen));
      expect(readdirSync(join(path, '_sluice/query-q1-output'))).toHaveLength(1);
    }
    expect(step).toBeGreaterThan(80);
  });

  test('a value that can name no folder is refused before it is committed', async () => {
    const writer = await open(freshPath(), SETUP);
    await writer.write(batchOf(FIELDS, rowsOf(0)), 0);
    await writer.commit(0);
    await refusal(() => writer.write(batchOf(FIELDS, [[1, '']]), 1), 'INVALID_ARGUMENT', /empty string/);
  });

  test('a folder with another layout is refused', async () => {
    const path = freshPath();
    await run(path, Infinity);
    await refusal(() => open(path), 'SCHEMA_CONFLICT', /partitioned by "k", and the write by no column/);
  });

  // Each was left by a process that died with its first record's files unpublished, and with two epochs held.
  // They stand for logs that users have, so they must never be recorded again.
  test.each([
    ['plain', {}, ['. n,k\n0,a\n1,b\n', '. n,k\n2,a\n3,\n']],
    [
      'partitioned',
      { partitionBy: 'k' },
      ['k=__HIVE_DEFAULT_PARTITION__ n\n3\n', 'k=a n\n0\n', 'k=a n\n2\n', 'k=b n\n1\n'],
    ],
  ])('the recorded %s log of version 1 is taken up', async (name, options, expected) => {
    const recorded = JSON.parse(readFileSync('test/connectors/recorded/sink-logs.json', 'utf8'))[name];
    const path = folder(
      Object.fromEntries(Object.entries(recorded).map(([file, text]) => [file, Buffer.from(text, 'base64')])),
    );
    expect((await open(path, { ...SETUP, options })).lastEpoch).toBe(2);
    expect(contents(path)).toEqual(expected);
  });
});

describe('refusals', () => {
  test("another query's output is refused to one with a checkpoint, and its held rows to any", async () => {
    const path = freshPath();
    await leaveHeld(path, [0, 1]);
    await refusal(
      () => open(path, { queryId: 'q2', durable: false }),
      'PATH_ALREADY_EXISTS',
      /holds rows.*Run it again/,
    );
    await (await open(path)).close();
    await refusal(() => open(path, { queryId: 'q2' }), 'PATH_ALREADY_EXISTS', /another checkpoint.*query-q1-output/);
    await leaveHeld(path, [7], { queryId: 'q3', durable: false });
    expect((await open(path)).lastEpoch).toBe(1);
    expect(texts(path).sort()).toEqual(['0\n', '1\n', '7\n']);
  });

  test('two outputs of one query cannot share a folder', async () => {
    const path = freshPath();
    await open(path);
    await refusal(() => open(path, { role: 'late' }), 'PATH_ALREADY_EXISTS', /is writing here/);
  });

  test('rows held with no checkpoint are taken over only once their process has ended', async () => {
    const path = freshPath();
    await leaveHeld(path, [0, 1], { durable: false });
    const logs = join(path, '_sluice');
    const giveTo = (pid) => renameSync(join(logs, readdirSync(logs)[0]), join(logs, `run-${pid}-x`));
    giveTo(process.ppid);
    await refusal(() => open(path, { durable: false }), 'PATH_ALREADY_EXISTS', /is writing here/);
    giveTo(spawnSync(process.execPath, ['-v']).pid);
    await open(path, { durable: false });
    expect(texts(path)).toEqual(['0\n', '1\n']);
  });

  test('a row that no file can hold is refused before it is committed', async () => {
    const writer = await open(freshPath());
    await writer.epoch(0, 0);
    await refusal(() => writer.add(1, null), 'INVALID_OPTION', /nullValue/);
  });

  test.each([
    [{}, 'update', 'UNSUPPORTED_ON_STREAM', /Use append mode/],
    [{ options: { rollIntervall: 1 } }, 'append', 'INVALID_OPTION', /Did you mean "rollInterval"/],
    [{ options: { rollBytes: 'lots' } }, 'append', 'INVALID_OPTION', /a size such as/],
    [{ options: { compression: 'zip' } }, 'append', 'INVALID_OPTION', /none or/],
    [{ path: undefined }, 'append', 'INVALID_ARGUMENT', /Give a folder/],
  ])('%j in %s mode', async (request, mode, code, message) => {
    const plan = () =>
      csvFolderSink.plan({ format: 'csv', path: freshPath(), options: {}, ...request }, parseFields('n INT'), mode);
    await refusal(plan, code, message);
  });
});
