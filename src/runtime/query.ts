// The driver's side of one running query.
import { filter, firstValueFrom, lastValueFrom, Subject, Subscription, take, takeUntil, toArray } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import { SluiceError } from '../errors.js';
import { Reader } from '../operators/pull.js';
import { allNodes, type ScanNode } from '../plan/physical/node.js';
import { placeOf } from '../plan/physical/stages.js';
import type { StageProfile } from '../plan/profile.js';
import { addMalformed } from './malformed-rows.js';
import { bytesSpilled, releaseBudget } from './memory-budget.js';
import { profileOf } from './profile.js';
import {
  asSluiceError,
  DRIVER,
  hostOf,
  type QuerySpec,
  type ReadCounts,
  type Report,
  unpackError,
} from './protocol.js';
import { type EpochOrder, type EpochReport, orderMailbox, REPORT_MAILBOX } from './streaming/messages.js';
import { type Host, runTasks } from './tasks.js';
import type { WorkerPool } from './worker-pool.js';

export class Query {
  private readonly failures = new Subject<never>();
  private readonly subscriptions = new Subscription();
  /** By host. */
  private readonly counts: ReadCounts[] = [{ rows: 0, bytes: 0 }];
  /** The workers that have not yet said that they have stopped. */
  private readonly busy = new Set<number>();
  private readonly idle = new Subject<void>();
  private readonly reader: Reader;
  private stopping: Promise<void> | undefined;

  /** Starts it on every thread that has a task of it. */
  constructor(
    private readonly spec: QuerySpec,
    private readonly driver: Host,
    private readonly pool: WorkerPool,
    /** For the tables that it reads, once no thread does. */
    private readonly letGo: readonly (() => void)[],
  ) {
    for (const stage of spec.stages) {
      for (let task = 0; task < stage.root.partitions; task++) this.busy.add(hostOf(spec, stage, task));
    }
    this.busy.delete(DRIVER);
    if (this.busy.size > 0) this.startWorkers();
    this.reader = new Reader(runTasks(spec, driver, this.counts[DRIVER]).pipe(takeUntil(this.failures)));
  }

  get id(): number {
    return this.spec.id;
  }

  get bytesSpilled(): number {
    return bytesSpilled(this.spec.budget);
  }

  get read(): ReadCounts {
    return this.counts.reduce((total, { rows, bytes, malformed }) => ({
      rows: total.rows + rows,
      bytes: total.bytes + bytes,
      malformed: addMalformed(total.malformed, malformed),
    }));
  }

  /** What has been measured so far, of a query that is watched. */
  profile(): StageProfile[] {
    return profileOf(this.spec);
  }

  /** The next batch of the result, or `undefined` at the barrier that ends it. */
  async next(): Promise<Batch | undefined> {
    for (;;) {
      const element = await this.waitFor(this.reader.next()).catch((error: unknown) =>
        Promise.reject(asSluiceError(error)),
      );
      if (!element) throw new SluiceError('INTERNAL_ERROR', 'The query ended before its result was complete.');
      if (element.kind !== 'watermark') return element.kind === 'batch' ? element.batch : undefined;
    }
  }

  /** For a stream: tells one task of a scan to run an epoch. */
  order(scan: ScanNode, partition: number, order: EpochOrder): void {
    const { stage, firstTask } = placeOf(scan, this.spec.stages);
    this.driver.post.send(
      hostOf(this.spec, stage, firstTask + partition),
      this.spec.id,
      orderMailbox(scan.id, partition),
      order,
    );
  }

  /** For a stream: the next reports of its tasks. */
  reports(count: number): Promise<EpochReport[]> {
    const inbox = this.driver.post.inbox<EpochReport>(this.spec.id, REPORT_MAILBOX);
    return this.waitFor(lastValueFrom(inbox.pipe(takeUntil(this.failures), take(count), toArray())));
  }

  cancel(): void {
    this.failures.error(new SluiceError('CANCELLED', 'The query was cancelled.'));
  }

  /** Settles once no thread works on it any more. */
  stop(): Promise<void> {
    return (this.stopping ??= this.stopEverywhere());
  }

  /** Workers keep the process alive only while somebody waits for them, so an abandoned iterator does not. */
  private waitFor<T>(promise: Promise<T>): Promise<T> {
    return promise.finally(this.pool.retain());
  }

  private startWorkers(): void {
    const { pool, spec, subscriptions } = this;
    pool.grow(Math.max(...this.busy));

    const reports = pool.messages.pipe(
      filter((message): message is Report => message.kind !== 'envelope' && message.query === spec.id),
    );
    subscriptions.add(reports.subscribe((report) => this.onReport(report)));
    subscriptions.add(
      pool.crashes.subscribe((error) => {
        this.failures.error(error);
        this.busy.clear();
        this.idle.next();
      }),
    );
    const { root } = spec.stages[spec.stages.length - 1];
    const kept = allNodes(root).flatMap((node) => (node.kind === 'scan' && node.onDriver ? [node.id] : []));
    const parts = spec.parts.map((own, scan) => (kept.includes(scan) ? [] : own));
    for (const host of this.busy) pool.post(host, { kind: 'start', spec: { ...spec, parts } });
  }

  private onReport(report: Report): void {
    if (report.kind === 'failed') return this.failures.error(unpackError(report.error));
    this.counts[report.host] = report.counts;
    if (report.kind === 'stopped' && this.busy.delete(report.host) && this.busy.size === 0) this.idle.next();
  }

  private async stopEverywhere(): Promise<void> {
    this.reader.close();
    for (const host of this.busy) this.pool.post(host, { kind: 'stop', query: this.spec.id });
    if (this.busy.size > 0) await this.waitFor(firstValueFrom(this.idle));
    this.subscriptions.unsubscribe();
    releaseBudget(this.spec.budget);
    for (const release of this.letGo) release();
  }
}
