import { quoted, SluiceError } from '../../../src/errors.js';
import type { ScanRequest } from '../../../src/plan/connector.js';
import type { Advance, Feed, FeedContext } from '../../../src/plan/stream-connector.js';
import { Cluster, EARLIEST, LATEST } from '../client/cluster.js';
import { READ_UNCOMMITTED } from '../client/requests.js';
import { partitionName } from '../client/wire.js';
import { invalidOptions } from '../options.js';
import { Arrivals } from './arrivals.js';
import { Assignment } from './assignment.js';
import { placeText, reportLoss } from './data-loss.js';
import { GroupProgress } from './group-progress.js';
import type { SourceConfig } from './options.js';
import { type OffsetRange, partitionsOf, type Position, rangesBetween, shareOut, withOffsets } from './position.js';
import type { Part } from './reader.js';

/** How often to look for new partitions. A pattern takes a list of every topic in the cluster. */
const DISCOVERY_MILLIS = { names: 1000, pattern: 3000 };

export function subscriptionText({ topics }: SourceConfig): string {
  return topics instanceof RegExp ? String(topics) : topics.join(',');
}

export class KafkaFeed implements Feed<Position, Part> {
  private readonly cluster: Cluster;
  private readonly arrivals: Arrivals;
  private readonly progress: GroupProgress;
  private readonly assignment = new Assignment();
  private readonly action: string;
  /** Every partition at its first offset, as last discovered. */
  private firsts: Position = [];
  private frozen: Position | undefined;
  /** The topics of the latest position, whose absence would be a loss. */
  private expected: readonly string[] = [];

  constructor(
    private readonly config: SourceConfig,
    { signal, queryId, queryName }: FeedContext,
  ) {
    this.cluster = new Cluster(config.read.access, signal);
    this.arrivals = new Arrivals(this.cluster, signal);
    this.progress = new GroupProgress(config.read.access, config.groupId ?? `sluice-${queryName ?? queryId}`);
    this.action = `read ${subscriptionText(config)} from Kafka`;
  }

  start(stored: Position | undefined): Promise<Position> {
    const { topics } = this.config;
    this.expected = stored?.map(({ topic }) => topic) ?? (topics instanceof RegExp ? [] : topics);
    return this.cluster.retry(this.action, async () => {
      await this.discover();
      return stored ?? this.startingPosition();
    });
  }

  async poll(from: Position, maxRows: number): Promise<Advance<Position>> {
    this.expected = from.map(({ topic }) => topic);
    const ends = this.frozen ?? (await this.ends());
    this.checkTopics(from, ends);
    const ranges = await this.forwards(rangesBetween(from, ends));
    // What retention has removed costs no rows. The reader reports it.
    const starts = rangesBetween(this.firsts, ends).map((first, i) =>
      Math.min(Math.max(first.from, ranges[i].from), ranges[i].to),
    );
    const lags = ranges.map(({ to }, i) => to - starts[i]);
    const taken = shareOut(lags, maxRows);
    const partitions = ranges.map((range, i) => ({
      name: partitionName(range),
      taken: taken[i],
      lag: lags[i] - taken[i],
    }));
    const position = withOffsets(
      ends,
      starts.map((start, i) => start + taken[i]),
    );
    return { position, partitions, ...(this.frozen && partitions.every(({ lag }) => lag === 0) && { end: 'frozen' }) };
  }

  wait(from: Position, millis: number): Promise<void> {
    return this.arrivals.wait(from, millis);
  }

  async freeze(): Promise<void> {
    this.cluster.forget();
    this.frozen ??= await this.ends();
  }

  split(from: Position, to: Position, _scan: ScanRequest, count: number): Part[] {
    const ranges = rangesBetween(from, to).map((range) => ({ ...range, from: Math.min(range.from, range.to) }));
    return this.assignment.deal(ranges, count).map((dealt) => ({ config: this.config.read, ranges: dealt }));
  }

  committed(position: Position): void {
    this.progress.report(position);
  }

