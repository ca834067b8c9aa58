// Streams whose state is many times their memory. equals-batch.test.ts has each operator under the smallest budget.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';

const session = newSession({ ...spread(1, 2), 'sluice.memory': '256k', 'sluice.batchRows': 500 });
const SCHEMA = 'key STRING, time TIMESTAMP';
const KEYS = Array.from({ length: 6000 }, (_, index) => `key ${index}`);
const rowsOf = (keys, time = '10:00') => keys.map((key) => [key, at(time)]);
const counted = (keys, count) => keys.map((key) => [key, BigInt(count)]);
const counts = (mode) =>
  new Rig(
    session,
    SCHEMA,
    (events) => events.groupBy('key').count(),
    (writer) => writer.outputMode(mode).option('allowUnboundedState', true),
  ).start();
const partsOf = ({ checkpoint }) => readdirSync(join(checkpoint, 'state')).filter((name) => name.includes('.'));

test('update mode gives each changed group once in an epoch, and no other', async () => {
  const rig = await counts('update');
  expect(inAnyOrder(await rig.add(...rowsOf(KEYS), ...rowsOf(KEYS)))).toEqual(inAnyOrder(counted(KEYS, 2)));
  expect(inAnyOrder(await rig.add(...rowsOf(KEYS.slice(0, 9))))).toEqual(inAnyOrder(counted(KEYS.slice(0, 9), 3)));
  expect(rig.progress.at(-1)).toMatchObject({ stateRows: KEYS.length });
  expect(rig.total('bytesSpilled')).toBeGreaterThan(0);
});

test('a state that is stored in parts is restored, and can be read', async () => {
  const rig = await counts('complete');
  await rig.add(...rowsOf(KEYS));
  await rig.add(...rowsOf(KEYS));
  expect(partsOf(rig).length).toBeGreaterThan(1);
  expect(inAnyOrder(await tuples(session.read.state(rig.checkpoint)))).toEqual(inAnyOrder(counted(KEYS, 2)));
  await rig.restart();
  expect(inAnyOrder(await rig.add(...rowsOf(KEYS)))).toEqual(inAnyOrder(counted(KEYS, 3)));
});

test('parts are deleted with their epochs, and a lost one is noticed', async () => {
  const rig = await counts('update');
  for (let epoch = 0; epoch < 12; epoch++) await rig.add(...rowsOf(KEYS));
  await rig.query.stop();
  expect(partsOf(rig).filter((name) => name.startsWith('0.'))).toEqual([]);
  partsOf(rig).forEach((name) => rmSync(join(rig.checkpoint, 'state', name)));
  await failure(rig.start(), 'CORRUPT_CHECKPOINT');
});

test('a large table is joined in each epoch, and time is still followed after it', async () => {
  const table = session.createDataFrame(counted(KEYS, 5), 'key STRING, price BIGINT');
  const hourly = (events) =>
    events
      .join(table, 'key')
      .withWatermark('time', '0 minutes')
      .groupBy(F.window('time', '1 hour'))
      .agg(F.sum('price').alias('sum'))
      .select('sum');
  const rig = await new Rig(session, SCHEMA, hourly).start();
  expect(await rig.add(...rowsOf([...KEYS, 'other']))).toEqual([]);
  expect(await rig.add(...rowsOf(KEYS.slice(0, 10), '11:00'))).toEqual([[5n * 6000n]]);
  expect(await rig.drain()).toEqual([[50n]]);
  expect(rig.total('bytesSpilled')).toBeGreaterThan(0);
});

test("each key's value sees its rows in order, on a bounded input", async () => {
  let spilled = 0;
  session.onProgress(({ bytesSpilled }) => (spilled = bytesSpilled));
  const seen = session
    .range(0, 9000, 1, 1)
    .withColumn('key', F.col('id').mod(3000))
    .groupBy('key')
    .processWithState({
      schema: 'ids STRING',
      onRow: ({ id }, state) => ((state.value ??= []).push(id) === 3 ? [[state.value.join()]] : []),
    });
  const expected = Array.from({ length: 3000 }, (_, key) => [`${key},${key + 3000},${key + 6000}`]);
  expect(inAnyOrder(await tuples(seen))).toEqual(inAnyOrder(expected));
  expect(spilled).toBeGreaterThan(0);
});
