import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { kafkaSink } from '../../connectors/kafka/sink.js';
import { kafkaSource } from '../../connectors/kafka/source.js';
import { parseSettings } from '../../src/settings.js';
import { typeName } from '../../src/types/data-type.js';
import { parseFields } from '../../src/types/ddl.js';

// Nothing here connects.
const usual = { brokers: '127.0.0.1:9092', topic: 'trips' };
const settings = parseSettings(new Map([['spark.sql.session.timeZone', '+02:00']]));

const open = (options, schema) =>
  kafkaSource.open(
    { format: 'kafka', paths: [], options: { ...usual, ...options }, fields: schema && parseFields(schema) },
    { settings },
  );
const plan = (options, schema = 'value STRING') =>
  kafkaSink.plan({ format: 'kafka', options: { ...usual, ...options } }, parseFields(schema), 'append');
const columns = ({ fields }) => fields.map(({ name, type }) => `${name} ${typeName(type)}`).join(', ');

function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return undefined;
}

test('the columns are fixed for raw messages, and else those of the schema', () => {
  const headers = 'array<struct<key:string,value:binary>>';
  expect(columns(open({}))).toBe(
    `key binary, value binary, topic string, partition int, offset bigint, timestamp timestamp, headers ${headers}`,
  );
  expect(columns(open({}, 'a INT'))).toBe('a int');
  expect(columns(open({ includeMetadata: true }, 'a INT'))).toBe(
    `a int, _key binary, _topic string, _partition int, _offset bigint, _timestamp timestamp, _headers ${headers}`,
  );
});

test("Spark's names are taken, and a list means the same in any order or form", () => {
  const spark = open({ 'kafka.bootstrap.servers': '127.0.0.1:1, [::1]:2,localhost', subscribe: 'b, a' });
  expect(spark.handle.read.access.brokers).toEqual([
    { host: '127.0.0.1', port: 1 },
    { host: '::1', port: 2 },
    { host: 'localhost', port: 9092 },
  ]);
  expect([spark.identity, open({ topic: ['a', 'b', 'a'] }).identity]).toEqual(['kafka a,b', 'kafka a,b']);
  for (const subscribePattern of ['a.*', /a.*/g])
    expect(open({ topic: undefined, subscribePattern }).identity).toBe('kafka /a.*/');
});

test("a starting time with no zone is in the session's", () => {
  expect(open({ startingTimestamp: '2020-01-31 08:00:00' }).handle.start.time).toBe(Date.parse('2020-01-31T06:00:00Z'));
});

test.each([
  [{ brokers: undefined }, undefined, /needs the option brokers/],
  [{ brokers: 'localhost:99999' }, undefined, /host:port/],
  [{ topic: undefined }, undefined, /topic and topicPattern/],
  [{ topicPattern: 'a' }, undefined, /not both/],
  [{ topic: 'a b' }, undefined, /letters, digits/],
  [{ topic: undefined, topicPattern: 'a)(b' }, undefined, /regular expression/],
  [{ startingOffset: 'latest' }, undefined, /Did you mean "startingOffsets"/],
  [{ startingOffsets: { trips: { 0: -3 } } }, undefined, /earliest, latest, or offsets/],
  [{ startingOffsets: { trips: 5 } }, undefined, /earliest, latest, or offsets/],
  [{ startingTimestamp: 'soon' }, undefined, /a Date/],
  [{ startingTimestamp: 5, startingOffsets: 'latest' }, undefined, /not both/],
  [{ format: 'csv' }, undefined, /need a schema/],
  [{ format: 'raw' }, 'a INT', /fixed columns/],
  [{ includeMetadata: true }, '_KEY INT', /"_KEY"/],
])('the source refuses %j', (options, schema, message) => {
  expect(() => open(options, schema)).toThrow(message);
});

test.each([
  [{ topic: undefined }, 'value STRING', 'INVALID_OPTION'],
  [{ topic: 'a,b' }, 'value STRING', 'INVALID_OPTION'],
  [{ compression: 'brotli' }, 'value STRING', 'INVALID_OPTION'],
  [{ key: 'zome' }, 'zone INT', 'UNRESOLVED_COLUMN'],
  [{ format: 'raw' }, 'zone INT', 'UNRESOLVED_COLUMN'],
  [{ format: 'raw' }, 'value INT', 'DATATYPE_MISMATCH'],
  [{}, 'value STRING, partition STRING', 'DATATYPE_MISMATCH'],
  [{}, 'value STRING, headers ARRAY<STRING>', 'DATATYPE_MISMATCH'],
  [{ format: 'csv' }, 'bytes BINARY', 'UNSUPPORTED_FEATURE'],
])('the sink refuses %j for %s', (options, schema, code) => {
  expect(errorOf(() => plan(options, schema))?.code).toBe(code);
});

test.each([
  { brokers: 'me:hunter2@localhost:9092' },
  { sasl: { mechanism: 'gssapi', username: 'me', password: 'hunter2' } },
  { sasl: '{"password":"hunter2"' },
  { ssl: { key: 'hunter2' } },
  { ssl: { passphrase: 'hunter2', checkServerIdentity: () => undefined } },
  { 'kafka.sasl.jaas.config': 'password="hunter2"' },
])('a mistaken option does not show its secret: %j', (options) => {
  for (const error of [errorOf(() => open(options)), errorOf(() => plan(options))]) {
    expect(error?.code).toBe('INVALID_OPTION');
    expect(inspect(error, { depth: null })).not.toContain('hunter2');
  }
});
