import { describe, expect, test, vi } from 'vitest';
import { BAD_ROW_FIELDS } from '../../../src/plan/stream-connector.js';
import { uniqueName } from '../../support/kafka.js';
import { connectJava, failure, inLogOrder, openSource, rowsOf, times, valuesOf } from './drive.js';

const java = connectJava();

describe('values', () => {
  const schema = 'id INT, name STRING';
  const messages = [{ key: 'k', value: '{"id":1,"name":"one"}', headers: [['h', 'v']] }, { key: 'gone' }, '{"id":3}'];

  test('in JSON become columns, beside the metadata', async () => {
    const topic = await java.createTopic();
    await java.produce(topic, messages);
    const columns = ['_offset', 'name', '_key', 'id', '_headers', '_topic'];
    expect(await (await openSource({ topic, includeMetadata: true }, { schema, columns })).drain()).toEqual([
      { id: 1, name: 'one', _key: 'k', _offset: 0, _headers: [['h', 'v']], _topic: topic },
      { id: null, name: null, _key: 'gone', _offset: 1, _headers: [], _topic: topic },
      { id: 3, name: null, _key: null, _offset: 2, _headers: [], _topic: topic },
    ]);
    expect(await (await openSource({ topic, tombstones: 'skip' }, { schema, columns: [] })).drain()).toEqual([{}, {}]);
  });

  test('in CSV become columns', async () => {
    const topic = await java.createTopic();
    await java.produce(topic, ['1,"a,b"', '2,c']);
    expect(await (await openSource({ topic, format: 'csv' }, { schema })).drain()).toEqual([
      { id: 1, name: 'a,b' },
      { id: 2, name: 'c' },
    ]);
  });

  test('that are malformed stop the query, or are set aside', async () => {
    const topic = await java.createTopic({ partitions: 2 });
    await java.produce(
      topic,
      ['{"id":0}', '{"id":1}', '{"id":2}', '{"id":', '{"id":4}'].map((value) => ({ partition: 1, key: 'k', value })),
    );
    const strict = await openSource({ topic }, { schema, batchRows: 2 });
    const error = await failure(strict.drain(), 'MALFORMED_RECORD', /partition 1, offset 3.*badRows/);
    expect(error.place).toMatchObject({ topic, partition: 1, offset: 3 });
    const rejected = [];
    const reject = (batch) => rejected.push(...rowsOf(batch, BAD_ROW_FIELDS));
    const rows = await (await openSource({ topic }, { schema, reject, batchRows: 2 })).drain();
    expect(rows.map(({ id }) => id)).toEqual([0, 1, 2, 4]);
    expect(rejected).toEqual([
      {
        key: 'k',
        value: '{"id":',
        source_topic: topic,
        source_partition: 1,
        source_offset: 3,
        reason: expect.stringMatching(/\w/),
      },
    ]);
  });
});

describe('a query starts', () => {
  test('at either end, at offsets or at a time', async () => {
    const topic = await java.createTopic({ partitions: 3 });
    const base = Date.now() - 60_000;
    await java.produce(
      topic,
      times(8, (i) => ({ partition: i % 3, value: String(i), timestamp: base + 1000 * i })),
    );
    const read = async (options) =>
      valuesOf(await (await openSource({ topic, ...options })).drain())
        .sort()
        .join('');
    expect(await read({})).toBe('01234567');
    expect(await read({ startingOffsets: 'latest' })).toBe('');
    expect(await read({ startingOffsets: `{"${topic}":{"0":2,"1":-1,"2":-2}}` })).toBe('256');
    const time = new Date(base + 5500);
    for (const startingTimestamp of [time, time.getTime(), time.toISOString()])
      expect(await read({ startingTimestamp })).toBe('67');
    await failure(read({ startingOffsets: { [topic]: { 3: 0 } } }), 'INVALID_OPTION', /partition 3/);
    await failure(read({ startingOffsets: { [topic]: { 0: 9 } } }), 'DATA_LOSS', /ends at offset 3.* 9/);
  });

  test('from its stored position, and reads a logged epoch as before', async () => {
    const topic = await java.createTopic({ partitions: 2 });
    await java.produce(
      topic,
      times(20, (i) => ({ partition: i % 2, value: String(i) })),
    );
    const first = await openSource({ topic });
    await first.epoch(6);
    const from = first.position;
    const logged = await first.epoch(6);
    const second = await openSource({ topic, startingOffsets: 'latest' }, { stored: logged.position, tasks: 3 });
    expect(valuesOf(inLogOrder(await second.read(from, logged.position)))).toEqual(['6', '8', '10', '7', '9', '11']);
    expect(valuesOf(inLogOrder(await second.drain()))).toEqual(['12', '14', '16', '18', '13', '15', '17', '19']);
  });

  test('only if its topics exist', async () => {
    await failure(openSource({ topic: [await java.createTopic(), 'absent'] }), 'KAFKA_FAILED', /no topic "absent"/);
  });
});

