// Merges bounded streams that are each in order, holding one batch of each.
import { defer, finalize } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import { sliceRows } from '../compute/concat.js';
import { type Ordering, Sorter } from '../compute/sort.js';
import { emit } from './emit.js';
import { Reader } from './pull.js';
import { batchElement, type Element, END_OF_INPUT, type Stream } from './stream.js';

export function mergeSorted(ordering: Ordering, batchRows: number): (inputs: readonly Stream[]) => Stream {
  const sorter = new Sorter(ordering);

  async function* merged(readers: readonly Reader[]): AsyncGenerator<Element> {
    let inputs: { reader: Reader; head?: Batch }[] = readers.map((reader) => ({ reader }));
    for (;;) {
      for (const input of inputs) input.head ??= await nextBatch(input.reader);
      inputs = inputs.filter(({ head }) => head);
      if (inputs.length === 0) break;
      const heads = inputs.map(({ head }) => head as Batch);
      const counts = sorter.settledRows(heads);
      heads.forEach((head, index) => {
        const rest = head.length - counts[index];
        inputs[index].head = rest > 0 ? sliceRows(head, counts[index], rest) : undefined;
      });
      const settled = heads.map((head, index) => sliceRows(head, 0, counts[index]));
      for (const batch of sorter.sort(settled, batchRows)) yield batchElement(batch);
    }
    yield* END_OF_INPUT;
  }

  return (inputs) =>
    defer(() => {
      const readers = inputs.map((input) => new Reader(input));
      return emit(merged(readers)).pipe(finalize(() => readers.forEach((reader) => reader.close())));
    });
}

async function nextBatch(reader: Reader): Promise<Batch | undefined> {
  const element = await reader.next();
  // The first element that is no batch ends a sorted input.
  return element?.kind === 'batch' ? element.batch : undefined;
}
