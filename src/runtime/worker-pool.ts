// A session's worker threads. They start when first needed, and keep the process alive only while they are waited for.
import { MessageChannel, type Transferable, Worker } from 'node:worker_threads';
import { type Observable, Subject } from 'rxjs';
import { messageOf } from '../errors.js';
import { WorkerDeath } from './attempts.js';
import type { ToDriver, ToWorker } from './protocol.js';

/** A small young generation is collected often, which frees dead batches while their memory is still in the cache. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 6 };

export class WorkerPool {
  private workers: Worker[] = [];
  private users = 0;
  private readonly inbox = new Subject<ToDriver>();
  private readonly crashed = new Subject<WorkerDeath>();
  readonly messages: Observable<ToDriver> = this.inbox;
  /** Emits once all workers are gone, after one of them died. The next query starts new ones. */
  readonly crashes: Observable<WorkerDeath> = this.crashed;
  private dying: Promise<void> | undefined;

  constructor(private readonly script: () => string) {}

  /** Settles when no crash is being dealt with. */
  async ready(): Promise<void> {
    await this.dying;
  }

  /** Starts workers until there are `count`, each with a port to every other. */
  grow(count: number): void {
    while (this.workers.length < count && !this.dying) {
      const host = this.workers.length + 1;
      // Flags such as --input-type, meant for the user's script, would stop ours from loading.
      const worker = new Worker(this.script(), { workerData: host, execArgv: [], resourceLimits: RESOURCE_LIMITS });
      worker.on('message', (message: ToDriver) => this.inbox.next(message));
      worker.on('error', (error) => this.onDeath(worker, messageOf(error)));
      worker.on('exit', (code) => this.onDeath(worker, `it exited with code ${code}`));
      if (this.users === 0) worker.unref();
      this.workers.push(worker);
      for (let peer = 1; peer < host; peer++) {
        const { port1, port2 } = new MessageChannel();
        this.post(host, { kind: 'peer', host: peer, port: port1 }, [port1]);
        this.post(peer, { kind: 'peer', host, port: port2 }, [port2]);
      }
    }
  }

  post(host: number, message: ToWorker, transfer: readonly Transferable[] = []): void {
    this.workers.at(host - 1)?.postMessage(message, transfer);
  }

  /** Keeps the process alive until the returned function is called. */
  retain(): () => void {
    if (this.users++ === 0) for (const worker of this.workers) worker.ref();
    return () => {
      if (--this.users === 0) for (const worker of this.workers) worker.unref();
    };
  }

  async terminate(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker.terminate()));
  }

  private onDeath(worker: Worker, reason: string): void {
    if (!this.workers.includes(worker)) return;
    const error = new WorkerDeath(reason);
    this.dying = this.terminate().then(() => {
      this.dying = undefined;
      this.crashed.next(error);
    });
  }
}
