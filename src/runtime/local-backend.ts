// Runs plans in this process.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Observable, Subject } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import { datumAt } from '../compute/datum.js';
import { SluiceError } from '../errors.js';
import {
  type Backend,
  checkBounded,
  type Progress,
  type RunOptions,
  type Watch,
  type WriteResult,
} from '../plan/backend.js';
import { scan } from '../plan/build.js';
import type { Connectors, OpenContext, ReadRequest, Table, WriteRequest } from '../plan/connector.js';
import { fillCaches } from '../plan/fill-caches.js';
import { filesScanned, outputOf, type Plan } from '../plan/logical.js';
import { lower } from '../plan/lower/lower.js';
import { optimize } from '../plan/optimizer/optimize.js';
import { explainPlan } from '../plan/physical/explain.js';
import { allNodes, type WriteNode } from '../plan/physical/node.js';
import { type PhysicalPlan, planQuery, threadsFor } from '../plan/physical/planner.js';
import { cutStages } from '../plan/physical/stages.js';
import { located } from '../plan/sql-position.js';
import type { StreamTable } from '../plan/stream-connector.js';
import { type RunningStream, stopStreams, type StreamRequest } from '../plan/stream-request.js';
import { planState, policyToExplain } from '../plan/streaming/plan-state.js';
import { sessionZone, type Settings } from '../settings.js';
import { retried, retriedBatches } from './attempts.js';
import { cachedTable, checkpointTable } from './cached-table.js';
import { malformedCount, warnOfMalformed } from './malformed-rows.js';
import { newBudget, newCounters } from './memory-budget.js';
import { newReadings } from './meters.js';
import { PostOffice } from './post-office.js';
import { DRIVER, type ReadCounts } from './protocol.js';
import { Query } from './query.js';
import { sorterFor } from './sort-batches.js';
import type { StreamSpec } from './streaming/messages.js';
import type { Engine } from './streaming/pipeline.js';
import { WorkerPool } from './worker-pool.js';
import { WorkerStart } from './worker-start.js';

const PROGRESS_MILLIS = 100;

interface Execution extends RunOptions {
  readonly sink?: Pick<WriteNode, 'format' | 'handle'>;
  readonly fillsCache?: boolean;
  onEnd?(read: ReadCounts): void;
}

export class LocalBackend implements Backend {
  private readonly pool: WorkerPool;
  private readonly workerStart = new WorkerStart();
  private readonly post: PostOffice;
  private readonly running = new Set<Query>();
  private readonly streams = new Set<Promise<RunningStream>>();
  private readonly events = new Subject<Progress>();
  private readonly memory = newCounters();
  private readonly cached = { bytes: 0 };
  private queryCount = 0;
  private stopped = false;
  readonly progress: Observable<Progress> = this.events.asObservable();

  constructor(
    private readonly connectors: Connectors,
    workerScript: () => string,
  ) {
    this.pool = new WorkerPool(workerScript);
    this.post = new PostOffice(DRIVER, (host, envelope, transfer) => this.pool.post(host, envelope, transfer));
    this.pool.messages.subscribe((message) => message.kind === 'envelope' && this.post.deliver(message));
  }

  async open(request: ReadRequest, settings: Settings): Promise<Table> {
    return (await this.connectors.source(request.format)).open(request, this.openContext(settings));
  }

  async openStream(request: ReadRequest, settings: Settings): Promise<StreamTable> {
    return (await this.connectors.streamSource(request.format)).open(request, this.openContext(settings));
  }

  detectFormat(paths: readonly string[]): Promise<string> {
    return this.connectors.detectFormat(paths);
  }

  run(plan: Plan, settings: Settings, options: RunOptions): AsyncIterable<Batch> {
    return retriedBatches(settings, options, () => this.execute(plan, settings, options));
  }

  write(plan: Plan, request: WriteRequest, settings: Settings, watch?: Watch): Promise<WriteResult> {
    return retried(settings, 'the write', () => this.writeOnce(plan, request, settings, watch));
  }

  private async writeOnce(plan: Plan, request: WriteRequest, settings: Settings, watch?: Watch): Promise<WriteResult> {
    checkBounded(plan);
    const fields = outputOf(plan).map(({ name, type, nullable }) => ({ name, type, nullable }));
    const filesRead = (): readonly string[] => filesScanned(lower(plan, sessionZone(settings)));
    const transaction = (await this.connectors.sink(request.format)).begin(request, fields, settings, filesRead);
    const result = { rowsRead: 0, rowsWritten: 0 };
    if (!transaction) return result;
    const sink = { format: request.format, handle: transaction.handle };
    try {
      for await (const { columns } of this.execute(plan, settings, {
        sink,
        watch,
        onEnd: (read) => Object.assign(result, { rowsRead: read.rows }, malformedCount(read)),
      })) {
        result.rowsWritten += Number(datumAt(columns[0], 0));
      }
      // A signal that came while the last file was synced must stop the write. One turn may not reach its handler.
      await nextTurn();
      await nextTurn();
      if (this.stopped) throw new SluiceError('CANCELLED', 'The query was cancelled.');
      transaction.commit();
    } catch (error) {
      transaction.abort();
      throw transaction.explain(error);
    }
    return result;
  }

  checkpoint(plan: Plan, settings: Settings, watch?: Watch): Promise<Table> {
    const fields = outputOf(plan).map(({ name, type, nullable }) => ({ name, type, nullable }));
    return retried(settings, 'the query', () =>
      checkpointTable(this.execute(plan, settings, { watch }), fields, settings, this.cached),
    );
  }

