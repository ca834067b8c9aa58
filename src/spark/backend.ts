// Runs plans on a Spark cluster, through Spark Connect.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Observable, Subject } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import type { Cluster } from '../master.js';
import {
  type Backend,
  checkBounded,
  type Progress,
  type RunOptions,
  type Watch,
  type WriteResult,
} from '../plan/backend.js';
import type { ReadRequest, Table, WriteRequest } from '../plan/connector.js';
import { filesScanned, isStreaming, outputOf, type Plan } from '../plan/logical.js';
import type { SparkConnectors, SparkFormat } from '../plan/spark-connector.js';
import type { StreamTable } from '../plan/stream-connector.js';
import { type RunningStream, stopStreams, type StreamRequest } from '../plan/stream-request.js';
import { policyToExplain } from '../plan/streaming/plan-state.js';
import type { Settings } from '../settings.js';
import { closeAtProcessEnd } from './connect/process-end.js';
import { entriesOf } from './connect/wire.js';
import { JobProgress } from './job-progress.js';
import { Link } from './link.js';
import { countedOutput } from './output.js';
import { type Means, numberedResult, Preparation, refusal } from './prepare.js';
import { boundedTable, remoteTable, streamTable } from './remote-table.js';
import { startStream } from './streams/start.js';
import { Shipments } from './udfs/shipments.js';

const STOP_MILLIS = 3000;
const VERBS = { read: 'Reading', readStream: 'A stream from', write: 'Writing', writeStream: 'A stream to' } as const;
const IN_THE_API = new Map(Object.entries({ rows: 'readStream.from', custom: 'A source of your own' }));

export class SparkBackend implements Backend {
  private readonly means: Means;
  private readonly streams = new Set<Promise<RunningStream>>();
  private readonly events = new Subject<Progress>();
  private readonly forget = closeAtProcessEnd(() => this.stop());
  private stopping: Promise<void> | undefined;
  private queryCount = 0;
  readonly progress: Observable<Progress> = this.events.asObservable();

  constructor(
    cluster: Cluster,
    settings: Settings,
    private readonly connectors: SparkConnectors,
    local: Backend,
  ) {
    const link = new Link(cluster, settings);
    this.means = { link, local, shipments: new Shipments(link), uploads: new WeakMap() };
  }

  async open(request: ReadRequest, settings: Settings): Promise<Table> {
    const format = this.formatFor(request.format, 'read');
    return boundedTable(await format.read(request, await this.means.link.with(settings)));
  }

  async openStream(request: ReadRequest, settings: Settings): Promise<StreamTable> {
    const format = this.formatFor(request.format, 'readStream');
    const cluster = await this.means.link.with(settings);
    return streamTable(await format.readStream(request, cluster), cluster.warn);
  }

  async detectFormat(paths: readonly string[], settings: Settings): Promise<string> {
    return this.connectors.detectFormat(paths, await this.means.link.with(settings));
  }

  async *run(plan: Plan, settings: Settings, { signal, watch }: RunOptions): AsyncGenerator<Batch> {
    checkBounded(plan);
    const preparation = new Preparation(this.means, await this.means.link.with(settings), signal);
    const root = numberedResult(await preparation.translator(preparation.lowered(plan)));
    const progress = this.newProgress(watch);
    try {
      yield* this.means.link.rowsOf(root, outputOf(plan), signal, progress.observe);
    } finally {
      progress.end();
    }
  }

  async write(plan: Plan, request: WriteRequest, settings: Settings, watch?: Watch): Promise<WriteResult> {
    checkBounded(plan);
    const [format, fields] = [this.formatFor(request.format, 'write'), outputOf(plan)];
    const cluster = await this.means.link.with(settings);
    const preparation = new Preparation(this.means, cluster);
    const lowered = preparation.lowered(plan);
    const write = await format.write(request, fields, cluster, filesScanned(lowered));
    const progress = this.newProgress(watch);
    const writeOperation = {
      input: countedOutput(await preparation.translator(lowered), fields, write, `write ${this.queryCount}`),
      source: write.format,
      path: write.path,
      mode: request.mode === 'error' ? 'error_if_exists' : request.mode,
      partitioningColumns: write.partitionBy,
      options: entriesOf(write.options),
    } as const;
    try {
      const { observedMetrics } = await this.means.link.command({ writeOperation }, progress.observe);
      return { rowsWritten: Number(observedMetrics?.[0].values?.at(0)?.long ?? 0) };
    } finally {
      progress.end();
    }
  }

  async checkpoint(plan: Plan, settings: Settings, watch?: Watch): Promise<Table> {
    checkBounded(plan);
    const { link } = this.means;
    const preparation = new Preparation(this.means, await link.with(settings));
    const checkpointCommand = {
      relation: numberedResult(await preparation.translator(preparation.lowered(plan))),
      local: true,
      eager: true,
    };
    const progress = this.newProgress(watch);
    const answer = await link.command({ checkpointCommand }, progress.observe).finally(() => progress.end());
    const relation = answer.checkpointCommandResult?.relation;
    const fields = outputOf(plan).map(({ type, nullable }, index) => ({ name: `f${index}`, type, nullable }));
    const release = (): void =>
      void link.inTurn(() => link.command({ removeCachedRemoteRelationCommand: { relation } }));
    return { ...remoteTable('checkpoint', fields, () => ({ cachedRemoteRelation: relation })), release };
  }

  startStream(plan: Plan, request: StreamRequest, settings: Settings): Promise<RunningStream> {
    const sinkFor = (name: string): Required<Pick<SparkFormat, 'writeStream'>> => this.formatFor(name, 'writeStream');
    const starting = startStream(plan, request, settings, this.means, { ...this.connectors, sinkFor });
    const forget = (): boolean => this.streams.delete(starting);
    this.streams.add(starting);
    starting.then(({ ended }) => ended).then(forget, forget);
    return starting;
  }

  async explain(plan: Plan, settings: Settings): Promise<string> {
    const { link } = this.means;
    const preparation = new Preparation(this.means, await link.with(settings));
    const lowered = preparation.lowered(plan, isStreaming(plan) ? policyToExplain(plan) : undefined);
    const root = numberedResult(await preparation.translator(lowered));
    const { explain } = await link.session.ask('AnalyzePlan', { explain: { plan: { root }, explainMode: 'simple' } });
    return explain?.explainString?.trimEnd() ?? '';
  }

  stop(): Promise<void> {
    return (this.stopping ??= this.close());
  }

  private async close(): Promise<void> {
    // Closing the session stops those that take longer.
    await Promise.race([stopStreams(this.streams), sleep(STOP_MILLIS, undefined, { ref: false })]);
    await Promise.all([this.means.link.session.close(), this.means.local.stop()]);
    this.forget();
    this.events.complete();
  }

  private newProgress(watch: Watch | undefined): JobProgress {
    const job = new JobProgress(++this.queryCount, (progress) => this.events.next(progress));
    watch?.({ progress: () => job.state });
    return job;
  }

  private formatFor<Use extends keyof SparkFormat>(name: string, use: Use): Required<Pick<SparkFormat, Use>> {
    const format = this.connectors.format(name);
    if (format[use]) return format as Required<Pick<SparkFormat, Use>>;
    throw refusal(
      IN_THE_API.get(name) ?? `${VERBS[use]} ${name}`,
      'Use Parquet, CSV, JSON or Kafka, or a local master.',
    );
  }
}
