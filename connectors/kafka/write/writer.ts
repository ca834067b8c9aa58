import type { Batch } from '../../../src/compute/batch.js';
import type { EpochWriter, SinkContext } from '../../../src/plan/stream-connector.js';
import { Cluster } from '../client/cluster.js';
import type { Access } from '../client/link.js';
import type { Compression } from '../records/compression.js';
import { Outbox } from './outbox.js';
import { Producer } from './producer.js';
import type { RecordColumns } from './record-columns.js';
import { batchLimit, ensureTopic } from './topic.js';
import { Transactions } from './transactions.js';

export interface SinkConfig {
  readonly access: Access;
  readonly topic: string;
  readonly compression: Compression;
  readonly partitions: number | undefined;
}

/** Rows are sent when an epoch ends, or once there are this many bytes of them. */
const FLUSH_BYTES = 4 << 20;
const PARCEL_BYTES = 512 << 10;
const ABORT_MILLIS = 2000;

/** Leaves room for the batch's header, and for a codec that makes its input larger. */
function parcelBytes(limit: number): number {
  return Math.max(Math.min(PARCEL_BYTES, Math.floor(0.8 * limit) - 160), 0);
}

export async function openWriter(
  { access, topic, compression, partitions }: SinkConfig,
  columnsOf: (batch: Batch) => RecordColumns,
  { signal, durable, queryId, role }: SinkContext,
): Promise<EpochWriter> {
  const cluster = new Cluster(access, signal);
  try {
    const limit = await cluster.retry(`write ${topic} to Kafka`, async () => {
      await ensureTopic(cluster, topic, partitions);
      return batchLimit(cluster, topic);
    });
    const transactionalId = durable ? `sluice-${queryId}-${role}` : null;
    const producer = new Producer(cluster, { topic, compression, batchLimit: limit, transactionalId });
    await producer.register();
    const transactions =
      transactionalId === null ? undefined : new Transactions(cluster, producer, transactionalId, topic);
    const outbox = new Outbox(topic, parcelBytes(limit));
    const flush = async (): Promise<void> => {
      const queues = outbox.empty();
      await transactions?.enlist(queues.keys());
      await producer.send(queues);
    };
    return {
      lastEpoch: await transactions?.lastEpoch(),
      async write(batch) {
        outbox.add(columnsOf(batch), await producer.partitionCount());
        if (outbox.bytes >= FLUSH_BYTES) await flush();
      },
      async commit(epoch) {
        await flush();
        await transactions?.commit(epoch);
      },
      async close() {
        const deadline = setTimeout(() => cluster.close(), ABORT_MILLIS);
        await transactions?.abort();
        clearTimeout(deadline);
        cluster.close();
      },
    };
  } catch (error) {
    cluster.close();
    throw error;
  }
}