describe('a running query', () => {
  test('shares an epoch by lag, and stops where it was frozen', async () => {
    const topic = await java.createTopic({ partitions: 3 });
    await java.produce(
      topic,
      times(100, (i) => ({ partition: i < 80 ? 0 : 1, value: 'x' })),
    );
    const source = await openSource({ topic });
    await source.feed.freeze();
    await java.produce(topic, ['late']);
    const first = await source.epoch(10);
    expect([first.end, first.partitions]).toEqual([
      undefined,
      [
        { name: `${topic}-0`, taken: 8, lag: 72 },
        { name: `${topic}-1`, taken: 2, lag: 18 },
        { name: `${topic}-2`, taken: 0, lag: 0 },
      ],
    ]);
    const last = await source.epoch();
    expect([last.end, last.rows.length]).toEqual(['frozen', 90]);
  });

  test('is woken by a message, with no help from a timer', async () => {
    const topic = await java.createTopic();
    const source = await openSource({ topic });
    await source.feed.wait(source.position, 1);
    vi.useFakeTimers({ toFake: ['setTimeout'] });
    try {
      await Promise.all([source.feed.wait(source.position, 60_000), java.produce(topic, ['x'])]);
    } finally {
      vi.useRealTimers();
    }
    expect(valuesOf(await source.drain())).toEqual(['x']);
  });

  test('finds new partitions and matching topics, and reads them from their start', async () => {
    const prefix = uniqueName();
    const topic = await java.createTopic({ topic: `${prefix}.a` });
    await java.produce(topic, ['before']);
    const named = await openSource({ topic, startingOffsets: 'latest' });
    const matching = await openSource({ topicPattern: `${prefix}\\.[ab]|x`, startingOffsets: 'latest' });
    await java.produce(await java.createTopic({ topic: `${prefix}.ab` }), ['no match']);
    await java.addPartitions(topic, 2);
    await java.produce(topic, [{ partition: 1, value: 'new partition' }], { 'client.id': prefix });
    await java.produce(await java.createTopic({ topic: `${prefix}.b` }), ['new topic']);
    expect(valuesOf(await named.take(1))).toEqual(['new partition']);
    expect(valuesOf(await matching.take(2)).sort()).toEqual(['new partition', 'new topic']);
    expect(matching.position.map((entry) => entry.topic)).toEqual([topic, `${prefix}.b`]);
  });

  test('shows its progress in a consumer group, while it runs and when it closes', async () => {
    const [topic, queryName] = [await java.createTopic({ partitions: 2 }), uniqueName()];
    await java.produce(
      topic,
      times(10, (i) => ({ partition: i % 2, value: 'x' })),
    );
    const source = await openSource({ topic }, { queryName });
    const shown = () => java.groupOffsets(`sluice-${queryName}`);
    source.feed.committed((await source.epoch(4)).position);
    await expect.poll(shown).toEqual({ [`${topic}-0`]: 2, [`${topic}-1`]: 2 });
    source.feed.committed((await source.epoch()).position);
    await source.close();
    expect(await shown()).toEqual({ [`${topic}-0`]: 5, [`${topic}-1`]: 5 });
  });
});
