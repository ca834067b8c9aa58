import { concatMap, defer, finalize } from 'rxjs';
import type { BatchWriter } from '../compute/batch-writer.js';
import { vectorOf } from '../compute/datum.js';
import { BIGINT } from '../types/data-type.js';
import { type Elements, expandElements } from './emit.js';
import { batchElement, type Element, type Operator } from './stream.js';

/**
 * Writes each batch. At the barrier it finishes and emits the number of rows written, so a barrier that has passed
 * every writer says that the epoch can be committed.
 */
export function write(open: () => Promise<BatchWriter>): Operator {
  const writeTo = (writer: BatchWriter): ((element: Element) => Elements) => {
    let rows = 0;
    async function* finish(barrier: Element): AsyncGenerator<Element> {
      await writer.finish();
      yield* [batchElement({ length: 1, columns: [vectorOf(BIGINT, [rows])] }), barrier];
    }
    return (element) => {
      if (element.kind === 'watermark') return [element];
      if (element.kind === 'barrier') return finish(element);
      writer.write(element.batch);
      rows += element.batch.length;
      return [];
    };
  };
  return (source) =>
    defer(open).pipe(
      concatMap((writer) =>
        source.pipe(
          expandElements(() => writeTo(writer)),
          finalize(() => writer.close()),
        ),
      ),
    );
}
