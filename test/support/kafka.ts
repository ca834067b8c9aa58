// Makes, fills and reads topics with Kafka's Java clients, which share no code with Sluice's.
// Importing this starts the shared broker, unless `SLUICE_KAFKA` describes one that is running.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { QUICK_JVM } from '../../scripts/java.js';
import { kafkaClassPath } from '../../scripts/kafka/jars.js';
import { peer } from './peers.js';

const broker = await peer('kafka');

/** The broker of the integration tests: `{ brokers, secure: { tls, sasl, ca, username, password } }`. */
export const sharedBroker = () => broker;

export const uniqueName = (prefix = 'topic') => `${prefix}-${randomUUID().slice(0, 8)}`;

const toBase64 = (bytes) => (bytes === undefined || bytes === null ? null : Buffer.from(bytes).toString('base64'));

/** Starts one JVM, which lasts until `close` or the end of this process. Each `config` is in Kafka's own keys. */
export function javaClient(brokers) {
  const flags = [...QUICK_JVM, '-XX:+UseSerialGC', '-Dorg.slf4j.simpleLogger.defaultLogLevel=error'];
  const args = [...flags, '-cp', kafkaClassPath(), 'scripts/kafka/JavaClient.java', brokers];
  const child = spawn('java', args, { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  async function ask(command, request) {
    child.stdin.write(`${JSON.stringify({ command, ...request })}\n`);
    const { value: line = '{"error":"the JVM has ended"}' } = await answers.next();
    const { result, error } = JSON.parse(line);
    if (error) throw new Error(`${command} failed: ${error}`);
    return result;
  }

  /** A message is its value, or `{ key, value, partition, timestamp, headers: [[key, value]] }`. Gives their places. */
  function produce(topic, given, config = {}) {
    const messages = given.map((message) => {
      const { key, value, headers = [], ...rest } = typeof message === 'string' ? { value: message } : message;
      const encoded = headers.map(([name, bytes]) => [name, toBase64(bytes)]);
      return { ...rest, key: toBase64(key), value: toBase64(value), headers: encoded };
    });
    return ask('produce', { topic, messages, config });
  }

  return {
    produce,

    /** Gives its name. */
    async createTopic({ topic = uniqueName(), partitions = 1, config = {} } = {}) {
      await ask('createTopic', { topic, partitions, config });
      return topic;
    },
    addPartitions: (topic, partitions) => ask('addPartitions', { topic, partitions }),
    /** Resolves once that node leads it. */
    movePartition: (topic, partition, nodeId) => ask('movePartition', { topic, partition, nodeId }),
    partitionCount: (topic) => ask('partitionCount', { topic }),
    deleteTopic: (topic) => ask('deleteTopic', { topic }),
    /** Does at once what retention does in time. */
    deleteRecords: (topic, partition, before) => ask('deleteRecords', { topic, partition, before }),
    /** By `<topic>-<partition>`. */
    groupOffsets: (group) => ask('groupOffsets', { group }),

    async begin(transactionalId) {
      const config = { 'transactional.id': transactionalId };
      await ask('begin', { config });
      return {
        produce: (topic, messages) => produce(topic, messages, config),
        commit: () => ask('commit', { config }),
        abort: () => ask('abort', { config }),
      };
    },

    /** All that a `read_committed` consumer can see now, in order of partition and offset. */
    async consume(topic, { encoding = 'utf8', config = {} } = {}) {
      const decode = (text) => (text === null ? null : Buffer.from(text, 'base64').toString(encoding));
      return (await ask('consume', { topic, config }))
        .map(([partition, offset, timestamp, key, value, headers]) => {
          const decoded = headers.map(([name, bytes]) => [name, decode(bytes)]);
          return { partition, offset, timestamp, key: decode(key), value: decode(value), headers: decoded };
        })
        .sort((a, b) => a.partition - b.partition || a.offset - b.offset);
    },

    async close() {
      child.stdin.end();
      await exited;
    },
  };
}
