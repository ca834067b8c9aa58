import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { lastValueFrom, toArray } from 'rxjs';
import { functions as F } from 'sluice';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { file, folder, freshPath, snapshot } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';
import { watchWorkers } from '../support/workers.js';
import { dying } from './udfs/dying.mjs';

const CONFIG = { ...spread(2, 2), 'sluice.batchRows': 4 };
const session = newSession(CONFIG);
const udf = F.udf(dying, 'bigint', { module: new URL('udfs/dying.mjs', import.meta.url) });
const ALL = Array.from({ length: 40 }, (_, id) => [BigInt(id)]);

const deaths = (count) => folder(Object.fromEntries(Array.from({ length: count }, (_, index) => [index, ''])));
const risking = (frame, fatal, left) => frame.withColumn('id', udf('id', F.lit(fatal), F.lit(left)));
const numbers = (count, fatal = 39n, own = session) => risking(own.range(40), fatal, deaths(count));

let said;
beforeEach(() => {
  said = [];
  const spy = vi.spyOn(process.stderr, 'write').mockImplementation((line) => said.push(line) > 0);
  return () => spy.mockRestore();
});

describe('after a worker dies', () => {
  test('collect gives each row once, and says what happened', async () => {
    expect(await tuples(numbers(2))).toEqual(ALL);
    expect(said).toEqual(
      [2, 3].map(
        (attempt) =>
          `sluice: A worker thread died (it exited with code 7). Running the query again, attempt ${attempt} of 4.\n`,
      ),
    );
  });

  test.each([
    ['tail', (frame) => frame.tail(50).then((rows) => rows.map(Object.values))],
    ['a cache', (frame) => tuples(frame.cache())],
    ['a shuffle', (frame) => tuples(frame.groupBy('id').count().filter('count = 1').select('id').orderBy('id'))],
  ])('%s has each row once', async (_, action) => {
    expect(await action(numbers(1))).toEqual(ALL);
    expect(said).toHaveLength(1);
  });

  test('a query that ran beside it is run again too', async () => {
    const waiting = [];
    let hold = (id) => new Promise((resolve) => waiting.push(() => resolve(id)));
    const beside = tuples(session.range(40).select(F.udf((id) => hold(id), 'bigint')('id')));
    await expect.poll(() => waiting).not.toEqual([]);
    expect(await tuples(numbers(1))).toEqual(ALL);
    hold = async (id) => id;
    for (const release of waiting) release();
    expect([await beside, said.length]).toEqual([ALL, 2]);
  });

  test('a write has each row once, and leaves nothing of the first attempt', async () => {
    const out = freshPath();
    expect(await numbers(1).write.parquet(out)).toEqual({ rowsRead: 40, rowsWritten: 40 });
    expect(await tuples((await session.read.parquet(out)).orderBy('id'))).toEqual(ALL);
    expect(readdirSync(dirname(out))).toEqual(['out']);
    expect(readdirSync(out).filter((name) => !/^(part-|_SUCCESS)/.test(name))).toEqual([]);
  });

  test('schema inference still sees every row', async () => {
    const path = file('a.csv', `n\n${'1\n'.repeat(50_000)}1.5\n`);
    // Ending a thread takes a while. With its messages lost, the query cannot finish in that time.
    process.once('worker', (worker) => worker.removeAllListeners('message').once('message', () => worker.terminate()));
    const frame = await newSession(spread(2, 2)).read.csv(path, { header: true, inferSchema: true });
    expect([frame.dtypes, await frame.count(), said.length]).toEqual([[['n', 'double']], 50_001, 1]);
  });

  test('an Observable that has given nothing yet starts over', async () => {
    const batches = await lastValueFrom(numbers(1).orderBy('id').toObservable().pipe(toArray()));
    expect(batches.flatMap((batch) => [...batch.getChild('id')])).toEqual(ALL.flat());
  });

  test('an iterator that has given rows fails, and repeats none', async () => {
    const [seen, kill] = [[], watchWorkers()];
    const iterate = async () => {
      for await (const { id } of newSession(CONFIG).range(1e15)) if (seen.push(id) === 10) await kill();
    };
    await failure(iterate, 'WORKER_CRASHED', /rows were delivered already.*collect or write/);
    expect(seen).toEqual(seen.map((_, id) => BigInt(id)));
  });
});

