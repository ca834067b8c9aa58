import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { freshPath, partFiles } from '../../support/files.js';
import { javaClient, sharedBroker, uniqueName } from '../../support/kafka.js';
import { failure, newSession, spread, tuples } from '../../support/sessions.js';

const { brokers } = sharedBroker();
const java = javaClient(brokers);
afterAll(() => java.close());
const session = newSession(spread(2, 2));

/** Neither JSON nor UTF-8. */
const GARBAGE = Buffer.from([0x7b, 0xff, 0x00, 0xfe]);
const REASON = expect.stringMatching(/JSON/);

const topic = await java.createTopic({ partitions: 2 });
await java.produce(topic, [
  { partition: 0, value: '{"id":1}' },
  { partition: 1, value: '{"id":2}' },
  { partition: 1, value: '{"id":3}' },
  { partition: 1, key: 'k', value: GARBAGE },
  { partition: 1, value: '{"id":4}' },
]);
const { writeStream } = await session.readStream.kafka({ brokers, topic, schema: 'id INT' });
const writer = writeStream.trigger({ availableNow: true });
const runToEnd = async (configured) => (await configured.start()).awaitTermination();

/** The output fails after the dead letters are committed, so their epoch is run twice. */
async function runTwice(deadLetters) {
  const keeping = writer.option('checkpointLocation', freshPath()).badRows(deadLetters);
  await expect(runToEnd(keeping.foreachBatch(() => Promise.reject(new Error('no room'))))).rejects.toThrow('no room');
  const ids = [];
  await runToEnd(keeping.foreachBatch(async (rows) => ids.push(...(await tuples(rows)).flat())));
  expect(ids.sort()).toEqual([1, 2, 3, 4]);
}

test('a malformed message stops the query with its topic, partition and offset', async () => {
  const stopped = runToEnd(writer.foreachBatch(() => undefined));
  await failure(stopped, 'MALFORMED_RECORD', new RegExp(`${topic}.*partition 1.*offset 2`));
});

test('it goes to a dead-letter topic once, with its bytes and the reason', async () => {
  const dead = uniqueName('dead');
  await runTwice({ format: 'kafka', brokers, topic: dead });
  const headers = Object.entries({ source_topic: topic, source_partition: '1', source_offset: '2', reason: REASON });
  await expect
    .poll(() => java.consume(dead, { encoding: 'latin1' }))
    .toMatchObject([{ key: 'k', value: GARBAGE.toString('latin1'), headers }]);
});

test('it goes to a JSON folder once, with its bytes and the reason', async () => {
  const path = freshPath();
  await runTwice({ format: 'json', path });
  const lines = partFiles(path).flatMap((name) => readFileSync(name, 'utf8').trimEnd().split('\n'));
  expect(lines.map((line) => JSON.parse(line))).toEqual([
    {
      key: btoa('k'),
      value: GARBAGE.toString('base64'),
      source_topic: topic,
      source_partition: 1,
      source_offset: 2,
      reason: REASON,
    },
  ]);
});
