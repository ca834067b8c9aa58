import type { Cluster } from '../client/cluster.js';
import { Outage } from '../client/faults.js';
import type { Broker } from '../client/kafkajs.js';
import { stableOffsetRequest } from '../client/requests.js';
import type { Producer } from './producer.js';

/**
 * One transaction for each epoch. The epoch's number is committed inside it, as the offset of partition 0 in a consumer
 * group named as the transactional id, so the rows and their number become visible together or not at all.
 */
export class Transactions {
  private readonly enlisted = new Set<number>();
  private open = false;

  constructor(
    private readonly cluster: Cluster,
    private readonly producer: Producer,
    private readonly id: string,
    private readonly topic: string,
  ) {}

  /** True only once the producer is registered, which settles the transaction of an earlier run. */
  async lastEpoch(): Promise<number | undefined> {
    const { cluster, id, topic } = this;
    const epoch = await cluster.retry(this.producer.action, async () =>
      (await cluster.coordinator('group', id)).send(stableOffsetRequest(id, { topic, partition: 0 })),
    );
    return epoch < 0 ? undefined : epoch;
  }

  /** Must come before anything is sent to these partitions. */
  async enlist(wanted: Iterable<number>): Promise<void> {
    const partitions = [...wanted].filter((partition) => !this.enlisted.has(partition));
    if (partitions.length === 0) return;
    this.open = true;
    const request = { ...this.producer.identity, topics: [{ topic: this.topic, partitions }] };
    await this.ask('transaction', (broker) => broker.addPartitionsToTxn(request));
    for (const partition of partitions) this.enlisted.add(partition);
  }

  async commit(epoch: number): Promise<void> {
    const { cluster, producer, id } = this;
    const member = { ...producer.identity, groupId: id };
    const topics = [{ topic: this.topic, partitions: [{ partition: 0, offset: epoch }] }];
    this.open = true;
    await this.ask('transaction', (broker) => broker.addOffsetsToTxn(member));
    await this.ask('group', (broker) => broker.txnOffsetCommit({ ...member, topics }));
    const faults: unknown[] = [];
    await cluster.retry(producer.action, () =>
      this.end(true).catch((error: unknown) => {
        faults.push(error);
        throw error;
      }),
    );
    // A request that got no answer may yet arrive, and would end the next transaction early. This fences it.
    if (faults.some((fault) => fault instanceof Outage)) await producer.register();
  }

  /** One try, to spare readers a wait. Failing that, the next run or the broker's timeout does it. */
  async abort(): Promise<void> {
    if (this.open) await this.end(false).catch(() => undefined);
  }

  private async end(transactionResult: boolean): Promise<void> {
    const link = await this.cluster.coordinator('transaction', this.id);
    await link.call((broker) => broker.endTxn({ ...this.producer.identity, transactionResult }));
    this.enlisted.clear();
    this.open = false;
  }

  private ask(coordinator: 'transaction' | 'group', request: (broker: Broker) => Promise<unknown>): Promise<unknown> {
    return this.cluster.retry(this.producer.action, async () =>
      (await this.cluster.coordinator(coordinator, this.id)).call(request),
    );
  }
}
