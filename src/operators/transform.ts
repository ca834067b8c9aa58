import { defer, finalize } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import type { BatchTransform } from '../compute/user-code.js';
import { dropEmpty, emit } from './emit.js';
import { Reader } from './pull.js';
import { batchElement, type Element, END_OF_INPUT, type Operator } from './stream.js';

/**
 * Runs a user's transform over the batches of each epoch. Watermarks wait until it has ended, since it may hold rows.
 * On a bounded input, a transform that ends early stops the reading.
 */
export function transformBatches(transform: BatchTransform, streaming: boolean): Operator {
  async function* epochs(reader: Reader): AsyncGenerator<Element> {
    for (let first = await reader.next(); first; first = await reader.next()) {
      const epoch = new Epoch(first, reader);
      for await (const batch of transform(epoch.batches())) yield batchElement(batch, epoch.origin);
      if (!streaming) return yield* END_OF_INPUT;
      yield* await epoch.ending();
    }
  }
  return (source) =>
    defer(() => {
      const reader = new Reader(source);
      return emit(epochs(reader)).pipe(
        dropEmpty,
        finalize(() => reader.close()),
      );
    });
}

/** The elements up to the next barrier. */
class Epoch {
  /** Of the batch that was taken last. */
  origin: string | undefined;
  private readonly marks: Element[] = [];
  private readonly rest: AsyncGenerator<Batch>;

  constructor(first: Element, reader: Reader) {
    this.rest = this.read(first, reader);
  }

  /** Leaving a loop over them does not end the epoch. */
  batches(): AsyncIterable<Batch> {
    return { [Symbol.asyncIterator]: () => ({ next: () => this.rest.next() }) };
  }

  /** Passes over the batches that are left, and gives the watermarks and the barrier. */
  async ending(): Promise<Element[]> {
    while (!(await this.rest.next()).done);
    return this.marks;
  }

  private async *read(first: Element, reader: Reader): AsyncGenerator<Batch> {
    for (let element: Element | undefined = first; element; element = await reader.next()) {
      if (element.kind === 'batch') {
        this.origin = element.origin;
        yield element.batch;
      } else {
        this.marks.push(element);
        if (element.kind === 'barrier') return;
      }
    }
  }
}
