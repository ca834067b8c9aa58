import { concatWith, defer, takeWhile } from 'rxjs';
import { sliceRows } from '../compute/concat.js';
import { emit, mapBatches } from './emit.js';
import { END_OF_INPUT, type Operator } from './stream.js';

/** Ends the stream after `count` rows. It unsubscribes from its input then, which stops the scans behind it. */
export function limit(count: number): Operator {
  return (source) =>
    defer(() => {
      if (count === 0) return emit(END_OF_INPUT);
      let left = count;
      return source.pipe(
        mapBatches((batch) => {
          const kept = batch.length <= left ? batch : sliceRows(batch, 0, left);
          left -= kept.length;
          return kept;
        }),
        takeWhile(() => left > 0, true),
        concatWith(defer(() => emit(left > 0 ? [] : END_OF_INPUT))),
      );
    });
}
