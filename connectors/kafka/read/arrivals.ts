import type { Cluster } from '../client/cluster.js';
import { addressText } from '../client/link.js';
import { fetchRequest } from '../client/requests.js';
import { checkCode } from '../client/wire.js';
import { partitionsOf, type Position } from './position.js';

/** Also the longest that new partitions go unnoticed by a wait. */
const LONGEST_WAIT_MILLIS = 1000;
/** Keeps a wait that fails at once from making its caller spin. */
const FAILED_WAIT_MILLIS = 100;

/** Waits for messages with the smallest fetch there is, which a broker holds until it has something to give. */
export class Arrivals {
  /** The brokers that hold such a fetch. One left from an earlier wait serves the next as well. */
  private readonly watched = new Set<string>();
  private readonly waiters = new Set<(afterMillis: number) => void>();

  constructor(
    private readonly cluster: Cluster,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener('abort', this.wakeNow);
  }

  wait(from: Position, millis: number): Promise<void> {
    if (this.signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const timers: NodeJS.Timeout[] = [];
      const wake = (afterMillis: number): void => {
        if (afterMillis > 0) return void timers.push(setTimeout(wake, afterMillis, 0));
        for (const timer of timers) clearTimeout(timer);
        this.waiters.delete(wake);
        resolve();
      };
      this.waiters.add(wake);
      wake(Math.min(millis, LONGEST_WAIT_MILLIS));
      try {
        this.watch(from);
      } catch {
        this.failed();
      }
    });
  }

  close(): void {
    this.signal.removeEventListener('abort', this.wakeNow);
    this.wakeNow();
  }

  private watch(from: Position): void {
    for (const [leader, partitions] of this.cluster.byLeader(partitionsOf(from))) {
      const name = addressText(leader);
      if (this.watched.has(name)) continue;
      const link = this.cluster.link(leader, 'arrivals');
      this.watched.add(name);
      link
        .send(fetchRequest(partitions, { waitMillis: LONGEST_WAIT_MILLIS, bytes: 1, partitionBytes: 1 }))
        .finally(() => this.watched.delete(name))
        .then((results) => {
          for (const { code } of results) checkCode(code);
          this.wakeNow();
        })
        .catch(() => this.failed());
    }
  }

  /** The next poll finds out what is wrong. */
  private failed(): void {
    this.cluster.forget();
    for (const wake of this.waiters) wake(FAILED_WAIT_MILLIS);
  }

  private readonly wakeNow = (): void => {
    for (const wake of this.waiters) wake(0);
  };
}
