import { messageOf, quoted } from '../../../src/errors.js';
import { Cluster } from '../client/cluster.js';
import { faultName } from '../client/faults.js';
import type { Access } from '../client/link.js';
import { byTopic } from '../client/wire.js';
import { warn } from './data-loss.js';
import { partitionsOf, type Position } from './position.js';

const INTERVAL_MILLIS = 1000;
const FLUSH_MILLIS = 3000;

/** Copies a query's progress to a consumer group for lag tools to see, in the background. Nothing reads it back. */
export class GroupProgress {
  private readonly cluster: Cluster;
  private unsent: Position | undefined;
  private sending: Promise<void> = Promise.resolve();
  /** Set from a report until it has been sent. */
  private timer: NodeJS.Timeout | undefined;
  private closed = false;
  private warned = false;

  constructor(
    access: Access,
    private readonly groupId: string,
  ) {
    this.cluster = new Cluster(access, undefined, true);
  }

  report(position: Position): void {
    this.unsent = position;
    if (!this.closed) this.timer ??= setTimeout(() => void (this.sending = this.send()), INTERVAL_MILLIS);
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    const deadline = setTimeout(() => this.cluster.close(), FLUSH_MILLIS);
    await this.sending;
    await this.send();
    clearTimeout(deadline);
    this.cluster.close();
  }

  private async send(): Promise<void> {
    const { cluster, groupId, unsent } = this;
    if (!unsent) return;
    this.unsent = undefined;
    // With no generation, a broker takes the offsets of a group that has no members.
    const request = { groupId, groupGenerationId: -1, memberId: '', topics: byTopic(partitionsOf(unsent)) };
    try {
      await cluster.retry('commit offsets', async () => {
        const link = await cluster.coordinator('group', groupId);
        await link
          .call((broker) => broker.offsetCommit(request))
          .catch((error: unknown) => {
            // A deleted topic is for the feed to report, and the offsets of the others were taken.
            if (faultName(error) !== 'UNKNOWN_TOPIC_OR_PARTITION') throw error;
          });
      });
    } catch (error) {
      if (!this.warned)
        warn(`The consumer group ${quoted(groupId)} does not show this query's progress. ${messageOf(error)}`);
      this.warned = true;
    }
    this.timer = undefined;
    this.resume();
  }

  private resume(): void {
    if (this.unsent) this.report(this.unsent);
  }
}
