import { concatWith, defer, takeWhile } from 'rxjs';
import { sliceRows } from '../compute/concat.js';
import { emit, mapBatches } from './emit.js';
import { END_OF_INPUT, type Operator } from './stream.js';

/** Passes over `offset` rows, and ends the stream after `count` more. It unsubscribes from its input then, which stops the scans behind it. */
export function limit(count: number, offset: number = 0): Operator {
  return (source) =>
    defer(() => {
      if (count === 0) return emit(END_OF_INPUT);
      let [left, skipped] = [count, 0];
      return source.pipe(
        mapBatches((batch) => {
          const start = Math.min(offset - skipped, batch.length);
          const kept =
            start === 0 && batch.length <= left ? batch : sliceRows(batch, start, Math.min(left, batch.length - start));
          skipped += start;
          left -= kept.length;
          return kept;
        }),
        takeWhile(() => left > 0, true),
        concatWith(defer(() => emit(left > 0 ? [] : END_OF_INPUT))),
      );
    });
}
