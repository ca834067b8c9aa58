import { setTimeout as sleep } from 'node:timers/promises';
import { checkCount } from '../arguments.js';
import { messageOf, SluiceError } from '../errors.js';
import type { RunningStream, StreamProgress } from '../plan/stream-request.js';
import { waitingQuery } from './inside-epoch.js';

/** A running stream. It keeps the process alive until it ends. The methods that wait reject if it has failed. */
export class StreamingQuery {
  /** The same in every run on one checkpoint. */
  readonly id: string;
  readonly name: string | undefined;
  readonly #running: RunningStream;
  #lastProgress: StreamProgress | undefined;
  #isActive = true;
  #waiters = 0;
  #unreported: (() => void) | undefined;

  /** @internal */
  constructor(running: RunningStream, name: string | undefined) {
    [this.id, this.name, this.#running] = [running.id, name, running];
    running.progress.subscribe((progress) => (this.#lastProgress = progress));
    running.ended.then(
      () => (this.#isActive = false),
      (error: unknown) => this.#onFailure(error),
    );
  }

  get isActive(): boolean {
    return this.#isActive;
  }

  get lastProgress(): StreamProgress | undefined {
    return this.#lastProgress;
  }

  /** Calls the listener after each epoch. Call the result to stop that. */
  onProgress(listener: (progress: StreamProgress) => void): () => void {
    const subscription = this.#running.progress.subscribe(listener);
    return () => subscription.unsubscribe();
  }

  /** Ends the query after the epoch that is running. Open windows stay in the checkpoint for the next run. */
  stop(): Promise<void> {
    this.#running.stop();
    return this.#end();
  }

  /** Takes the input that is available now, emits all that is still open, and ends the query for good. */
  drain(): Promise<void> {
    this.#running.drain();
    return this.#end();
  }

  /** Settles when the input that is available has been committed. On an input that never pauses, that is never. */
  processAllAvailable(): Promise<void> {
    return this.#waitFor(this.#running.catchUp());
  }

  /** Gives true when the query ends, or false if it is still running after the timeout. */
  async awaitTermination(timeoutMillis?: number): Promise<boolean> {
    const timeout =
      timeoutMillis === undefined
        ? []
        : [sleep(checkCount('A timeout', timeoutMillis, 0, 2 ** 31 - 1), false, { ref: false })];
    return this.#waitFor(Promise.race([this.#running.ended.then(() => true), ...timeout]));
  }

  async #end(): Promise<void> {
    if (waitingQuery() !== this.id) await this.#waitFor(this.#running.ended);
  }

  async #waitFor<T>(promise: Promise<T>): Promise<T> {
    if (waitingQuery() === this.id) {
      promise.catch(() => undefined);
      throw new SluiceError(
        'UNSUPPORTED_ON_STREAM',
        'A query cannot be waited for inside its own foreachBatch, since it is waiting for that function.',
      );
    }
    if (this.#unreported) process.off('beforeExit', this.#unreported);
    this.#waiters++;
    try {
      return await promise;
    } finally {
      this.#waiters--;
    }
  }

  /** A failure that nobody hears of must not pass for success. */
  #onFailure(error: unknown): void {
    this.#isActive = false;
    if (this.#waiters > 0) return;
    process.emitWarning(`The query ${this.name ?? this.id} has failed: ${messageOf(error)}`);
    this.#unreported = () => {
      throw error;
    };
    process.once('beforeExit', this.#unreported);
  }
}
