// Tells a session's monitor of each action, and how it ended. While nobody watches, it only passes calls on.
import { relative, resolve } from 'node:path';
import type { Observable } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import type { Backend, LiveQuery, Progress, RunOptions, Watch, WriteResult } from '../plan/backend.js';
import type { ReadRequest, Table, WriteRequest } from '../plan/connector.js';
import type { Plan } from '../plan/logical.js';
import type { StreamTable } from '../plan/stream-connector.js';
import type { RunningStream, SinkTarget, StreamRequest } from '../plan/stream-request.js';
import { noteSecrets } from '../secrets.js';
import type { Settings } from '../settings.js';
import { callSite } from './call-site.js';
import type { Monitor } from './monitor.js';
import { failedWith, succeeded } from './outcome.js';

/** What is written goes through a hidden folder, which means nothing to the user. */
const STAGING = /\.sluice-[\da-f-]{50,}\/(new\/)?/g;

function describeTarget({ format, path, options }: Pick<SinkTarget, 'format' | 'path' | 'options'>): string {
  if (path === undefined) return typeof options.topic === 'string' ? `${format} ${options.topic}` : format;
  const near = path.includes('://') ? path : relative('.', resolve(path));
  return `${format} ${(near.startsWith('..') ? path : near).replace(STAGING, '')}`;
}

export class WatchedBackend implements Backend {
  readonly progress: Observable<Progress>;

  constructor(
    private readonly inner: Backend,
    private readonly monitor: Monitor,
  ) {
    this.progress = inner.progress;
    this.progress.subscribe((progress) => monitor.onProgress(progress));
  }

  open(request: ReadRequest, settings: Settings): Promise<Table> {
    noteSecrets(request.options);
    return this.inner.open(request, settings);
  }

  openStream(request: ReadRequest, settings: Settings): Promise<StreamTable> {
    noteSecrets(request.options);
    return this.inner.openStream(request, settings);
  }

  detectFormat(paths: readonly string[], settings: Settings): Promise<string> {
    return this.inner.detectFormat(paths, settings);
  }

  explain(plan: Plan, settings: Settings): Promise<string> {
    return this.inner.explain(plan, settings);
  }

  run(plan: Plan, settings: Settings, options: RunOptions): AsyncIterable<Batch> {
    return this.monitor.isWatching && !options.isPart
      ? this.watchedRun(plan, settings, options, callSite())
      : this.inner.run(plan, settings, options);
  }

  write(plan: Plan, request: WriteRequest, settings: Settings): Promise<WriteResult> {
    noteSecrets(request.options);
    return this.monitor.watchWrite(describeTarget(request), (watch) =>
      this.inner.write(plan, request, settings, watch),
    );
  }

  checkpoint(plan: Plan, settings: Settings): Promise<Table> {
    return this.monitor.watchAction('localCheckpoint', (watch) => this.inner.checkpoint(plan, settings, watch));
  }

  async startStream(plan: Plan, request: StreamRequest, settings: Settings): Promise<RunningStream> {
    noteSecrets(request.sinks);
    if (!this.monitor.isWatching && settings.servesUi === false) return this.inner.startStream(plan, request, settings);
    let query: LiveQuery | undefined;
    const running = await this.inner.startStream(plan, request, settings, (started) => (query = started));
    const { id: queryId, progress, ended } = running;
    const stream = this.monitor.log.startStream(
      { queryId, name: request.name ?? queryId, sink: describeTarget(request.sinks.output), mode: request.mode },
      () => query?.profile?.() ?? [],
    );
    progress.subscribe((epoch) => stream.add(epoch));
    void ended.then(succeeded, failedWith).then((ending) => stream.end(ending));
    this.monitor.onStream();
    return running;
  }

  async stop(): Promise<void> {
    await this.inner.stop().finally(() => this.monitor.close());
  }

  private async *watchedRun(
    plan: Plan,
    settings: Settings,
    options: RunOptions,
    { method = 'query', site }: ReturnType<typeof callSite>,
  ): AsyncGenerator<Batch> {
    const job = this.monitor.log.startJob(method, site);
    const watch: Watch = (query) => {
      job.watch(query);
      options.watch?.(query);
    };
    try {
      yield* this.inner.run(plan, settings, { ...options, watch });
    } catch (error) {
      job.end(failedWith(error));
      throw error;
    } finally {
      // A caller that stops early has what it wanted.
      job.end(succeeded());
    }
  }
}
