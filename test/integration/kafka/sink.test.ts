import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { uniqueName } from '../../support/kafka.js';
import { connectJava, failure, openSink, times, valuesOf } from './drive.js';

const java = connectJava();

/** A commit's markers reach the partitions a moment after it returns. */
async function consumed(topic, count, options) {
  let messages;
  await expect.poll(async () => (messages = await java.consume(topic, options)).length).toBeGreaterThanOrEqual(count);
  return messages;
}

const everything = (topic) => java.consume(topic, { config: { 'isolation.level': 'read_uncommitted' } });

describe("Java's consumer", () => {
  test.each(['none', 'gzip', 'snappy', 'lz4', 'zstd'])(
    'reads the compression %s, placed as its producer would',
    async (compression) => {
      const [topic, twin] = [uniqueName(), await java.createTopic({ partitions: 5 })];
      const rows = times(4000, (i) => ['ké'.repeat(i % 4) + (i % 97), i % 13 === 0 ? null : `${i} `.repeat(i % 400)]);
      const sink = await openSink({ topic, compression, partitions: 5 }, 'key STRING, value STRING');
      const before = Date.now();
      await sink.write(rows.slice(0, 1000), 0);
      await sink.epoch(rows.slice(1000, 3900), 0);
      await sink.epoch(rows.slice(3900), 1);
      const after = Date.now();
      await java.produce(
        twin,
        rows.map(([key, value]) => ({ key, value })),
      );
      const messages = await consumed(topic, rows.length);
      const essence = ({ partition, key, value }) => ({ partition, key, value });
      expect(messages.map(essence)).toEqual((await java.consume(twin)).map(essence));
      expect(messages.filter(({ timestamp }) => timestamp < before || timestamp > after)).toEqual([]);
    },
  );

  test.each([
    ['json', ['{"id":1,"name":"a,b"}', '{"id":2,"name":"c"}']],
    ['csv', ['1,"a,b"', '2,c']],
  ])('reads rows as %s, in a topic that the sink created', async (format, values) => {
    const topic = uniqueName();
    const sink = await openSink({ topic, format, key: 'ID' }, 'id INT, name STRING', { durable: false });
    await sink.epoch(
      [
        [1, 'a,b'],
        [2, 'c'],
      ],
      0,
    );
    expect(await java.consume(topic)).toMatchObject([
      { key: '1', value: values[0], offset: 0 },
      { key: '2', value: values[1], offset: 1 },
    ]);
    expect([await java.partitionCount(topic), sink.writer.lastEpoch]).toEqual([1, undefined]);
  });

  test('finds raw columns in their places, and the others in headers', async () => {
    const topic = await java.createTopic({ partitions: 3 });
    const schema =
      'reason STRING, value BINARY, partition INT, headers ARRAY<STRUCT<key: STRING, value: BINARY>>, at BIGINT, tags ARRAY<INT>';
    const sink = await openSink({ topic }, schema);
    await sink.epoch(
      [
        [
          'why',
          Uint8Array.of(0, 255),
          1,
          [
            ['a', Uint8Array.of(65)],
            ['b', null],
          ],
          7,
          [1, 2],
        ],
        [null, null, 2, null, -1, null],
      ],
      0,
    );
    expect(await consumed(topic, 2, { encoding: 'latin1' })).toMatchObject([
      {
        partition: 1,
        key: null,
        value: '\x00\xff',
        headers: [
          ['a', 'A'],
          ['b', null],
          ['reason', 'why'],
          ['at', '7'],
          ['tags', '[1, 2]'],
        ],
      },
      {
        partition: 2,
        key: null,
        value: null,
        headers: [
          ['reason', null],
          ['at', '-1'],
          ['tags', null],
        ],
      },
    ]);
    await failure(sink.epoch([['', null, 3, null, 0, null]], 1), 'INVALID_ARGUMENT', /partition 3.* has 3/);
  });

  test('finds rows without a key in every partition', async () => {
    const topic = await java.createTopic({ partitions: 3 });
    await (
      await openSink({ topic }, 'value STRING')
    ).epoch(
      times(1000, (i) => [String(i)]),
      0,
    );
    expect(new Set((await consumed(topic, 1000)).map(({ partition }) => partition)).size).toBe(3);
  });
});

test.each(['none', 'snappy'])("batches keep to the topic's size limit with the compression %s", async (compression) => {
  const topic = await java.createTopic({ config: { 'max.message.bytes': 2000 } });
  const sink = await openSink({ topic, compression }, 'value BINARY');
  const values = times(100, (i) => randomBytes(i === 50 ? 1850 : 150));
  await sink.epoch(
    values.map((value) => [value]),
    0,
  );
  expect(valuesOf(await consumed(topic, 100, { encoding: 'hex' }))).toEqual(
    values.map((value) => value.toString('hex')),
  );
  await failure(sink.epoch([[randomBytes(2001)]], 1), 'LIMIT_EXCEEDED', /allows 2000.*max\.message\.bytes/);
});

describe('lastEpoch', () => {
  /** Enough to be sent before the epoch ends. */
  const bulk = times(50, () => ['lost'.padEnd(100_000)]);

  test('is the last committed, through many transactions in a row, and is kept for each role', async () => {
    const [topic, queryId] = [await java.createTopic(), uniqueName()];
    const open = (context) => openSink({ topic }, 'value STRING', { queryId, ...context });
    const first = await open();
    expect(first.writer.lastEpoch).toBeUndefined();
    await first.epoch([['0']], 0);
    const second = await open();
    expect(second.writer.lastEpoch).toBe(0);
    for (let epoch = 1; epoch < 30; epoch++) await second.epoch([[String(epoch)]], epoch);
    await second.writer.commit(35);
    expect((await open()).writer.lastEpoch).toBe(35);
    expect((await open({ role: 'late' })).writer.lastEpoch).toBeUndefined();
    expect(valuesOf(await java.consume(topic))).toEqual(times(30, String));
  });

  test.each(['closed', 'abandoned'])('leaves out an epoch that was %s half way, as readers do', async (fate) => {
    const [topic, queryId] = [await java.createTopic(), uniqueName()];
    const first = await openSink({ topic }, 'value STRING', { queryId });
    await first.epoch([['kept']], 4);
    await first.write(bulk, 5);
    expect(await everything(topic)).toHaveLength(1 + bulk.length);
    if (fate === 'closed') {
      await first.writer.close();
      await java.produce(topic, ['not held up']);
      expect(valuesOf(await consumed(topic, 2))).toEqual(['kept', 'not held up']);
    }
    const second = await openSink({ topic }, 'value STRING', { queryId });
    expect(second.writer.lastEpoch).toBe(4);
    if (fate === 'abandoned') await failure(first.writer.commit(5), 'KAFKA_FAILED', /Another run of this query/);
    await second.epoch([['again']], 5);
    const expected = fate === 'closed' ? ['kept', 'not held up', 'again'] : ['kept', 'again'];
    expect(valuesOf(await consumed(topic, expected.length))).toEqual(expected);
  });
});
