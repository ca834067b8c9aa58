import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, SluiceError } from '../../../src/errors.js';
import { allFinished, ERROR_CODES, faultName, innermost, isBusy, mayPass, Outage } from './faults.js';
import { type Access, type Address, addressText, Link } from './link.js';
import { type Metadata, metadataRequest, READ_COMMITTED, type TopicMetadata } from './requests.js';
import { byTopic, checkCode, partitionName, type TopicPartition } from './wire.js';

/** Times that stand for the two ends of a partition. */
export const EARLIEST = -2;
export const LATEST = -1;

const COORDINATOR_TYPES = { group: 0, transaction: 1 } as const;
const PATIENCE_MILLIS = 60_000;
/** A cluster that has never answered is more likely misnamed than restarting. */
const FIRST_CONTACT_MILLIS = 1500;
const LONGEST_PAUSE_MILLIS = 1000;
/** A topic that was just created takes a moment to reach every broker. */
const PROPAGATION_MILLIS = 300;

const REMEDIES: Readonly<Partial<Record<string, string>>> = {
  INVALID_PRODUCER_EPOCH:
    'Another run of this query has taken over, or the transaction timed out. Restart the query from its checkpoint.',
  UNSUPPORTED_SASL_MECHANISM: 'Check the mechanism in the option sasl.',
  ILLEGAL_SASL_STATE: 'Check that this listener uses SASL.',
};

/** Connections to the brokers of one cluster, what is known of its topics, and the policy for trying again. */
export class Cluster {
  private readonly links = new Map<string, Link>();
  private readonly coordinators = new Map<string, Address>();
  private readonly closing = new AbortController();
  private metadata: Metadata = { brokers: [], controller: undefined, topics: [] };
  private topics = new Map<string, TopicMetadata>();
  private describedAt = -Infinity;
  /** The broker that last gave the metadata. */
  private informant: Address | undefined;

  /** `reached` says that these brokers are known to exist. */
  constructor(
    private readonly access: Access,
    private readonly signal?: AbortSignal,
    private reached: boolean = false,
  ) {
    signal?.addEventListener('abort', this.hurry);
  }

  /** Repeats an attempt while its failure may pass. `action` completes "Cannot ...". */
  async retry<Result>(action: string, attempt: () => Promise<Result>): Promise<Result> {
    let failingSince: number | undefined;
    for (let pause = 1; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      try {
        return await attempt();
      } catch (error) {
        if (error instanceof SluiceError) throw error;
        const waited = performance.now() - (failingSince ??= performance.now());
        if (!mayPass(error) || waited > (this.reached ? PATIENCE_MILLIS : FIRST_CONTACT_MILLIS))
          throw this.failure(action, error);
        if (!isBusy(error)) this.forget();
        // A query that is stopping may still finish its epoch, which takes a wait for the previous transaction.
        await this.pause(pause, isBusy(error) && waited < LONGEST_PAUSE_MILLIS ? undefined : this.signal);
      }
    }
  }

  /** Makes the next requests look up leaders and coordinators again. */
  forget(): void {
    this.describedAt = -Infinity;
    this.coordinators.clear();
  }

  /** A broker answers a connection's requests in order, so those that wait need a `lane` of their own. */
  link(address: Address, lane: string = ''): Link {
    if (this.closing.signal.aborted) throw cancelled();
    const key = `${addressText(address)} ${lane}`;
    let link = this.links.get(key);
    if (!link || link.isBroken)
      this.links.set(key, (link = new Link(address, this.access, this.signal?.aborted ?? false)));
    return link;
  }

  /** Whether what `describe` learnt is older than this, or in doubt. */
  isStale(millis: number = Number.MAX_VALUE): boolean {
    return performance.now() - this.describedAt > millis;
  }

  /** Looks up these topics, or else all. It looks twice before it believes that one of `expected` is missing. */
  async describe(names: readonly string[] | undefined, expected: readonly string[] = []): Promise<TopicMetadata[]> {
    for (let looks = 1; ; looks++) {
      this.metadata = await this.askAnyBroker(names);
      const topics = this.metadata.topics.filter(({ code }) => code !== ERROR_CODES.unknownTopic);
      if (names) for (const { code } of topics) checkCode(code);
      this.topics = new Map(topics.map((topic) => [topic.topic, topic]));
      this.describedAt = performance.now();
      if (looks === 2 || expected.every((name) => this.topics.has(name))) return topics;
      await this.pause(PROPAGATION_MILLIS, this.signal);
    }
  }

