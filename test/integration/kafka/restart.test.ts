import { afterAll, expect, onTestFinished, test } from 'vitest';
import { startBroker } from '../../../scripts/kafka/broker.js';
import { uniqueName } from '../../support/kafka.js';
import { connectJava, failure, openSink, openSource, times, valuesOf } from './drive.js';

// A broker of its own, since other tests run at the same time.
const broker = await startBroker({ quickStart: true });
afterAll(() => broker.stop('SIGKILL'));
const { brokers } = broker;
const java = connectJava(brokers);

test('a source and a sink carry on through a kill of the broker, losing and repeating nothing', async () => {
  const [topic, queryId] = [await java.createTopic({ partitions: 2 }), uniqueName()];
  const sink = await openSink({ brokers, topic }, 'value STRING', { queryId });
  const source = await openSource({ brokers, topic }, { tasks: 2 });
  const [epochs, rowsEach] = [40, 300];
  let restarted;
  const writing = (async () => {
    for (let epoch = 0; epoch < epochs; epoch++) {
      const committed = sink.epoch(
        times(rowsEach, (i) => [String(epoch * rowsEach + i)]),
        epoch,
      );
      if (epoch === 20) restarted = broker.restart('SIGKILL');
      await committed;
    }
  })();
  const [rows] = await Promise.all([source.take(epochs * rowsEach), writing]);
  await restarted;
  const sorted = (messages) =>
    valuesOf(messages)
      .map(Number)
      .sort((a, b) => a - b);
  expect(sorted(rows)).toEqual(times(epochs * rowsEach, (i) => i));
  expect(sorted(await java.consume(topic))).toEqual(sorted(rows));
  expect((await openSink({ brokers, topic }, 'value STRING', { queryId })).writer.lastEpoch).toBe(epochs - 1);
});

test('while the broker is down, a stop ends the retries and a new query fails; a reader waits for it', async () => {
  const topic = await java.createTopic();
  await java.produce(topic, ['x']);
  const [stopped, patient] = [await openSource({ brokers, topic }), await openSource({ brokers, topic })];
  const { position } = await stopped.feed.poll(stopped.position, 10);
  await broker.halt();
  const waiting = patient.read(patient.position, position);
  const [polling, reading] = [stopped.feed.poll(position, 10), stopped.read(stopped.position, position)];
  await failure(openSource({ brokers, topic }), 'KAFKA_FAILED', /ECONNREFUSED.*Check the options brokers/);
  await failure(openSink({ brokers, topic }, 'value STRING'), 'KAFKA_FAILED', /ECONNREFUSED/);
  stopped.stopping.abort();
  await failure(polling, 'CANCELLED', /stopped/);
  await stopped.close();
  expect(await reading).toEqual([]);
  await broker.restart();
  expect(valuesOf(await waiting)).toEqual(['x']);
});

test('a source and a sink follow partitions from one broker to another', async () => {
  const topic = await java.createTopic({ partitions: 2 });
  const second = await startBroker({ quickStart: true, join: { broker, nodeId: 2 } });
  onTestFinished(() => second.stop('SIGKILL'));
  const [sink, source] = [
    await openSink({ brokers, topic }, 'value STRING, partition INT'),
    await openSource({ brokers, topic }),
  ];
  for (const [epoch, [partition, nodeId]] of [
    [0, 2],
    [1, 2],
    [0, 1],
    [1, 1],
  ].entries()) {
    await java.movePartition(topic, partition, nodeId);
    await sink.epoch(
      [
        [`a${epoch}`, 0],
        [`b${epoch}`, 1],
      ],
      epoch,
    );
    expect(valuesOf(await source.take(2)).sort()).toEqual([`a${epoch}`, `b${epoch}`]);
  }
  expect(valuesOf(await java.consume(topic)).join(' ')).toBe('a0 a1 a2 a3 b0 b1 b2 b3');
});