  close(): Promise<void> {
    this.arrivals.close();
    this.cluster.close();
    return this.progress.close();
  }

  private async discover(): Promise<void> {
    const { topics } = this.config;
    const whole = topics instanceof RegExp && new RegExp(`^(?:${topics.source})$`, topics.flags);
    const found = await this.cluster.describe(topics instanceof RegExp ? undefined : topics, this.expected);
    const shape = found
      .filter(({ topic, internal }) => !whole || (!internal && whole.test(topic)))
      .sort((a, b) => (a.topic < b.topic ? -1 : 1))
      .map(({ topic, id, leaders }) => ({ topic, id, offsets: leaders.map(() => 0) }));
    this.firsts = withOffsets(shape, await this.cluster.offsetsAt(EARLIEST, partitionsOf(shape)));
  }

  /** The last stable offsets: nothing before them belongs to an open transaction. */
  private ends(): Promise<Position> {
    return this.cluster.retry(this.action, async () => {
      if (this.cluster.isStale(DISCOVERY_MILLIS[this.config.topics instanceof RegExp ? 'pattern' : 'names']))
        await this.discover();
      return withOffsets(this.firsts, await this.cluster.offsetsAt(LATEST, partitionsOf(this.firsts)));
    });
  }

  private async startingPosition(): Promise<Position> {
    const { cluster, firsts, config } = this;
    const missing = this.expected.find((topic) => !cluster.topic(topic));
    if (missing !== undefined) {
      throw new SluiceError(
        'KAFKA_FAILED',
        `Kafka has no topic ${quoted(missing)}. Create it, or correct the option topic.`,
        { place: { topic: missing } },
      );
    }
    const partitions = partitionsOf(firsts);
    // The ends come first, so that a message that arrives between the two requests is not passed over.
    const ends = await cluster.offsetsAt(LATEST, partitions);
    const found = await cluster.offsetsAt(config.start.time, partitions);
    const offsets = found.map((offset, i) => (offset < 0 ? ends[i] : offset));
    for (const given of config.start.offsets) {
      const i = partitions.findIndex(({ topic, partition }) => topic === given.topic && partition === given.partition);
      if (i < 0)
        throw invalidOptions(`${placeText(given)} is in the option startingOffsets, but is not among those read.`);
      if (given.offset !== EARLIEST) offsets[i] = given.offset === LATEST ? ends[i] : given.offset;
    }
    return withOffsets(firsts, offsets);
  }

  private checkTopics(from: Position, ends: Position): void {
    const ids = new Map(ends.map(({ topic, id }) => [topic, id]));
    for (const { topic, id, offsets } of from) {
      if (ids.get(topic) === id) continue;
      const fate = ids.has(topic) ? 'deleted and created again' : 'deleted';
      const reached = offsets.map((offset, partition) => `offset ${offset} of partition ${partition}`).join(', ');
      reportLoss(
        this.config.read.failOnDataLoss,
        { topic },
        `Topic ${quoted(topic)} was ${fate}, with any messages from ${reached}`,
      );
    }
  }

  /** A position past the stable end is a loss only if it is past the true end too. Otherwise the partition waits. */
  private async forwards(ranges: readonly OffsetRange[]): Promise<readonly OffsetRange[]> {
    const { cluster, config } = this;
    const backwards = ranges.filter(({ from, to }) => from > to);
    if (backwards.length === 0) return ranges;
    const ends = await cluster.retry(this.action, async () => {
      if (cluster.isStale()) await this.discover();
      return cluster.offsetsAt(LATEST, backwards, READ_UNCOMMITTED);
    });
    return ranges.map((range) => {
      if (range.from <= range.to) return range;
      const { topic, partition, from } = range;
      const end = Math.min(ends[backwards.indexOf(range)], from);
      if (end < from) {
        const problem = `${placeText(range)} ends at offset ${end}, but the query is at ${from}, so messages are missing`;
        reportLoss(config.read.failOnDataLoss, { topic, partition, offset: from }, problem);
      }
      return { ...range, from: end, to: end };
    });
  }
}
