// A hash join of a stream with a bounded side. That side is read whole; only then is the other one subscribed to.
// While the bounded side is small, the other's rows, watermarks and barriers flow through in order. Else its rows may
// wait, in memory or on disk, for the next watermark or barrier.
import { concatWith, defer, finalize, ignoreElements, tap } from 'rxjs';
import { expandElements } from './emit.js';
import { Joiner, type JoinShape } from './join-table.js';
import { type Memory, UNLIMITED } from './spill/memory.js';
import { SpillingJoin } from './spill/spilling-join.js';
import { batchElements, type Element, isEndOfTime, type Stream } from './stream.js';

export interface JoinOptions extends JoinShape {
  readonly memory?: Memory;
  /** Whether anything after it needs the `origin` of rows. A join that spills then deals with one origin at a time. */
  readonly keepsOrigins?: boolean;
}

export function hashJoin({
  memory = UNLIMITED,
  keepsOrigins = false,
  ...shape
}: JoinOptions): (build: Stream, probe: Stream) => Stream {
  const joiner = new Joiner(shape);
  return (build, probe) =>
    defer(() => {
      const allowance = memory();
      const join = new SpillingJoin(joiner, allowance);
      let origin: string | undefined;
      function* probing(element: Element): Generator<Element> {
        if (isEndOfTime(element)) yield* batchElements(join.finish(), origin);
        else if (element.kind !== 'batch' || (keepsOrigins && element.origin !== origin))
          yield* batchElements(join.flush(), origin);
        if (element.kind === 'batch') origin = element.origin;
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
