import { describe, expect, test } from 'vitest';
import { uniqueName } from '../../support/kafka.js';
import { connectJava, inLogOrder, openSource, times, valuesOf } from './drive.js';

const java = connectJava();

/** What Java's consumer sees, as the rows of a raw source. */
async function asJavaReads(topic) {
  return (await java.consume(topic)).map((message) => ({ ...message, topic, timestamp: message.timestamp * 1000 }));
}

describe("messages from Java's producer", () => {
  test.each(['none', 'gzip', 'snappy', 'lz4', 'zstd'])('are read whole with the compression %s', async (codec) => {
    const topic = await java.createTopic({ partitions: 3 });
    const now = Date.now();
    const messages = times(3000, (i) => ({
      key: i % 7 === 0 ? null : `key ${i % 50}`,
      value: i % 11 === 0 ? null : 'é'.repeat(i === 5 ? 200_000 : i % 200),
      // Some run backwards, by more than 32 bits.
      timestamp: now - (i % 3) * 2 ** 33,
      headers: times(i % 3, (h) => [`h${h}`, h === 1 ? null : `v${i}`]),
    }));
    const places = await java.produce(topic, messages, { 'compression.type': codec, 'batch.size': 200_000 });
    const sent = messages.map((message, i) => ({
      ...message,
      ...places[i],
      topic,
      timestamp: message.timestamp * 1000,
    }));
    for (const [maxRows, batchRows, tasks] of [
      [Infinity, 32768, 1],
      [173, 50, 2],
    ]) {
      const source = await openSource({ topic }, { batchRows, tasks });
      expect(inLogOrder(await source.drain(maxRows))).toEqual(inLogOrder(sent));
    }
  });

  test('come in order when they take many fetches, and when one record batch holds 150,000', async () => {
    const topic = await java.createTopic({ partitions: 2, config: { 'max.message.bytes': 8 << 20 } });
    const config = { 'batch.size': 6 << 20, 'max.request.size': 8 << 20, 'linger.ms': 60_000 };
    await java.produce(
      topic,
      times(150_000, (i) => ({ partition: 0, value: String(i) })),
      config,
    );
    await java.produce(
      topic,
      times(1500, (i) => ({ partition: 1, value: String(i).padEnd(10_000) })),
    );
    for (const maxRows of [Infinity, 40_000]) {
      const rows = await (await openSource({ topic }, { columns: ['partition', 'value'] })).drain(maxRows);
      const numbers = (wanted) =>
        rows.filter(({ partition }) => partition === wanted).map(({ value }) => Number(value));
      expect(numbers(0).join()).toBe(times(150_000, (i) => i).join());
      expect(numbers(1)).toEqual(times(1500, (i) => i));
    }
  });

  test('leave out aborted transactions, wherever an epoch starts among them', async () => {
    const topic = await java.createTopic();
    const [first, second] = [uniqueName(), uniqueName()];
    // A key of four zero bytes looks like an abort marker.
    const marker = Buffer.alloc(4);
    const [a, b] = [await java.begin(first), await java.begin(second)];
    await a.produce(topic, [{ key: marker, value: 'a1' }, 'a2']);
    await b.produce(topic, ['b1']);
    await java.produce(topic, ['plain']);
    await a.produce(topic, ['a3']);
    await b.produce(topic, [{ key: marker, value: 'b2' }]);
    await b.abort();
    const c = await java.begin(second);
    await c.produce(topic, [{ key: marker, value: 'c1' }]);
    await a.produce(topic, ['a4']);
    await a.abort();
    await c.produce(topic, ['c2']);
    await c.commit();
    const d = await java.begin(first);
    await d.produce(topic, ['d1']);
    await d.commit();
    await expect.poll(async () => valuesOf(await java.consume(topic))).toEqual(['plain', 'c1', 'c2', 'd1']);
    const expected = await asJavaReads(topic);
    for (let offset = 0; offset <= expected.at(-1).offset; offset++) {
      for (const maxRows of [1, Infinity]) {
        const source = await openSource({ topic, startingOffsets: { [topic]: { 0: offset } } });
        expect(await source.drain(maxRows)).toEqual(expected.filter((row) => row.offset >= offset));
      }
    }
  });

  test('wait behind an open transaction, and a start inside it is no loss', async () => {
    const topic = await java.createTopic();
    const open = await java.begin(uniqueName());
    await open.produce(topic, ['one', 'two']);
    await java.produce(topic, ['three']);
    const whole = await openSource({ topic });
    const inside = await openSource({ topic, startingOffsets: { [topic]: { 0: 1 } } });
    expect([await whole.drain(), await inside.drain()]).toEqual([[], []]);
    await open.commit();
    expect(valuesOf(await whole.take(3))).toEqual(['one', 'two', 'three']);
    expect(valuesOf(await inside.take(2))).toEqual(['two', 'three']);
  });

  test('are read across the gaps of a compacted topic', async () => {
    const config = { 'cleanup.policy': 'compact', 'segment.ms': 1, 'min.cleanable.dirty.ratio': 0 };
    const topic = await java.createTopic({ config });
    const start = Date.now() - 1000;
    const round = (number, keys) =>
      keys.map((key) => ({ key, value: `${key}${number}`, timestamp: start + 10 * number }));
    // The first batch loses its end, the second all its records, and the third its middle.
    const rounds = [['a', 'b', 'c'], ['b', 'c'], ['d', 'b', 'c'], ['b'], ['e']];
    for (const [number, keys] of rounds.entries())
      await java.produce(topic, round(number, keys), number === 1 ? { 'client.id': 'other' } : {});
    await expect.poll(async () => valuesOf(await java.consume(topic))).toEqual(['a0', 'd2', 'c2', 'b3', 'e4']);
    for (const maxRows of [1, 2, Infinity])
      expect(await (await openSource({ topic })).drain(maxRows)).toEqual(await asJavaReads(topic));
  });

  test("have the broker's time where the topic says so", async () => {
    const topic = await java.createTopic({ config: { 'message.timestamp.type': 'LogAppendTime' } });
    await java.produce(
      topic,
      times(3, (i) => ({ value: 'x', timestamp: 1000 * i })),
    );
    expect(await (await openSource({ topic })).drain()).toEqual(await asJavaReads(topic));
  });
});