test('attempts are bounded, also around a cache, and the earlier output stays', async () => {
  const [own, out, left] = [newSession({ ...CONFIG, 'spark.task.maxFailures': 2 }), freshPath(), deaths(9)];
  await own.range(3).write.csv(out);
  const before = snapshot(dirname(out));
  const write = risking(own.range(40), 5n, left).cache().write.mode('overwrite').csv(out);
  await failure(write, 'WORKER_CRASHED', /attempt 2 of 2 \(spark.task.maxFailures\)/);
  expect([readdirSync(left).length, snapshot(dirname(out))]).toEqual([7, before]);
  expect(await own.range(40).count()).toBe(40);
});

describe('a stream', () => {
  const SCHEMA = 'id BIGINT, time TIMESTAMP';
  const own = newSession({ ...CONFIG, 'spark.task.maxFailures': 2 });
  const hourly = (left) => (events) =>
    risking(events.repartition(2), 5n, left)
      .withWatermark('time', '0 minutes')
      .groupBy(F.window('time', '1 hour'))
      .agg(F.sum('id').alias('sum'))
      .select('sum');

  test('recovers its state from its checkpoint, with new attempts for each epoch', async () => {
    const left = deaths(1);
    const rig = await new Rig(own, SCHEMA, hourly(left)).start();
    await rig.add([1n, at('10:00')]);
    await rig.add([5n, at('10:10')], [2n, at('10:20')]);
    writeFileSync(join(left, 'again'), '');
    expect(await rig.add([5n, at('10:30')], [100n, at('11:00')])).toEqual([[13n]]);
    expect(await rig.drain()).toEqual([[100n]]);
    expect([said.length, rig.total('rowsRead')]).toEqual([2, 5]);
  });

  const start = async (count, choose) => {
    const rows = await own.readStream.from(ALL, 'id BIGINT', { maxRowsPerTrigger: 16 });
    return choose(risking(rows.repartition(2), 30n, deaths(count)).writeStream);
  };
  const durable = (writer) => writer.option('checkpointLocation', freshPath());

  test('writes each row once to files and to memory', async () => {
    const out = freshPath();
    await (await start(1, (writer) => durable(writer).parquet(out))).awaitTermination();
    expect(await tuples((await own.read.parquet(out)).orderBy('id'))).toEqual(ALL);
    await (await start(1, (writer) => durable(writer).format('memory').queryName('kept').start())).awaitTermination();
    expect(await tuples(own.sql('FROM kept ORDER BY id'))).toEqual(ALL);
    expect(said).toHaveLength(2);
  });

  test('reads each file of a folder once', async () => {
    const [out, input] = [
      freshPath(),
      folder(Object.fromEntries(ALL.slice(0, 4).map(([id]) => [`${id}.csv`, `${id}\n`]))),
    ];
    const rows = await own.readStream.csv(input, { schema: 'id BIGINT', maxFilesPerTrigger: 1 });
    const writer = durable(risking(rows.repartition(2), 2n, deaths(1)).writeStream).trigger({ availableNow: true });
    await (await writer.parquet(out)).awaitTermination();
    expect([await tuples((await own.read.parquet(out)).orderBy('id')), said.length]).toEqual([ALL.slice(0, 4), 1]);
  });

  test.each([
    ['when its attempts are used up', durable, /attempt 2 of 2/],
    ['if it has no checkpoint', (writer) => writer, /Set checkpointLocation/],
  ])('ends %s', async (_, configure, message) => {
    const query = await start(9, (writer) => configure(writer).parquet(freshPath()));
    await failure(query.awaitTermination(), 'WORKER_CRASHED', message);
  });
});
