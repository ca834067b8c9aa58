// A backend whose code is loaded when it is first used, so that a session can be made at once and others never load it.
import { type Observable, Subject } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import type { Backend, Progress, RunOptions, Watch, WriteResult } from '../plan/backend.js';
import type { ReadRequest, Table, WriteRequest } from '../plan/connector.js';
import type { Plan } from '../plan/logical.js';
import type { StreamTable } from '../plan/stream-connector.js';
import type { RunningStream, StreamRequest } from '../plan/stream-request.js';
import type { Settings } from '../settings.js';

export class LateBackend implements Backend {
  private readonly events = new Subject<Progress>();
  private loading: Promise<Backend> | undefined;
  readonly progress: Observable<Progress> = this.events.asObservable();

  constructor(private readonly load: () => Promise<Backend>) {}

  private get backend(): Promise<Backend> {
    return (this.loading ??= this.load().then((backend) => (backend.progress.subscribe(this.events), backend)));
  }

  async open(request: ReadRequest, settings: Settings): Promise<Table> {
    return (await this.backend).open(request, settings);
  }

  async openStream(request: ReadRequest, settings: Settings): Promise<StreamTable> {
    return (await this.backend).openStream(request, settings);
  }

  async detectFormat(paths: readonly string[], settings: Settings): Promise<string> {
    return (await this.backend).detectFormat(paths, settings);
  }

  async *run(plan: Plan, settings: Settings, options: RunOptions): AsyncGenerator<Batch> {
    yield* (await this.backend).run(plan, settings, options);
  }

  async write(plan: Plan, request: WriteRequest, settings: Settings, watch?: Watch): Promise<WriteResult> {
    return (await this.backend).write(plan, request, settings, watch);
  }

  async checkpoint(plan: Plan, settings: Settings, watch?: Watch): Promise<Table> {
    return (await this.backend).checkpoint(plan, settings, watch);
  }

  async startStream(plan: Plan, request: StreamRequest, settings: Settings): Promise<RunningStream> {
    return (await this.backend).startStream(plan, request, settings);
  }

  async explain(plan: Plan, settings: Settings): Promise<string> {
    return (await this.backend).explain(plan, settings);
  }

  async stop(): Promise<void> {
    return (await this.backend).stop();
  }
}
