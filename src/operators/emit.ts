// The building blocks of operators. All of them emit only against credit.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { concatMap, defer, filter, finalize, map, Observable, type Subscriber } from 'rxjs';
import { ReusedMemory } from '../compute/batch-memory.js';
import type { Batch } from '../compute/batch.js';
import { sliceRows } from '../compute/concat.js';
import { freeDeadBuffers } from './free-buffers.js';
import { currentMeter, type Meter, timed, within } from './meter.js';
import {
  batchElement,
  batchElements,
  Credit,
  type Element,
  END_OF_INPUT,
  type Message,
  type Operator,
  type Stream,
} from './stream.js';

export type Elements = Iterable<Element> | AsyncIterable<Element>;

/** A thread works this long before it lets messages, timers and signals in. */
const SLICE_MILLIS = 4;
let sliceEnd = 0;
let pause: Promise<void> | undefined;

function shareThread(): Promise<void> | undefined {
  if (performance.now() < sliceEnd) return undefined;
  return (pause ??= nextTurn().then(() => {
    pause = undefined;
    freeDeadBuffers();
    sliceEnd = performance.now() + SLICE_MILLIS;
  }));
}

/** Emits elements, asking for each only once the one before is dealt with. Unsubscribing ends the iteration. */
export function emit(elements: Elements, meter: Meter | undefined = currentMeter()): Stream {
  return new Observable((subscriber) => {
    const credit = new Credit();
    pump(meter ? timed(elements, meter) : elements, credit, subscriber, meter).then(
      () => within(meter, () => subscriber.complete()),
      (error: unknown) => subscriber.error(error),
    );
    return () => credit.cancel();
  });
}

async function pump(elements: Elements, credit: Credit, subscriber: Subscriber<Message>, meter?: Meter): Promise<void> {
  const cancelled = (): boolean => subscriber.closed;
  for await (const element of elements) {
    within(meter, () => subscriber.next({ element, credit }));
    if (!cancelled()) await credit.available();
    await shareThread();
    if (cancelled()) return;
  }
}

export const dropEmpty: Operator = filter(({ element }) => element.kind !== 'batch' || element.batch.length > 0);

/** The stream of a bounded input. */
export function fromBatches(open: () => Iterable<Batch> | AsyncIterable<Batch>): Stream {
  async function* elements(): AsyncGenerator<Element> {
    for await (const batch of open()) yield batchElement(batch);
    yield* END_OF_INPUT;
  }
  return defer(() => emit(elements())).pipe(dropEmpty);
}

/** Turns each batch into one batch. It never waits, so the sender's credit passes straight through. */
export function mapBatches(transform: (batch: Batch) => Batch): Operator {
  return (source) =>
    source.pipe(
      map(({ element, credit }) => ({
        credit,
        element: element.kind === 'batch' ? batchElement(transform(element.batch), element.origin) : element,
      })),
      dropEmpty,
    );
}

/**
 * Turns each element into any number of elements. `start` makes the state of one subscription. The input's credit is
 * held until all the output is taken, so at most one message waits in `concatMap`. An empty batch goes no
 * further, but lets long work be paused or cancelled.
 */
export function expandElements(start: () => (element: Element) => Elements): Operator {
  return (source) =>
    defer(() => {
      const expand = start();
      return source.pipe(
        map(({ element, credit }) => ({ element, release: credit.hold(), meter: currentMeter() })),
        concatMap(({ element, release, meter }) => emit(expand(element), meter).pipe(dropEmpty, finalize(release))),
      );
    });
}

/** Turns each batch into any number of batches. */
export function flatMapBatches(transform: (batch: Batch) => Iterable<Batch>): Operator {
  return expandElements(
    () => (element) => (element.kind === 'batch' ? batchElements(transform(element.batch), element.origin) : [element]),
  );
}

/** Copies borrowed batches, so that they can be kept. */
export const ownBuffers: Operator = mapBatches((batch) => sliceRows(batch, 0, batch.length));

/** Gives each batch memory for the columns that are made from it. Both must be only borrowed, a batch at a time. */
export const lendMemory: Operator = (source) =>
  defer(() => {
    const memory = new ReusedMemory();
    return source.pipe(
      mapBatches((batch) => {
        memory.restart();
        return { ...batch, memory };
      }),
    );
  });
