import type { Subscription } from 'rxjs';
import type { Element, Stream } from './stream.js';

/** Reads a stream an element at a time. It holds the sender's credit until the next element is asked for. */
export class Reader {
  private readonly waiting: { element: Element; release: () => void }[] = [];
  private readonly subscription: Subscription;
  private ending: { error?: unknown } | undefined;
  private wake: (() => void) | undefined;
  private releaseLast: (() => void) | undefined;

  constructor(stream: Stream) {
    this.subscription = stream.subscribe({
      next: ({ element, credit }) => {
        this.waiting.push({ element, release: credit.hold() });
        this.wake?.();
      },
      error: (error: unknown) => this.end({ error }),
      complete: () => this.end({}),
    });
  }

  /** `undefined` once the stream has ended, or the reader is closed. */
  async next(): Promise<Element | undefined> {
    this.releaseLast?.();
    if (this.waiting.length === 0 && !this.ending) await new Promise<void>((resolve) => (this.wake = resolve));
    if (this.ending && 'error' in this.ending) throw this.ending.error;
    const first = this.waiting.shift();
    this.releaseLast = first?.release;
    return first?.element;
  }

  close(): void {
    this.subscription.unsubscribe();
    this.end({});
  }

  private end(ending: { error?: unknown }): void {
    this.ending ??= ending;
    this.wake?.();
  }
}
