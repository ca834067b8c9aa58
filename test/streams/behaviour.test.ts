import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { lastValueFrom, of, take, throwError, toArray } from 'rxjs';
import { functions as F } from 'sluice';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startNode } from '../support/cli.js';
import { duckdb } from '../support/duckdb.js';
import { folder, freshPath } from '../support/files.js';
import { failure, inAnyOrder, newSession, tuples } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';

const session = newSession();
const SCHEMA = 'time TIMESTAMP, zone INT';
const timed = (rows) => rows.withWatermark('time', '10 minutes');
const hourly = (rows) => timed(rows).groupBy(F.date_trunc('hour', 'time').alias('hour')).count();
const rig = (transform, configure) => new Rig(session, SCHEMA, transform, configure).start();
const rows = (...times) => times.map((time) => [typeof time === 'string' ? at(time) : time, 1]);

/** Stops the clock, and gives a function that moves it on. */
function manualClock() {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  return (millis) => vi.setSystemTime(Date.now() + millis);
}

describe('windows', () => {
  test('one comes out once the watermark reaches its end, and its state goes', async () => {
    const run = await rig(hourly);
    expect(await run.add(...rows('10:05', '11:09:59.999'))).toEqual([]);
    expect(await run.add(...rows('10:01', '11:10'))).toEqual([[at('10:00'), 2n]]);
    expect(run.query.lastProgress).toMatchObject({ watermark: at('11:00'), stateRows: 1, lag: 0 });
    expect(await run.drain()).toEqual([[at('11:00'), 2n]]);
    expect([run.query.isActive, run.query.lastProgress.stateRows, run.total('rowsRead')]).toEqual([false, 0, 4]);
  });

  test('update mode gives the changed groups, and complete mode all, which may be sorted', async () => {
    const update = await rig(hourly, (writer) => writer.outputMode('update'));
    expect(await update.add(...rows('10:05', '10:06'))).toEqual([[at('10:00'), 2n]]);
    expect(await update.add(...rows('11:30'))).toEqual([[at('11:00'), 1n]]);
    expect([await update.add(...rows('10:07')), update.total('lateRows')]).toEqual([[], 1]);

    const complete = await rig(
      (input) => input.groupBy('zone').count().orderBy(F.desc('count')).limit(2),
      (writer) => writer.outputMode('complete'),
    );
    expect(await complete.add([null, 1], [null, 2], [null, 2])).toEqual([
      [2, 2n],
      [1, 1n],
    ]);
    await complete.restart();
    expect(await complete.add([null, 3], [null, 3], [null, 3])).toEqual([
      [3, 3n],
      [2, 2n],
    ]);
  });

  test('a bounded input ends by itself, with its last windows', async () => {
    const stream = await session.readStream.from(of(...rows('10:05', '11:05')), SCHEMA);
    const query = await timed(stream).groupBy(F.window('time', '1 hour')).count().writeStream.memory('Windows');
    expect(await query.awaitTermination()).toBe(true);
    expect(await session.table('windows').orderBy(F.desc('window')).collect()).toEqual([
      { window: { start: at('11:00'), end: at('12:00') }, count: 1n },
      { window: { start: at('10:00'), end: at('11:00') }, count: 1n },
    ]);
  });

  test('on a quiet stream the clock can close them', async () => {
    const pass = manualClock();
    const run = await rig(hourly, (writer) => writer.option('advanceWhenQuiet', '100 milliseconds'));
    expect(await run.add(...rows('10:05', '11:09:59.5'))).toEqual([]);
    pass(60_000);
    await expect.poll(() => run.total('rowsWritten')).toBeGreaterThan(0);
    expect(await run.add()).toEqual([[at('10:00'), 1n]]);
  });

  test('one absurd timestamp makes nothing late, but a real gap is believed', async () => {
    const run = await rig(hourly);
    await run.add(...rows(new Date('2041-01-01'), '10:05'));
    await run.add(...rows(new Date('2021-06-01')));
    expect(await run.add(...rows('10:06', '11:30'))).toEqual([[at('10:00'), 2n]]);
    expect(await run.add(...rows(...Array(5).fill(new Date('2020-03-01'))))).toEqual([[at('11:00'), 1n]]);
    expect(run.total('lateRows')).toBe(0);
  });
});

describe('late rows', () => {
  test('are those whose window is closed, or that have no time, and they can be kept whole', async () => {
    const late = [];
    const run = await rig(hourly, (writer) => writer.lateRows(async (frame) => late.push(...(await tuples(frame)))));
    await run.add(...rows('10:05', '11:50'));
    await run.restart();
    await run.add([at('10:59'), 7], [at('11:01'), 8], [null, 9]);
    expect(late).toEqual([
      ['{"time":"2020-01-01T10:59:00.000Z","zone":7}', at('11:40')],
      ['{"time":null,"zone":9}', at('11:40')],
    ]);
    expect([await run.drain(), run.total('lateRows')]).toEqual([[[at('11:00'), 2n]], 2]);
  });

  test('count once, however many sliding windows they miss', async () => {
    const run = await rig((input) =>
      timed(input)
        .groupBy(F.window('time', '30 minutes', '10 minutes'))
        .count(),
    );
    await run.add(...rows('11:10'));
    await run.add(...rows('09:00', '10:45', '11:00', null));
    expect(run.total('lateRows')).toBe(3);
  });
});

