import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { functions as F } from 'sluice';
import { describe, expect, test } from 'vitest';
import { sluice } from '../support/cli.js';
import { freshPath, snapshot } from '../support/files.js';
import { failure, newSession, tuples } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';

const session = newSession();
const SCHEMA = 'time TIMESTAMP, zone INT, total DOUBLE';
const grouped = (rows, length = '1 hour') =>
  rows.withWatermark('time', '10 minutes').groupBy(F.window('time', length), 'zone');
const revenue = (rows) => grouped(rows).agg(F.sum('total').alias('amount')).select('window.start', 'zone', 'amount');

async function stopped(transform = revenue) {
  const rig = await new Rig(session, SCHEMA, transform).start();
  await rig.add([at('10:05'), 1, 2], [at('10:06'), 2, 3]);
  await rig.query.stop();
  return rig;
}

const withoutLock = (path) => Object.entries(snapshot(path)).filter(([name]) => !name.startsWith('lock'));
const newest = (rig, log) =>
  join(rig.checkpoint, log, String(Math.max(...readdirSync(join(rig.checkpoint, log)).map(Number))));

describe('a restart', () => {
  test('may change the stateless steps', async () => {
    const rig = await stopped();
    rig.transform = (rows) =>
      revenue(rows.withColumn('total', F.col('total').multiply(10)))
        .filter(F.col('zone').eq(1))
        .select('amount');
    await rig.start();
    await rig.add([at('10:07'), 1, 2]);
    expect(await rig.drain()).toEqual([[22]]);
  });

  test.each([
    [(rows) => grouped(rows, '2 hours').agg(F.sum('total')), /1-aggregate was .*1 hour.*, and is now .*2 hours/],
    [(rows) => grouped(rows).agg(F.max('total')), /was \[sum\(total\).*now \[max\(total\)/],
    [(rows) => revenue(rows.withColumn('zone', F.col('zone').cast('string'))), /row type .* INT.*now .*STRING/],
    [(rows) => rows, /stateful steps was \[1-aggregate], and is now \[]/],
  ])('that changes the state is refused, and writes nothing: %s', async (transform, message) => {
    const rig = await stopped();
    const before = withoutLock(rig.checkpoint);
    await failure(Object.assign(rig, { transform }).start(), 'INCOMPATIBLE_CHECKPOINT', message);
    expect(withoutLock(rig.checkpoint)).toEqual(before);
  });

  test('that changes the input, the output or the mode is refused', async () => {
    const { checkpoint } = await stopped();
    const other = (await session.readStream.rate()).select(
      F.col('timestamp').alias('time'),
      F.lit(1).alias('zone'),
      F.lit(0.5).alias('total'),
    );
    const writer = revenue(other).writeStream.option('checkpointLocation', checkpoint).outputMode('update');
    await failure(
      writer.console(),
      'INCOMPATIBLE_CHECKPOINT',
      /input was \[rows].*output was foreachBatch.*mode was append/,
    );
  });

  test('after a drain refuses new input, which would all be late', async () => {
    const rig = await (await stopped()).start();
    await rig.drain();
    await rig.start();
    await failure(rig.add([at('15:00'), 1, 1]), 'INCOMPATIBLE_CHECKPOINT', /drained/);
  });
});

test('a second query on a checkpoint is refused until the first has stopped', async () => {
  const first = await new Rig(session, SCHEMA, revenue).start();
  const second = Object.assign(new Rig(session, SCHEMA, revenue), { checkpoint: first.checkpoint });
  await failure(second.start(), 'CHECKPOINT_IN_USE', new RegExp(`process ${process.pid}`));
  await first.query.stop();
  expect((await second.start()).query.id).toBe(first.query.id);
});

test('state is written as changes, and old files are pruned', async () => {
  const rig = await new Rig(session, SCHEMA, revenue).start();
  await rig.add(...Array.from({ length: 5000 }, (_, zone) => [at('10:05'), zone, 1]));
  const sizes = [];
  for (let epoch = 0; epoch < 100; epoch++) {
    await rig.add([at('10:05'), epoch, 1]);
    sizes.push(statSync(newest(rig, 'state')).size);
  }
  expect(sizes.filter((size) => size < 3000).length).toBeGreaterThan(90);
  expect(readdirSync(join(rig.checkpoint, 'state')).length).toBeLessThan(70);
  await rig.restart();
  expect((await rig.drain()).reduce((total, [, , amount]) => total + amount, 0)).toBe(5100);
});

test('damage that recovery cannot mend is an error, not a fresh start', async () => {
  const rig = await stopped();
  truncateSync(join(rig.checkpoint, 'query'), 50);
  await failure(rig.start(), 'CORRUPT_CHECKPOINT', /query: this file is missing or damaged/);
});

test('state can be read as a frame, and shown by the command line', async () => {
  const { checkpoint } = await stopped();
  const state = await session.read.state(checkpoint);
  expect(state.columns).toEqual(['window_start', 'window_end', 'zone', 'sum(total)']);
  expect(await tuples(state.orderBy('zone'))).toEqual([
    [at('10:00'), at('11:00'), 1, 2],
    [at('10:00'), at('11:00'), 2, 3],
  ]);
  expect((await sluice(['checkpoint', checkpoint])).stdout).toMatch(
    /Watermark {2}2020-01-01 09:56:00 UTC[^]*rows: 2[^]*1-aggregate: 2 rows/,
  );
  expect((await sluice(['checkpoint', checkpoint, '--table', '1-aggregate'])).stdout).toContain(
    '|2020-01-01 10:00:00|',
  );
  expect(await sluice(['checkpoint', freshPath()])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no checkpoint here'),
  });
});