  /** As last described. */
  topic(name: string): TopicMetadata | undefined {
    return this.topics.get(name);
  }

  byLeader<Entry extends TopicPartition>(entries: readonly Entry[]): Map<Address, Entry[]> {
    const groups = new Map<Address, Entry[]>();
    for (const entry of entries) {
      const leader = this.topics.get(entry.topic)?.leaders[entry.partition];
      if (!leader) throw new Outage(`the partition ${partitionName(entry)} has no leader`);
      if (!groups.get(leader)?.push(entry)) groups.set(leader, [entry]);
    }
    return groups;
  }

  /** For each partition, its first offset at or after a time, or -1. They must be sorted by topic. */
  async offsetsAt(
    timestamp: number,
    wanted: readonly TopicPartition[],
    isolationLevel: number = READ_COMMITTED,
  ): Promise<number[]> {
    const found = new Map<string, number>();
    const groups = this.byLeader(wanted.map(({ topic, partition }) => ({ topic, partition, timestamp })));
    await allFinished(
      [...groups].map(async ([leader, entries]) => {
        const request = { isolationLevel, topics: byTopic(entries) };
        for (const { topic, partitions } of (await this.link(leader).call((broker) => broker.listOffsets(request)))
          .responses)
          for (const { partition, offset } of partitions)
            found.set(partitionName({ topic, partition }), Number(offset));
      }),
    );
    return wanted.map((entry) => found.get(partitionName(entry)) as number);
  }

  async controller(): Promise<Link> {
    const { controller } = await this.askAnyBroker([]);
    if (!controller) throw new Outage('the cluster has no controller');
    return this.link(controller);
  }

  async coordinator(type: keyof typeof COORDINATOR_TYPES, id: string): Promise<Link> {
    const known = this.coordinators.get(`${type} ${id}`);
    if (known) return this.link(known);
    const request = { groupId: id, coordinatorType: COORDINATOR_TYPES[type] };
    const { host, port } = (await (await this.controller()).call((broker) => broker.findGroupCoordinator(request)))
      .coordinator;
    this.coordinators.set(`${type} ${id}`, { host, port });
    return this.link({ host, port });
  }

  /** Fails whatever is under way. */
  close(): void {
    this.signal?.removeEventListener('abort', this.hurry);
    this.closing.abort();
    for (const link of this.links.values()) link.close();
  }

  private readonly hurry = (): void => {
    for (const link of this.links.values()) link.hurry();
  };

  private async askAnyBroker(names: readonly string[] | undefined): Promise<Metadata> {
    const candidates = [this.informant ?? [], this.metadata.brokers, this.access.brokers].flat();
    const outages: string[] = [];
    for (const address of new Map(candidates.map((candidate) => [addressText(candidate), candidate])).values()) {
      try {
        const metadata = await this.link(address).send(metadataRequest(names));
        // One that is starting or stopping may know nothing, which does not mean that the topics are gone.
        if (metadata.brokers.length === 0) throw new Outage(`${addressText(address)}: the broker is not ready`);
        [this.informant, this.reached] = [address, true];
        return metadata;
      } catch (error) {
        if (!mayPass(error)) throw error;
        outages.push(messageOf(error));
      }
    }
    throw new Outage(outages.join('; '));
  }

  private async pause(millis: number, stop: AbortSignal | undefined): Promise<void> {
    const woken = new AbortController();
    const signals = [this.closing.signal, stop ?? []].flat();
    if (signals.some(({ aborted }) => aborted)) throw cancelled();
    const wake = (): void => woken.abort();
    for (const signal of signals) signal.addEventListener('abort', wake);
    try {
      await sleep(millis, undefined, { signal: woken.signal });
    } catch {
      throw cancelled();
    } finally {
      for (const signal of signals) signal.removeEventListener('abort', wake);
    }
  }

  /** It has no `cause`, since kafkajs's errors may hold the connection's options. */
  private failure(action: string, error: unknown): SluiceError {
    const name = faultName(error);
    const problem = messageOf(innermost(error)).replace(/\.$/, '') + (name ? ` (${name})` : '');
    const remedy = REMEDIES[name ?? ''] ?? (this.reached ? '' : 'Check the options brokers, ssl and sasl.');
    return new SluiceError('KAFKA_FAILED', `Cannot ${action}: ${problem}. ${remedy}`.trim());
  }
}

function cancelled(): SluiceError {
  return new SluiceError('CANCELLED', 'The query was stopped while it waited for Kafka.');
}