test.each([
  [
    (stream) => stream.groupBy('zone').count(),
    'append',
    'UNBOUNDED_STATE',
    /withWatermark.*complete.*allowUnboundedState/,
  ],
  [(stream) => timed(stream).groupBy('zone').count(), 'update', 'UNBOUNDED_STATE', /never close/],
  [(stream) => timed(stream).dropDuplicates(['zone']), 'append', 'UNBOUNDED_STATE', /WithinWatermark/],
  [(stream) => timed(stream).join(timed(stream), 'zone'), 'append', 'UNBOUNDED_STATE', /timestamp_add/],
  [(stream) => stream, 'complete', 'UNSUPPORTED_ON_STREAM', /needs an aggregate/],
  [(stream) => stream.orderBy('zone'), 'append', 'UNSUPPORTED_ON_STREAM', /foreachBatch/],
  [(stream) => stream.limit(1), 'append', 'UNSUPPORTED_ON_STREAM', /foreachBatch/],
  [(stream) => stream.union(session.createDataFrame([], SCHEMA)), 'append', 'UNSUPPORTED_ON_STREAM', /cannot mix/],
  [
    (stream) => stream.join(session.createDataFrame([], 'zone INT'), 'zone', 'right'),
    'append',
    'UNSUPPORTED_ON_STREAM',
    /table on the right/,
  ],
  [(stream) => hourly(stream).withWatermark('hour', '1 hour'), 'append', 'UNSUPPORTED_ON_STREAM', /must come before/],
])('what cannot run is refused when it starts: %s', async (transform, mode, code, message) => {
  await failure(
    transform(await session.readStream.from([], SCHEMA))
      .writeStream.outputMode(mode)
      .console(),
    code,
    message,
  );
});

test('streams and bounded frames each have their own actions', async () => {
  await failure((await session.readStream.rate()).count(), 'UNSUPPORTED_ON_STREAM', /writeStream/);
  await failure(() => session.createDataFrame([], SCHEMA).writeStream, 'INVALID_ARGUMENT', /readStream/);
});

test('a misspelt checkpoint option is an error', async () => {
  const { writeStream } = await session.readStream.rate();
  await failure(
    writeStream.option('checkpointLocaton', freshPath()).console(),
    'INVALID_OPTION',
    /Did you mean "checkpointLocation"/,
  );
});

test('state may grow if the user says so', async () => {
  const run = await rig(
    (input) => input.dropDuplicates(['zone']).select('zone'),
    (writer) => writer.option('allowUnboundedState', true),
  );
  expect(await run.add([null, 1], [null, 1])).toEqual([[1]]);
  await run.restart();
  expect(await run.add([null, 1], [null, 2])).toEqual([[2]]);
});

test('without an event time, timers go by the clock, and outlive a restart', async () => {
  const processor = {
    schema: 'zone INT, seen BIGINT',
    onRow(_, state) {
      state.value = (state.value ?? 0n) + 1n;
      state.clearTimers();
      state.setTimer(state.time.getTime() + 1500);
    },
    onTimer: ({ key, value }) => [[key.zone, value]],
  };
  const pass = manualClock();
  const run = await rig((input) => input.groupBy('zone').processWithState(processor));
  expect(await run.add([null, 4], [null, 4])).toEqual([]);
  await run.restart();
  pass(1501);
  await expect.poll(() => run.total('rowsWritten')).toBeGreaterThan(0);
  expect(await run.add()).toEqual([[4, 2n]]);
});

