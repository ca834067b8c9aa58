import { expect, onTestFinished, test, vi } from 'vitest';
import { connectJava, failure, openSource, times, valuesOf } from './drive.js';

const java = connectJava();

function warnings() {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  return () => write.mock.calls.map(([text]) => text);
}

/** A topic of the numbers 0 to 9, and a query that has read three. */
async function started(options = {}) {
  const topic = await java.createTopic();
  await java.produce(topic, times(10, String));
  const source = await openSource({ topic, ...options });
  await source.epoch(3);
  return { topic, source, stored: source.position };
}

test('offsets lost to retention are an error, or else one warning', async () => {
  const { topic, stored } = await started();
  await java.deleteRecords(topic, 0, 7);
  const error = await failure(
    (await openSource({ topic }, { stored })).drain(),
    'DATA_LOSS',
    /partition 0: Offsets 3 to 6 .*failOnDataLoss/,
  );
  expect(error.place).toEqual({ topic, partition: 0, offset: 3 });
  const warned = warnings();
  const lenient = await openSource({ topic, failOnDataLoss: false }, { stored });
  expect(valuesOf(await lenient.drain(1))).toEqual(['7', '8', '9']);
  expect(warned()).toEqual([expect.stringMatching(/Offsets 3 to 6/)]);
});

test('a new query starts after what retention has removed', async () => {
  const { topic } = await started();
  await java.deleteRecords(topic, 0, 8);
  expect(valuesOf(await (await openSource({ topic })).drain())).toEqual(['8', '9']);
});

test('a topic that is deleted under a query is a loss', async () => {
  const { topic, source } = await started();
  await java.deleteTopic(topic);
  await failure(source.drain(), 'DATA_LOSS', /was deleted, .*offset 3 of partition 0/);
});

test('a topic that was created again is a loss even if it is longer, and can be read from its start', async () => {
  const { topic, source, stored } = await started();
  const logged = (await source.feed.poll(stored, 2)).position;
  await java.deleteTopic(topic);
  await java.createTopic({ topic });
  const fresh = times(12, (i) => `new ${i}`);
  await java.produce(topic, fresh, { 'client.id': topic });
  const strict = await openSource({ topic }, { stored: logged });
  await failure(strict.read(stored, logged), 'DATA_LOSS', /Offsets 3 to 4 .*deleted/);
  await failure(strict.drain(), 'DATA_LOSS', /deleted and created again/);
  const warned = warnings();
  expect(valuesOf(await (await openSource({ topic, failOnDataLoss: false }, { stored })).drain(5))).toEqual(fresh);
  expect(warned()).toEqual([expect.stringMatching(/created again/)]);
});
