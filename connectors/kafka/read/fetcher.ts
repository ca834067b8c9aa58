import { messageOf, SluiceError } from '../../../src/errors.js';
import { Cluster, EARLIEST, LATEST } from '../client/cluster.js';
import { allFinished, ERROR_CODES, Outage } from '../client/faults.js';
import type { Address } from '../client/link.js';
import { type Fetched, fetchRequest, READ_UNCOMMITTED } from '../client/requests.js';
import { checkCode, partitionName, type TopicPartition } from '../client/wire.js';
import { LogSlice } from '../records/log-slice.js';
import { placeText, reportLoss } from './data-loss.js';
import type { ReadConfig } from './options.js';
import type { OffsetRange } from './position.js';

/** The most that one round asks of all the brokers, and of one partition. */
const ROUND_BYTES = 16 << 20;
const PARTITION_BYTES = 4 << 20;
/** The messages are known to be there, so only a new leader that is catching up makes a fetch wait. */
const WAIT_MILLIS = 500;

/** How far a range has been fetched. */
export interface Cursor {
  readonly range: OffsetRange;
  /** The first offset that is not fetched yet. */
  next: number;
  /** Fetched and not yet read, in order. */
  readonly slices: LogSlice[];
}

export function unreadable({ topic, partition }: TopicPartition, offset: number, error: unknown): SluiceError {
  return new SluiceError(
    'KAFKA_FAILED',
    `${placeText({ topic, partition })}, offset ${offset}: The record batch cannot be read: ${messageOf(error)}.`,
    { place: { topic, partition, offset } },
  );
}

/** Moves cursors on, a round of fetches at a time, through changes of leader and restarts. */
export class Fetcher {
  private readonly cluster: Cluster;
  private rounds = 0;

  constructor(private readonly config: ReadConfig) {
    this.cluster = new Cluster(config.access, undefined, true);
  }

  /** Moves at least one of the cursors that are unfinished. */
  advance(cursors: readonly Cursor[]): Promise<void> {
    const topics = [...new Set(cursors.map(({ range }) => range.topic))];
    const before = cursors.map(({ next }) => next);
    const unmoved = (): Cursor[] => cursors.filter(({ next, range }, i) => next === before[i] && next < range.to);
    return this.cluster.retry(`read ${topics.join(',')} from Kafka`, async () => {
      if (this.cluster.isStale() || !unmoved().every((cursor) => this.exists(cursor))) {
        await this.cluster.describe(topics, topics);
        for (const cursor of unmoved()) if (!this.exists(cursor)) this.lose(cursor, Infinity, 'the topic was deleted');
      }
      const open = unmoved();
      // A broker fills its answer in the order asked, so each partition gets its turn in front.
      open.push(...open.splice(0, this.rounds++ % Math.max(open.length, 1)));
      const leaders = [...this.cluster.byLeader(open.map((cursor) => ({ ...cursor.range, cursor })))];
      await allFinished(
        leaders.map(([leader, entries]) =>
          this.fetch(
            leader,
            entries.map(({ cursor }) => cursor),
            Math.ceil(ROUND_BYTES / leaders.length),
          ),
        ),
      );
      if (open.length === 0 || unmoved().length < open.length) return;
      for (const cursor of open) await this.checkBounds(cursor);
      if (unmoved().length === open.length)
        throw new Outage(`${partitionName(open[0].range)} gave nothing at offset ${open[0].next}`);
    });
  }

  close(): void {
    this.cluster.close();
  }

  private exists({ range }: Cursor): boolean {
    const known = this.cluster.topic(range.topic);
    return known?.id === range.id && range.partition < known.leaders.length;
  }

  private async fetch(leader: Address, cursors: readonly Cursor[], bytes: number): Promise<void> {
    const wanted = cursors.map(({ range, next }) => ({ ...range, offset: next }));
    const limits = { waitMillis: WAIT_MILLIS, bytes, partitionBytes: PARTITION_BYTES };
    const byName = new Map(cursors.map((cursor) => [partitionName(cursor.range), cursor]));
    for (const fetched of await this.cluster.link(leader).send(fetchRequest(wanted, limits))) {
      const cursor = byName.get(partitionName(fetched)) as Cursor;
      if (fetched.code === ERROR_CODES.offsetOutOfRange) await this.checkBounds(cursor);
      else accept(cursor, fetched);
    }
  }

  /** Finds out whether a cursor's offsets still exist. */
  private async checkBounds(cursor: Cursor): Promise<void> {
    const [first] = await this.cluster.offsetsAt(EARLIEST, [cursor.range]);
    const [end] = await this.cluster.offsetsAt(LATEST, [cursor.range], READ_UNCOMMITTED);
    if (cursor.next < first) this.lose(cursor, first, `the partition now starts at ${first}`);
    else if (cursor.next >= end) this.lose(cursor, Infinity, `the partition now ends at ${end}`);
  }

  private lose(cursor: Cursor, until: number, reason: string): void {
    const { topic, partition, to } = cursor.range;
    const [offset, next] = [cursor.next, Math.min(until, to)];
    const problem = `${placeText(cursor.range)}: Offsets ${offset} to ${next - 1} are gone, since ${reason}`;
    reportLoss(this.config.failOnDataLoss, { topic, partition, offset }, problem);
    cursor.next = next;
  }
}

function accept(cursor: Cursor, { code, records, aborted }: Fetched): void {
  checkCode(code);
  try {
    const slice = new LogSlice(records, cursor.next, aborted);
    if (slice.end === cursor.next) return;
    cursor.slices.push(slice);
    cursor.next = slice.end;
  } catch (error) {
    throw unreadable(cursor.range, cursor.next, error);
  }
}
