// Drives the connector through its interfaces, as the engine does.
import { afterAll, expect, onTestFinished } from 'vitest';
import { kafkaSink } from '../../../connectors/kafka/sink.js';
import { kafkaSource } from '../../../connectors/kafka/source.js';
import { datumAt, vectorOf } from '../../../src/compute/datum.js';
import { parseSettings } from '../../../src/settings.js';
import { parseFields } from '../../../src/types/ddl.js';
import { javaClient, sharedBroker, uniqueName } from '../../support/kafka.js';

export function connectJava(brokers = sharedBroker().brokers) {
  const client = javaClient(brokers);
  afterAll(() => client.close());
  return client;
}

export const times = (length, make) => Array.from({ length }, (_, index) => make(index));

function readable(datum) {
  if (datum instanceof Uint8Array) return Buffer.from(datum).toString();
  return Array.isArray(datum) ? datum.map(readable) : datum;
}

/** Bytes come as text. */
export function rowsOf(batch, fields) {
  return times(batch.length, (row) =>
    Object.fromEntries(fields.map(({ name }, index) => [name, readable(datumAt(batch.columns[index], row))])),
  );
}

export async function openSource(
  options,
  { schema, columns, stored, tasks = 1, batchRows = 32768, reject, ...context } = {},
) {
  const settings = parseSettings(new Map([['sluice.batchRows', String(batchRows)]]));
  const request = { format: 'kafka', paths: [], options: { brokers: sharedBroker().brokers, ...options } };
  const table = await kafkaSource.open({ ...request, fields: schema && parseFields(schema) }, { settings });
  const names = table.fields.map(({ name }) => name);
  const positions = (columns ?? names).map((name) => names.indexOf(name));
  const scan = { fields: positions.map((position) => table.fields[position]), positions, predicates: [] };
  const stopping = new AbortController();
  const feed = await kafkaSource.feed(table.handle, {
    settings,
    queryId: uniqueName('query'),
    signal: stopping.signal,
    ...context,
  });
  const readers = times(tasks, () => kafkaSource.reader(scan, { settings, reject }));
  const source = {
    table,
    feed,
    stopping,
    position: undefined,

    /** Parts are cloned, as they are on their way to a worker. */
    async read(from, to) {
      const rows = [];
      for (const [task, part] of (await feed.split(from, to, scan, tasks)).entries()) {
        for await (const { batch } of readers[task].read(structuredClone(part))) {
          expect(batch.length).toBeLessThanOrEqual(batchRows);
          for (const row of rowsOf(batch, scan.fields)) rows.push(row);
        }
      }
      return rows;
    },

    async epoch(maxRows = Infinity) {
      const advance = await feed.poll(source.position, maxRows);
      const rows = await source.read(source.position, advance.position);
      source.position = JSON.parse(JSON.stringify(advance.position));
      return { ...advance, rows };
    },

    /** Epochs until none has lag. */
    async drain(maxRows) {
      for (let rows = []; ;) {
        const epoch = await source.epoch(maxRows);
        rows = rows.concat(epoch.rows);
        if (epoch.partitions.every(({ lag }) => lag === 0)) return rows;
      }
    },

    /** For what the source finds in its own time. */
    async take(count) {
      const rows = await source.drain();
      while (rows.length < count) {
        await feed.wait(source.position, 1000);
        rows.push(...(await source.drain()));
      }
      return rows;
    },

    async close() {
      for (const reader of readers) reader.close();
      await feed.close();
    },
  };
  onTestFinished(source.close);
  source.position = await feed.start(stored);
  return source;
}

export const inLogOrder = (rows) => rows.toSorted((a, b) => a.partition - b.partition || a.offset - b.offset);

export const valuesOf = (rows) => rows.map(({ value }) => value);

export async function openSink(options, schema, context = {}) {
  const fields = parseFields(schema);
  const plan = kafkaSink.plan(
    { format: 'kafka', options: { brokers: sharedBroker().brokers, ...options } },
    fields,
    'append',
  );
  const writer = await plan.open({
    settings: parseSettings(new Map()),
    queryId: uniqueName('query'),
    signal: new AbortController().signal,
    role: 'output',
    durable: true,
    ...context,
  });
  onTestFinished(() => writer.close());
  const write = (rows, epoch) => {
    const columns = fields.map(({ type }, index) =>
      vectorOf(
        type,
        rows.map((row) => row[index]),
      ),
    );
    return writer.write({ length: rows.length, columns }, epoch);
  };
  return {
    writer,
    write,
    async epoch(rows, epoch) {
      await write(rows, epoch);
      await writer.commit(epoch);
    },
  };
}

export async function failure(action, code, message) {
  const error = await action.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect({ code: error?.code, message: error?.message }).toEqual({ code, message: expect.stringMatching(message) });
  return error;
}
