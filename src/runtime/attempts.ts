// What happens when a worker dies. Exchanges are pipelined and keep nothing, so the tasks that fed or read the lost
// ones cannot go on either: all the tasks of the query run again from its inputs.
import type { Batch } from '../compute/batch.js';
import { SluiceError } from '../errors.js';
import type { RunOptions } from '../plan/backend.js';
import { isStackOverflow, tooDeep } from '../plan/sql-position.js';
import type { Settings } from '../settings.js';
import { printNote } from '../stderr.js';

/** A failure that another attempt may get past. */
export class WorkerDeath extends SluiceError {
  constructor(reason: string) {
    super('WORKER_CRASHED', `A worker thread died (${reason}).`);
  }

  /** The error to end with. It is of the plain class, so that a query around this one does not try again. */
  final(explanation: string): SluiceError {
    return new SluiceError(this.code, `${this.message} ${explanation}`);
  }
}

export class Attempts {
  private failures = 0;

  constructor(
    private readonly settings: Settings,
    private readonly what: string,
  ) {}

  /** Returns if there is to be another attempt, and else throws. */
  failed(error: unknown): void {
    // Planning recurses, and has no other guard around it.
    if (isStackOverflow(error)) throw tooDeep();
    if (!(error instanceof WorkerDeath)) throw error;
    const { maxFailures } = this.settings;
    if (++this.failures >= maxFailures) {
      throw error.final(
        `That was attempt ${maxFailures} of ${maxFailures} (spark.task.maxFailures). Look for a UDF that ends its thread or fills the heap.`,
      );
    }
    printNote(`sluice: ${error.message} Running ${this.what} again, attempt ${this.failures + 1} of ${maxFailures}.`);
  }

  succeeded(): void {
    this.failures = 0;
  }
}

/** `attempt` must leave nothing behind when it fails. */
export async function retried<Result>(
  settings: Settings,
  what: string,
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (const attempts = new Attempts(settings, what); ;) {
    try {
      return await attempt();
    } catch (error) {
      attempts.failed(error);
    }
  }
}

/** Starts again only if the caller has no rows yet, or can drop them: a second run need not give the same rows first. */
export async function* retriedBatches(
  settings: Settings,
  { startOver }: RunOptions,
  attempt: () => AsyncIterable<Batch>,
): AsyncGenerator<Batch> {
  for (const attempts = new Attempts(settings, 'the query'); ; startOver?.()) {
    let delivered = 0;
    try {
      for await (const batch of attempt()) {
        delivered += batch.length;
        yield batch;
      }
      return;
    } catch (error) {
      if (error instanceof WorkerDeath && delivered > 0 && !startOver) {
        throw error.final(
          `${delivered} rows were delivered already, and running the query again could repeat or skip some. Use collect or write, which start over by themselves.`,
        );
      }
      attempts.failed(error);
    }
  }
}
