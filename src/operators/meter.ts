// Measures operators without their knowing. A thread is always working for one meter or for none, and the clock is read
// only when that changes: a few times a batch, and never in a query that nobody watches.
import { performance } from 'node:perf_hooks';
import { defer, type MonoTypeOperatorFunction, Observable } from 'rxjs';

/** What is kept of one operator in one task. Times are milliseconds, the last two since 1970. */
export const READINGS = ['rows', 'millis', 'bytes', 'spilledBytes', 'peakBytes', 'startedAt', 'endedAt'] as const;
export const [ROWS, MILLIS, BYTES, SPILLED_BYTES, PEAK_BYTES, STARTED_AT, ENDED_AT] = READINGS.keys();

/** A number for each of `READINGS`, in shared memory. Only the task's own thread writes to it. */
export type Meter = Float64Array;

let current: Meter | undefined;
let since = 0;
let idleBefore = 0;

export function currentMeter(): Meter | undefined {
  return current;
}

export function addTo(meter: Meter | undefined, reading: number, amount: number): void {
  if (meter) meter[reading] += amount;
}

function switchTo(meter: Meter | undefined): void {
  const now = performance.now();
  addTo(current, MILLIS, now - since);
  since = now;
  current = meter;
  if (!meter) idleBefore = performance.nodeTiming.idleTime;
}

export function within<Result>(meter: Meter | undefined, work: () => Result): Result {
  const outer = current;
  if (meter === outer) return work();
  switchTo(meter);
  try {
    return work();
  } finally {
    switchTo(outer);
  }
}

/** What follows an `await` runs for no meter. It goes to the iterator that is the next to give something. */
function claimBusyTime(meter: Meter): void {
  if (current) return;
  addTo(meter, MILLIS, Math.max(0, performance.now() - since - (performance.nodeTiming.idleTime - idleBefore)));
  switchTo(undefined);
}

/** Charges the work of making each item to a meter. */
export function timed<Item>(items: Iterable<Item> | AsyncIterable<Item>, meter: Meter): AsyncIterable<Item> {
  const iterator = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  const next = async (): Promise<IteratorResult<Item>> => {
    const result = await within(meter, () => iterator.next());
    if (Symbol.asyncIterator in items) claimBusyTime(meter);
    return result;
  };
  const leave = async (): Promise<IteratorResult<Item>> =>
    (await iterator.return?.()) ?? { done: true, value: undefined };
  return { [Symbol.asyncIterator]: () => ({ next, return: leave }) };
}

/** Subscribes on one meter's time, and passes on what arrives on another's. */
export function handOver<Value>(from: Meter | undefined, to: Meter | undefined): MonoTypeOperatorFunction<Value> {
  return (source) =>
    new Observable((subscriber) =>
      within(from, () =>
        source.subscribe({
          next: (value) => within(to, () => subscriber.next(value)),
          error: (error: unknown) => subscriber.error(error),
          complete: () => within(to, () => subscriber.complete()),
        }),
      ),
    );
}

/** For a source outside the pipeline, such as a promise or a mailbox: what it sets off is charged to its subscriber. */
export function onOwnTime<Value>(source: Observable<Value>): Observable<Value> {
  return defer(() => (current ? source.pipe(handOver(current, current)) : source));
}
