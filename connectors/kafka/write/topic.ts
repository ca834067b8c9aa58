import type { Cluster } from '../client/cluster.js';
import { faultName, Outage } from '../client/faults.js';

const BROKER_DEFAULT = -1;
const CREATION_MILLIS = 20_000;
const TOPIC_RESOURCE = 2;
/** Kafka's default for `max.message.bytes`. */
const USUAL_LIMIT = 1_048_588;

/** Creates a topic unless it exists. */
export async function ensureTopic(cluster: Cluster, topic: string, partitions: number | undefined): Promise<void> {
  if ((await cluster.describe([topic])).length > 0) return;
  const topics = [{ topic, numPartitions: partitions ?? BROKER_DEFAULT, replicationFactor: BROKER_DEFAULT }];
  try {
    await (await cluster.controller()).call((broker) => broker.createTopics({ topics, timeout: CREATION_MILLIS }));
  } catch (error) {
    if (faultName(error) !== 'TOPIC_ALREADY_EXISTS') throw error;
  }
  if ((await cluster.describe([topic])).length === 0) throw new Outage('the new topic has not reached the brokers');
}

/** The size of the largest record batch that a topic takes. */
export async function batchLimit(cluster: Cluster, topic: string): Promise<number> {
  const request = { resources: [{ type: TOPIC_RESOURCE, name: topic, configNames: ['max.message.bytes'] }] };
  try {
    const { resources } = await (await cluster.controller()).call((broker) => broker.describeConfigs(request));
    return Number(resources[0].configEntries.at(0)?.configValue ?? USUAL_LIMIT);
  } catch (error) {
    // The right to write a topic does not include the right to see its settings.
    if (faultName(error) === 'TOPIC_AUTHORIZATION_FAILED') return USUAL_LIMIT;
    throw error;
  }
}
