// Inputs are written and outputs read with kafkajs, so that no engine under test handles its own.
import kafkajs, { type Kafka, type Producer } from 'kafkajs';
import { setTimeout as sleep } from 'node:timers/promises';
import { PARTITIONS } from './task.js';

export function client(brokers: string): Kafka {
  return new kafkajs.Kafka({ brokers: [brokers], logLevel: kafkajs.logLevel.NOTHING });
}

export async function createTopic(brokers: string, topic: string, numPartitions: number = PARTITIONS): Promise<void> {
  const admin = client(brokers).admin();
  await admin.connect();
  await admin.createTopics({ topics: [{ topic, numPartitions }], waitForLeaders: false });
  // A topic is served a moment after it is created, and kafkajs's own wait fails in between.
  for (let tries = 1; ; tries++) {
    try {
      await admin.fetchTopicOffsets(topic);
      break;
    } catch (error) {
      if (tries === 100) throw error;
      await sleep(100);
    }
  }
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
  // One at a time, so that a batch is stamped just before it is sent.
  for await (const values of batches)
    await producer.send({ topic, acks: 1, messages: values.map((value) => ({ value })) });
  await producer.disconnect();
}