describe('sources and triggers', () => {
  test('a replay plays in order of time, in limited epochs, with the same disorder for the same seed', async () => {
    const frame = session.createDataFrame(
      Array.from({ length: 50 }, (_, zone) => [at((zone * 37) % 50), zone]),
      SCHEMA,
    );
    const played = async (options) => {
      const stream = await session.readStream.replay(frame, { timeColumn: 'time', maxRowsPerTrigger: 20, ...options });
      const batches = await lastValueFrom(stream.writeStream.toObservable().pipe(toArray()));
      expect(batches.map(({ numRows }) => numRows)).toEqual([20, 20, 10]);
      return batches.flatMap((batch) => [...batch.getChild('time')].map((time) => (time - at(0)) / 60_000));
    };
    expect(await played({})).toEqual([...Array(50).keys()]);
    const shuffled = await played({ disorder: '5 minutes', seed: 3 });
    expect(await played({ disorder: '5 minutes', seed: 3 })).toEqual(shuffled);
    expect(Math.max(...shuffled.map((time, index) => Math.max(...shuffled.slice(0, index + 1)) - time))).toSatisfy(
      (most) => most > 0 && most <= 5,
    );
  });

  test('a paced replay skips long gaps', async () => {
    const frame = session.createDataFrame(rows('10:00', new Date('2041-01-01')), SCHEMA);
    const stream = await session.readStream.replay(frame, {
      timeColumn: 'time',
      speed: 1,
      maxPause: '300 milliseconds',
    });
    expect((await lastValueFrom(stream.writeStream.toObservable().pipe(toArray()))).length).toBe(2);
  });

  test('the rate source counts on across a restart', async () => {
    const [checkpoint, values] = [freshPath(), []];
    for (let run = 0; run < 2; run++) {
      const { writeStream } = await session.readStream.rate({ rowsPerSecond: 200 });
      const keep = async (frame) => values.push(...(await frame.collect()).map(({ value }) => Number(value)));
      await (
        await writeStream
          .option('checkpointLocation', checkpoint)
          .trigger({ availableNow: true })
          .foreachBatch(keep)
          .start()
      ).awaitTermination();
      await sleep(30);
    }
    expect(values).toEqual([...Array(Math.max(values.length, 3)).keys()]);
  });

  test('availableNow on a folder keeps open windows for the next run, and a plain glob reads the output', async () => {
    const [input, out, checkpoint] = [folder(), freshPath(), freshPath()];
    const runWith = async (...times) => {
      await session
        .createDataFrame(rows(...times), SCHEMA)
        .write.mode('append')
        .parquet(input);
      const stream = await session.readStream.parquet(input, { settleTime: '0 seconds' });
      const windows = timed(stream).groupBy(F.window('time', '1 hour')).count();
      await (
        await windows.writeStream.trigger({ availableNow: true }).option('checkpointLocation', checkpoint).parquet(out)
      ).awaitTermination();
      return inAnyOrder(await duckdb(`SELECT "window".start, count FROM '${out}/*.parquet'`));
    };
    expect(await runWith('09:00', '10:15')).toEqual([[at('09:00'), 1n]]);
    expect(await runWith('10:30', '11:15')).toEqual([
      [at('09:00'), 1n],
      [at('10:00'), 2n],
    ]);
  });

  test('a fast trigger leaves few files', async () => {
    const out = freshPath();
    const query = await (await session.readStream.rate({ rowsPerSecond: 1000 })).writeStream.json(out);
    await vi.waitUntil(() => query.lastProgress?.epoch >= 15, 120_000);
    await query.stop();
    expect(readdirSync(out).filter((name) => name.endsWith('.json')).length).toBe(2);
  });

  test('an interval trigger waits, unless it is told to stop', async () => {
    const query = await (
      await session.readStream.rate({ rowsPerSecond: 1000 })
    ).writeStream
      .trigger({ processingTime: '1 hour' })
      .memory('slow');
    await vi.waitUntil(() => query.lastProgress, 120_000);
    expect(await query.awaitTermination(300)).toBe(false);
    await query.stop();
    expect(query.lastProgress.epoch).toBe(0);
  });

  test('an iterable is read no faster than the sink takes it, and is closed on unsubscribing', async () => {
    const source = { made: 0, closed: false };
    function* endless() {
      try {
        for (;;) yield [null, source.made++];
      } finally {
        source.closed = true;
      }
    }
    const stream = await session.readStream.from(endless(), SCHEMA, { maxRowsPerTrigger: 10 });
    await lastValueFrom(stream.writeStream.toObservable().pipe(take(3)));
    await vi.waitUntil(() => source.closed, 120_000);
    expect(source.made).toBeLessThan(70_000);
  });
});

test('a query can be stopped from its own foreachBatch, but not waited for', async () => {
  const own = newSession();
  const run = async (inside) => {
    const query = await (await own.readStream.rate()).writeStream.foreachBatch(() => inside(query)).start();
    return query.awaitTermination();
  };
  expect([await run((query) => query.stop()), await run((query) => query.drain())]).toEqual([true, true]);
  await failure(
    run((query) => query.processAllAvailable()),
    'CALLBACK_FAILED',
    /its own foreachBatch/,
  );
  expect(await run(() => own.stop())).toBe(true);
});

describe('failures', () => {
  const boom = new Error('boom');
  const fail = () => {
    throw boom;
  };

  test('of an input or a function end the query, with their cause', async () => {
    const stream = await session.readStream.from(rows('10:00'), SCHEMA);
    const writers = [
      (
        await session.readStream.from(
          throwError(() => boom),
          SCHEMA,
        )
      ).writeStream.format('console'),
      stream.writeStream.foreachBatch(fail),
      stream.groupBy('zone').processWithState({ schema: SCHEMA, onRow: fail }).writeStream.format('console'),
    ];
    for (const writer of writers)
      expect((await failure((await writer.start()).awaitTermination(), 'CALLBACK_FAILED', /boom/)).cause).toBe(boom);
  });

  test('that nobody waits for fail the process', async () => {
    const script = `import { Session } from 'sluice';
      const stream = await Session.builder().getOrCreate().readStream.from([['x']], 'a INT');
      await stream.writeStream.console();`;
    expect(await startNode(['--input-type=module', '-e', script]).done).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('INVALID_ARGUMENT'),
    });
  });
});
