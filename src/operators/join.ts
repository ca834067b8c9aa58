// A hash join of a stream with a bounded side. That side is read whole; only then is the other one subscribed to.
// While the bounded side fits in memory, the other's rows, watermarks and barriers flow through in order.
import { concatWith, defer, finalize, ignoreElements, tap } from 'rxjs';
import { expandElements } from './emit.js';
import { Joiner, type JoinShape } from './join-table.js';
import { type Memory, UNLIMITED } from './spill/memory.js';
import { SpillingJoin } from './spill/spilling-join.js';
import { batchElements, type Element, isEndOfTime, type Stream } from './stream.js';

export interface JoinOptions extends JoinShape {
  /** A join that spills gives its rows only at the end of time, so that of an endless stream must have no limit. */
  readonly memory?: Memory;
}

export function hashJoin({ memory = UNLIMITED, ...shape }: JoinOptions): (build: Stream, probe: Stream) => Stream {
  const joiner = new Joiner(shape);
  return (build, probe) =>
    defer(() => {
      const allowance = memory();
      const join = new SpillingJoin(joiner, allowance);
      function* probing(element: Element): Generator<Element> {
        if (isEndOfTime(element)) yield* batchElements(join.finish());
        yield* element.kind === 'batch' ? batchElements(join.probe(element.batch), element.origin) : [element];
      }
      return build.pipe(
        tap(({ element }) => element.kind === 'batch' && join.build(element.batch)),
        ignoreElements(),
        concatWith(probe.pipe(expandElements(() => probing))),
        finalize(() => allowance.close()),
      );
    });
}
