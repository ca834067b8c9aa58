// The ways in which a frame's rows reach the caller.
import type { RecordBatch, Table } from 'apache-arrow';
import { createRequire } from 'node:module';
import type * as Rx from 'rxjs';
import type { Batch } from '../compute/batch.js';
import { rowKeys, type RowValue, toRows } from '../compute/interop/values.js';
import { outputOf, type Plan } from '../plan/logical.js';
import type { Context } from './context.js';
import { resultLimit } from './result-limit.js';

/** With `asObjects`, they must also fit in JavaScript's heap as rows. */
export async function collectBatches(
  { backend, settings }: Context,
  plan: Plan,
  asObjects: boolean = false,
): Promise<Batch[]> {
  const batches: Batch[] = [];
  let check = resultLimit(settings, asObjects);
  const startOver = (): void => {
    batches.length = 0;
    check = resultLimit(settings, asObjects);
  };
  for await (const batch of backend.run(plan, settings, { keepsAll: true, startOver })) {
    check(batch);
    batches.push(batch);
  }
  return batches;
}

function keysOf(plan: Plan): string[] {
  return rowKeys(outputOf(plan).map(({ name }) => name));
}

export async function collectRows(context: Context, plan: Plan): Promise<Record<string, RowValue>[]> {
  const keys = keysOf(plan);
  return (await collectBatches(context, plan, true)).flatMap((batch) => toRows(batch, keys));
}

export async function lastRows(
  { backend, settings }: Context,
  plan: Plan,
  count: number,
): Promise<Record<string, RowValue>[]> {
  const [keys, kept] = [keysOf(plan), new Array<Batch>()];
  let length = 0;
  const startOver = (): void => void (kept.length = length = 0);
  for await (const batch of backend.run(plan, settings, { startOver })) {
    kept.push(batch);
    length += batch.length;
    while (kept.length > 0 && length - kept[0].length >= count) length -= (kept.shift() as Batch).length;
  }
  return kept.flatMap((batch) => toRows(batch, keys)).slice(Math.max(0, length - count));
}

export async function* iterateRows(
  { backend, settings }: Context,
  plan: Plan,
): AsyncGenerator<Record<string, RowValue>> {
  const keys = keysOf(plan);
  for await (const batch of backend.run(plan, settings, {})) yield* toRows(batch, keys);
}

export async function collectTable(context: Context, plan: Plan): Promise<Table> {
  const [batches, { toTable }] = await Promise.all([
    collectBatches(context, plan),
    import('../compute/interop/to-arrow.js'),
  ]);
  return toTable(batches, outputOf(plan));
}

/** The engine bundles the few parts of RxJS that it uses, to start quickly. Users get the installed package's classes. */
export function usersRx(): typeof Rx {
  return createRequire(import.meta.url)('rxjs') as typeof Rx;
}

export function usersObservable<T>(subscribe: (subscriber: Rx.Subscriber<T>) => Rx.TeardownLogic): Rx.Observable<T> {
  return new (usersRx().Observable)(subscribe);
}

export function observeBatches(context: Context, plan: Plan): Rx.Observable<RecordBatch> {
  return usersObservable((subscriber) => {
    const cancellation = new AbortController();
    const forward = async (): Promise<void> => {
      const { toArrowSchema, toRecordBatch } = await import('../compute/interop/to-arrow.js');
      const schema = toArrowSchema(outputOf(plan));
      for await (const batch of context.backend.run(plan, context.settings, { signal: cancellation.signal })) {
        subscriber.next(toRecordBatch(batch, schema));
      }
    };
    forward().then(
      () => subscriber.complete(),
      (error: unknown) => subscriber.error(error),
    );
    return () => cancellation.abort();
  });
}
