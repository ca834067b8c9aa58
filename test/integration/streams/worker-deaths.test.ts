import { functions as F } from 'sluice';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { folder, freshPath } from '../../support/files.js';
import { javaClient, sharedBroker, uniqueName } from '../../support/kafka.js';
import { failure, newSession, spread } from '../../support/sessions.js';
import { captureStderr } from '../../support/stderr.js';
import { at } from '../../support/streams.js';
import { watchWorkers } from '../../support/workers.js';
import { dying } from '../udfs/dying.mjs';

const { brokers } = sharedBroker();
const java = javaClient(brokers);
afterAll(() => java.close());
const stderr = captureStderr();
const recoveries = () => stderr().match(/Running the stream from its checkpoint again/g)?.length ?? 0;

const udf = F.udf(dying, 'bigint', { module: new URL('../udfs/dying.mjs', import.meta.url) });
const dieAt = (rows, id, deaths) => rows.withColumn('id', udf('id', F.lit(id), F.lit(deaths)));
const upTo = (length) => Array.from({ length }, (_, id) => id);

const send = (topic, ...rows) =>
  java.produce(
    topic,
    rows.map((row) => ({ partition: row.id % 2, value: JSON.stringify(row) })),
  );

async function topicOf(...rows) {
  const topic = await java.createTopic({ partitions: 2 });
  await send(topic, ...rows);
  return topic;
}

const read = (topic, options = {}, config = {}) =>
  newSession({ ...spread(2, 2), 'sluice.batchRows': 4, ...config }).readStream.kafka({
    brokers,
    topic,
    schema: 'id BIGINT, time TIMESTAMP',
    ...options,
  });

async function start(writer, topic, checkpoint = freshPath()) {
  const query = await writer.option('checkpointLocation', checkpoint).kafka({ brokers, topic });
  onTestFinished(() => query.stop().catch(() => undefined));
  return query;
}

async function column(topic, name, config) {
  const messages = await java.consume(topic, { config });
  return messages.map(({ value }) => JSON.parse(value)[name]).sort((a, b) => a - b);
}

test('state, late rows and bad rows come through deaths on workers that read Kafka', async () => {
  const [out, late, bad, deaths] = [uniqueName(), uniqueName(), uniqueName(), folder({ 1: '', 2: '' })];
  const event = (id, time) => ({ id, time: at(time) });
  const topic = await topicOf(event(1, '09:10'), event(2, '09:20'), event(3, '10:10'), event(4, '10:20'));
  const sums = dieAt(await read(topic), 7n, deaths)
    .withWatermark('time', '0 minutes')
    .groupBy(F.window('time', '1 hour'))
    .agg(F.sum('id').alias('sum'));
  const kafka = (name) => ({ format: 'kafka', brokers, topic: name });
  const query = await start(
    sums.writeStream.option('idleTimeout', '1 hour').lateRows(kafka(late)).badRows(kafka(bad)),
    out,
  );
  await query.processAllAvailable();
  await send(topic, event(5, '09:30'), { id: 9, time: 'never' }, event(7, '10:30'), event(101, '11:00'));
  await query.drain();
  expect(recoveries()).toBe(2);
  await expect.poll(() => column(out, 'sum')).toEqual([3, 14, 101]);
  await expect.poll(() => column(late, 'id')).toEqual([5]);
  await expect.poll(() => column(bad, 'id')).toEqual([9]);
});

test('rows that were sent before a death are taken back', async () => {
  const [topic, out, kill] = [await topicOf(...upTo(400).map((id) => ({ id }))), uniqueName(), watchWorkers()];
  const sent = () => column(out, 'id', { 'isolation.level': 'read_uncommitted' });
  const holdLast = (batch) =>
    recoveries() === 0 && batch.getChild('id').includes(399n) ? new Promise(() => undefined) : batch;
  // So wide that the sink sends some before the epoch ends.
  const wide = (await read(topic)).select('id', F.expr("repeat('x', 25000) AS text"));
  const query = await start(wide.mapBatches(holdLast).writeStream, out);
  await expect.poll(sent).not.toEqual([]);
  await kill();
  await query.drain();
  expect(recoveries()).toBe(1);
  await expect.poll(() => column(out, 'id')).toEqual(upTo(400));
  expect((await sent()).length).toBeGreaterThan(400);
});

test('a death between epochs loses nothing, also from the latest offsets', async () => {
  const [topic, out, kill] = [await topicOf({ id: 100 }), uniqueName(), watchWorkers()];
  const query = await start((await read(topic, { startingOffsets: 'latest' })).writeStream, out);
  for (const id of upTo(3)) {
    await kill();
    await send(topic, { id });
    await query.processAllAvailable();
  }
  await query.stop();
  expect(recoveries()).toBe(3);
  await expect.poll(() => column(out, 'id')).toEqual(upTo(3));
});

test('once its attempts are used up, the next run goes on from the checkpoint', async () => {
  const [topic, out, checkpoint] = [await topicOf(...upTo(20).map((id) => ({ id }))), uniqueName(), freshPath()];
  const deaths = folder({ 1: '', 2: '', 3: '' });
  const run = async () => {
    const rows = await read(topic, { maxRowsPerTrigger: 6 }, { 'spark.task.maxFailures': 2 });
    const writer = dieAt(rows, 13n, deaths).writeStream.trigger({ availableNow: true });
    return (await start(writer, out, checkpoint)).awaitTermination();
  };
  await failure(run, 'WORKER_CRASHED', /attempt 2 of 2/);
  await expect.poll(() => column(out, 'id')).toEqual(upTo(12));
  await run();
  await expect.poll(() => column(out, 'id')).toEqual(upTo(20));
  expect(recoveries()).toBe(2);
});