  startStream(plan: Plan, request: StreamRequest, settings: Settings, watch?: Watch): Promise<RunningStream> {
    const launch: Engine['launch'] = async (physical, stream) => {
      const query = await this.launch(physical, settings, { stream, watch });
      watch?.({ profile: () => query.profile() });
      return query;
    };
    const sort = sorterFor(settings, this.memory);
    const starting = import('./streaming/stream-loop.js').then(({ StreamLoop }) =>
      StreamLoop.start(plan, request, settings, { connectors: this.connectors, launch, sort }),
    );
    const forget = (): boolean => this.streams.delete(starting);
    this.streams.add(starting);
    starting.then(({ ended }) => ended).then(forget, forget);
    return starting;
  }

  explain(plan: Plan, settings: Settings): Promise<string> {
    const describe = (): string => {
      const planned = planState(lower(plan, sessionZone(settings)), policyToExplain(plan));
      const optimized = optimize(planned, settings);
      return explainPlan(
        planQuery(optimized, this.workerStart.settingsFor(optimized, settings)),
        sessionZone(settings),
      );
    };
    return Promise.resolve(located(undefined, describe));
  }

  async stop(): Promise<void> {
    // Streams go first, since an epoch's sink may be running a query of its own.
    await stopStreams(this.streams);
    this.stopped = true;
    for (const query of this.running) query.cancel();
    await Promise.all([...this.running].map((query) => query.stop()));
    await this.pool.terminate();
    this.events.complete();
  }

  private openContext(settings: Settings): OpenContext {
    return {
      settings,
      expect: (bytes) => {
        const threads = threadsFor(bytes, settings);
        if (threads > 1 && this.workerStart.expect(bytes, settings) && !this.stopped) this.pool.grow(threads);
      },
      sort: sorterFor(settings, this.memory),
      keep: (batches, fields) => cachedTable(batches, fields, settings, this.cached),
      collect: (table) => this.collect(scan(table), settings),
    };
  }

  private async collect(plan: Plan, settings: Settings): Promise<Batch[]> {
    const batches: Batch[] = [];
    const startOver = (): void => void batches.splice(0);
    for await (const batch of this.run(plan, settings, { keepsAll: true, startOver })) batches.push(batch);
    return batches;
  }

  private async launch(
    plan: PhysicalPlan,
    settings: Settings,
    options: RunOptions & { stream?: StreamSpec },
  ): Promise<Query> {
    const { root, threads, scans, functions } = plan;
    const { signal, stream, watch, keepsAll = false } = options;
    const parts: unknown[][] = [];
    for (const { node, table } of scans) {
      parts.push(
        node.streaming
          ? []
          : (await this.connectors.source(node.format)).split(table.handle, node.request, node.partitions, settings),
      );
    }
    await this.pool.ready();
    if (this.stopped || signal?.aborted)
      throw new SluiceError('CANCELLED', 'The session is stopped, or the query was cancelled.');
    const [stages, letGo] = [cutStages(root), scans.flatMap(({ table }) => table.retain?.() ?? [])];
    const spec = {
      id: ++this.queryCount,
      stages,
      threads,
      settings,
      budget: newBudget(allNodes(root), settings, this.memory),
      parts,
      keepsAll,
      stream,
      readings: watch && newReadings(stages),
    };
    return new Query(spec, { post: this.post, connectors: this.connectors, functions }, this.pool, letGo);
  }

  private async *execute(plan: Plan, settings: Settings, execution: Execution): AsyncGenerator<Batch> {
    checkBounded(plan);
    const { signal, watch, fillsCache } = execution;
    const filled = await fillCaches(lower(plan, sessionZone(settings)), (input) =>
      retried(settings, 'the cached query', () =>
        cachedTable(
          this.execute(input, settings, { signal, watch, fillsCache: true }),
          outputOf(input),
          settings,
          this.cached,
        ),
      ),
    );
    const optimized = optimize(filled, settings);
    const physical = planQuery(optimized, this.workerStart.settingsFor(optimized, settings), execution.sink);
    this.workerStart.count(optimized, settings);
    const query = await this.launch(physical, settings, execution);
    const totalBytes = physical.scans.reduce((total, { table }) => total + table.bytes, 0);
    const progress = (done: boolean = false): Progress => {
      const { rows, bytes } = query.read;
      return {
        query: query.id,
        rowsRead: rows,
        bytesRead: Math.round(bytes),
        totalBytes,
        ...malformedCount(query.read),
        bytesSpilled: query.bytesSpilled,
        done,
      };
    };
    const report = (done: boolean): void => this.events.next(progress(done));
    watch?.({ fillsCache, progress, profile: () => query.profile() });
    const timer = setInterval(report, PROGRESS_MILLIS, false).unref();
    const cancel = (): void => query.cancel();
    signal?.addEventListener('abort', cancel);
    this.running.add(query);
    if (this.stopped) cancel();
    try {
      for (let batch = await query.next(); batch; batch = await query.next()) yield batch;
    } finally {
      clearInterval(timer);
      signal?.removeEventListener('abort', cancel);
      await query.stop();
      this.running.delete(query);
      report(true);
      warnOfMalformed(query.read);
      execution.onEnd?.(query.read);
    }
  }
}
