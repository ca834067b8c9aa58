import { quoted, SluiceError } from '../../../src/errors.js';
import type { Cluster } from '../client/cluster.js';
import { allFinished, ERROR_CODES, Outage } from '../client/faults.js';
import type { ProducerIdentity } from '../client/kafkajs.js';
import { produceRequest } from '../client/requests.js';
import { checkCode } from '../client/wire.js';
import { COMPRESSIONS, type Compression, loadRecordCodec, type RecordCodec } from '../records/compression.js';
import { encodeBatch } from '../records/encode-batch.js';
import type { Parcel } from './outbox.js';

/** The longest that an epoch may take, and that a dead query's transaction holds up the topic's readers. */
const TRANSACTION_MILLIS = 10 * 60_000;
const SEQUENCES = 2 ** 31;
/** How often to look for new partitions. */
const DISCOVERY_MILLIS = 5000;

export interface Destination {
  readonly topic: string;
  readonly compression: Compression;
  readonly batchLimit: number;
  readonly transactionalId: string | null;
}

/** Sends record batches to one topic. Each has a sequence number, so the broker keeps one copy however often it is sent. */
export class Producer {
  identity: ProducerIdentity;
  /** Completes "Cannot ...". */
  readonly action: string;
  private readonly sequences = new Map<number, number>();

  constructor(
    private readonly cluster: Cluster,
    private readonly destination: Destination,
  ) {
    this.identity = { transactionalId: destination.transactionalId, producerId: '-1', producerEpoch: -1 };
    this.action = `write ${destination.topic} to Kafka`;
  }

  /** Must come first. With a transactional id, it fences earlier producers and ends whatever they left open. */
  async register(): Promise<void> {
    const { cluster } = this;
    const { transactionalId } = this.destination;
    const { producerId, producerEpoch } = await cluster.retry(this.action, async () => {
      const link = await (transactionalId === null
        ? cluster.controller()
        : cluster.coordinator('transaction', transactionalId));
      return link.call((broker) => broker.initProducerId({ transactionalId, transactionTimeout: TRANSACTION_MILLIS }));
    });
    this.identity = { transactionalId, producerId, producerEpoch };
    this.sequences.clear();
  }

  partitionCount(): Promise<number> {
    return this.cluster.retry(this.action, () => this.describe(DISCOVERY_MILLIS));
  }

  /** One batch of a partition is in flight at a time, which keeps their order. */
  async send(queues: ReadonlyMap<number, readonly Parcel[]>): Promise<void> {
    const codec = await loadRecordCodec(this.destination.compression);
    for (let round = 0; ; round++) {
      const due = [...queues].filter(([, queue]) => round < queue.length);
      if (due.length === 0) return;
      await this.deliver(
        new Map(due.map(([partition, queue]) => [partition, this.seal(partition, queue[round], codec)])),
      );
    }
  }

  private async describe(maxAgeMillis?: number): Promise<number> {
    const { topic } = this.destination;
    if (this.cluster.isStale(maxAgeMillis)) await this.cluster.describe([topic], [topic]);
    const known = this.cluster.topic(topic);
    if (known) return known.leaders.length;
    throw new SluiceError('KAFKA_FAILED', `The topic ${quoted(topic)} was deleted while the query wrote to it.`, {
      place: { topic },
    });
  }

  private seal(partition: number, { records, count }: Parcel, codec: RecordCodec): Buffer {
    const { topic, compression, batchLimit, transactionalId } = this.destination;
    const sequence = this.sequences.get(partition) ?? 0;
    const header = {
      count,
      codec: COMPRESSIONS.indexOf(compression),
      timestamp: Date.now(),
      transactional: transactionalId !== null,
      producerId: Number(this.identity.producerId),
      producerEpoch: this.identity.producerEpoch,
      sequence,
    };
    const batch = encodeBatch(header, codec.compress(records.view()));
    if (batch.length > batchLimit) {
      throw new SluiceError(
        'LIMIT_EXCEEDED',
        `A message takes ${batch.length} bytes, but the topic ${quoted(topic)} allows ${batchLimit}. Raise its max.message.bytes, or set the option compression.`,
        { place: { topic, partition } },
      );
    }
    this.sequences.set(partition, (sequence + count) % SEQUENCES);
    return batch;
  }

  private deliver(unsent: Map<number, Buffer>): Promise<void> {
    const { cluster } = this;
    const { topic, transactionalId } = this.destination;
    return cluster.retry(this.action, async () => {
      await this.describe();
      const leaders = cluster.byLeader([...unsent].map(([partition, bytes]) => ({ topic, partition, bytes })));
      await allFinished(
        [...leaders].map(async ([leader, batches]) => {
          const results = await cluster.link(leader).send(produceRequest(transactionalId, topic, batches));
          for (const { partition, code } of results) if (code === ERROR_CODES.none) unsent.delete(partition);
          for (const { code } of results) checkCode(code);
        }),
      );
      if (unsent.size > 0) throw new Outage('a broker did not answer for every partition');
    });
  }
}
