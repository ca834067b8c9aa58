// Inputs are written and outputs read with kafkajs, so that no engine under test handles its own.
import kafkajs, { type Kafka, type Producer } from 'kafkajs';
import { PARTITIONS } from './task.js';

export function client(brokers: string): Kafka {
  return new kafkajs.Kafka({ brokers: [brokers], logLevel: kafkajs.logLevel.NOTHING });
}

export async function createTopic(brokers: string, topic: string, numPartitions: number = PARTITIONS): Promise<void> {
  const admin = client(brokers).admin();
  await admin.connect();
  await admin.createTopics({ topics: [{ topic, numPartitions }], waitForLeaders: false });
  await admin.disconnect();
}

/** Deals the batches out over the partitions, message by message. */
export async function produce(
  brokers: string,
  topic: string,
  batches: AsyncIterable<string[]> | Iterable<string[]>,
): Promise<void> {
  let dealt = 0;
  const producer: Producer = client(brokers).producer({ createPartitioner: () => () => dealt++ % PARTITIONS });
  await producer.connect();
  let sending: Promise<unknown> | undefined;
  for await (const values of batches) {
    await sending;
    sending = producer.send({ topic, acks: 1, messages: values.map((value) => ({ value })) });
  }
  await sending;
  await producer.disconnect();
}
