import { functions as F } from 'sluice';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { freshPath } from '../../support/files.js';
import { javaClient, sharedBroker, uniqueName } from '../../support/kafka.js';
import { newSession, spread, tuples } from '../../support/sessions.js';
import { at } from '../../support/streams.js';

const { brokers } = sharedBroker();
const java = javaClient(brokers);
afterAll(() => java.close());
const session = newSession(spread(2, 2));

const send = (topic, partition, ...times) =>
  java.produce(
    topic,
    times.map((time) => ({ partition, value: JSON.stringify({ time: at(time) }) })),
  );

/** Counts a topic's messages by hour. `closed` has the count of each hour that has come out. */
async function countHours(topic, configure) {
  const events = await session.readStream.kafka({ brokers, topic, schema: 'time TIMESTAMP' });
  const counts = events.withWatermark('time', '10 minutes').groupBy(F.date_trunc('hour', 'time').alias('hour')).count();
  const [rows, progress] = [[], []];
  const query = await configure(counts.writeStream)
    .foreachBatch(async (frame) => rows.push(...(await tuples(frame))))
    .start();
  query.onProgress((event) => progress.push(event));
  onTestFinished(() => query.stop());
  return {
    query,
    closed: () => rows.map(([hour, count]) => `${hour.getUTCHours()}h: ${count}`).sort(),
    lateRows: () => progress.reduce((sum, { lateRows }) => sum + lateRows, 0),
  };
}

test('a lagging partition loses no rows, and progress names it', async () => {
  const topic = await java.createTopic({ partitions: 2 });
  await send(topic, 0, '10:10', '11:10', '13:10');
  await send(topic, 1, '10:05');
  const { query, closed, lateRows } = await countHours(topic, (writer) => writer.option('idleTimeout', '1 hour'));
  await query.processAllAvailable();
  expect(closed()).toEqual([]);
  expect(query.lastProgress).toMatchObject({ heldBackBy: `${topic}-1`, watermark: at('09:55') });

  await send(topic, 1, '10:20', '11:20', '14:00');
  await query.processAllAvailable();
  expect(closed()).toEqual(['10h: 3', '11h: 2']);
  expect(query.lastProgress).toMatchObject({ heldBackBy: `${topic}-0`, watermark: at('13:00') });
  expect(lateRows()).toBe(0);
});

test('an idle partition does not hold time back', async () => {
  const topic = await java.createTopic({ partitions: 3 });
  await send(topic, 1, '10:05');
  const { query, closed } = await countHours(topic, (writer) => writer.option('idleTimeout', '2 seconds'));
  // Partition 0 stays busy, 1 has gone quiet, and 2 never had a message.
  const closedAfterMore = () => send(topic, 0, '12:30').then(closed);
  await expect.poll(closedAfterMore).toEqual(['10h: 1']);
  await query.processAllAvailable();
  expect(query.lastProgress).toMatchObject({ heldBackBy: null, watermark: at('12:20') });
  expect(query.lastProgress.partitions.slice(1).map(({ idle }) => idle)).toEqual([true, true]);
});

test('late rows go to a topic, with the watermark that they missed', async () => {
  const [topic, late] = [await java.createTopic(), uniqueName('late')];
  await send(topic, 0, '10:10', '12:30');
  const { query, closed, lateRows } = await countHours(topic, (writer) =>
    writer.option('checkpointLocation', freshPath()).lateRows({ format: 'kafka', brokers, topic: late }),
  );
  await query.processAllAvailable();
  await send(topic, 0, '10:40', '12:25');
  await query.drain();
  expect([closed(), lateRows()]).toEqual([['10h: 1', '12h: 2'], 1]);
  await expect
    .poll(() => java.consume(late))
    .toMatchObject([{ value: '{"time":"2020-01-01T10:40:00.000Z"}', headers: [['watermark', '2020-01-01 12:20:00']] }]);
});

test('availableNow keeps open windows for the next run', async () => {
  const [topic, checkpoint] = [await java.createTopic(), freshPath()];
  async function runOn(...times) {
    await send(topic, 0, ...times);
    const { query, closed } = await countHours(topic, (writer) =>
      writer.option('checkpointLocation', checkpoint).trigger({ availableNow: true }),
    );
    await query.awaitTermination();
    return closed();
  }
  expect(await runOn('10:10', '11:20', '11:30')).toEqual(['10h: 1']);
  expect(await runOn('11:40', '12:30')).toEqual(['11h: 3']);
});
