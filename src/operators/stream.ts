// What flows through a pipeline, and how it is paced.
//
// A stream is one ordered sequence of batches, watermarks and barriers. A bounded input is a stream like any other,
// whose last elements are the watermark at infinity and the barrier of its only epoch.
import type { Observable, OperatorFunction } from 'rxjs';
import type { Batch } from '../compute/batch.js';

export type Element =
  /** `origin` is the partition of a stream that the rows came from. Stateless operators pass it on. */
  | { readonly kind: 'batch'; readonly batch: Batch; readonly origin?: string }
  /** No later row has an event time before this, in microseconds since 1970. */
  | { readonly kind: 'watermark'; readonly time: number }
  | Barrier;

/** Every row of this epoch has gone before. */
export interface Barrier {
  readonly kind: 'barrier';
  readonly epoch: number;
  /** On a stream: when the epoch was planned, in microseconds, and whether all state is to be stored, not only changes. */
  readonly clock?: number;
  readonly snapshot?: boolean;
}

/**
 * Permission to emit. RxJS only pushes, so each message carries the credit of whoever emitted it. A receiver that
 * cannot finish with a message at once holds that credit, and nothing more is emitted until it is handed back.
 */
export class Credit {
  private holds = 0;
  private resume: (() => void) | undefined;

  /** Takes the credit, and gives the function that hands it back. */
  hold(): () => void {
    this.holds++;
    let held = true;
    return () => {
      if (held && --this.holds === 0) this.resume?.();
      held = false;
    };
  }

  /** For the emitter: settles when nobody holds the credit, or when it is cancelled. */
  available(): Promise<void> | undefined {
    return this.holds > 0 ? new Promise((resolve) => (this.resume = resolve)) : undefined;
  }

  cancel(): void {
    this.resume?.();
  }
}

export interface Message {
  readonly element: Element;
  readonly credit: Credit;
}

export type Mark = Exclude<Element, { kind: 'batch' }>;
export type Stream = Observable<Message>;
export type Operator = OperatorFunction<Message, Message>;

export const END_OF_INPUT: readonly Element[] = [
  { kind: 'watermark', time: Infinity },
  { kind: 'barrier', epoch: 0 },
];

export function isEndOfTime(element: Element): boolean {
  return element.kind === 'watermark' && element.time === Infinity;
}

export function batchElement(batch: Batch, origin?: string): Element {
  return { kind: 'batch', batch, origin };
}

export function* batchElements(batches: Iterable<Batch>, origin?: string): Generator<Element> {
  for (const batch of batches) yield batchElement(batch, origin);
}
