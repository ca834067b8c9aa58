// A hash join of a stream with a bounded side. That side is read whole and indexed; only then is the other one
// subscribed to, and its rows, watermarks and barriers flow through in order.
import { concatMap, reduce } from 'rxjs';
import { type Batch, pieces } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { concatRows } from '../compute/concat.js';
import { compileProjection, compileSelection, keepRows } from '../compute/evaluate.js';
import { flagRows, nullRows, rowsFlagged, sideBySide, withFlags } from '../compute/join-rows.js';
import { JoinIndex, type Pairs } from '../compute/keys/join-index.js';
import { KeyShape } from '../compute/keys/key-table.js';
import { takeRows } from '../compute/take.js';
import type { DataType } from '../types/data-type.js';
import { expandElements } from './emit.js';
import { batchElement, batchElements, type Element, isEndOfTime, type Message, type Stream } from './stream.js';

export interface JoinSide {
  readonly types: readonly DataType[];
  readonly keys: readonly Formula[];
  /** Whether rows that match nothing are kept. */
  readonly keepsUnmatched: boolean;
}

export interface JoinOptions {
  readonly build: JoinSide;
  readonly probe: JoinSide;
  /** Which side's columns come first, in the output and for `residual`. */
  readonly first: 'build' | 'probe';
  readonly residual?: Formula;
  /** For semi and anti joins, which give probe rows alone: those that match, unless the unmatched are kept. */
  readonly filtersProbe: boolean;
  /** With `filtersProbe`: keeps every probe row, and adds a column that says whether it matches. */
  readonly marks?: boolean;
  /** For each key, whether a null matches a null. */
  readonly nullSafe?: readonly boolean[];
  readonly batchRows: number;
}

export function hashJoin(options: JoinOptions): (build: Stream, probe: Stream) => Stream {
  const { build, probe, batchRows } = options;
  const shape = new KeyShape(build.keys.map(({ type }) => type));
  const [buildKeys, probeKeys] = [compileProjection(build.keys), compileProjection(probe.keys)];
  const selectResidual = options.residual && compileSelection(options.residual);
  const joined = (probeRows: Batch, buildRows: Batch): Batch =>
    options.first === 'probe' ? sideBySide(probeRows, buildRows) : sideBySide(buildRows, probeRows);

  function prober(held: Batch): (element: Element) => Generator<Element> {
    const index = new JoinIndex(shape, buildKeys(held));
    const heldMatched = new Uint8Array(build.keepsUnmatched ? held.length : 0);

    /** The pairs that pass the residual condition. It marks their rows as matched. */
    function matching(batch: Batch, pairs: Pairs, matched: Uint8Array): Batch {
      const rows = joined(takeRows(batch, pairs.probe), takeRows(held, pairs.build));
      const selected = selectResidual?.(rows);
      flagRows(matched, pairs.probe, selected);
      if (build.keepsUnmatched) flagRows(heldMatched, pairs.build, selected);
      return selected ? keepRows(rows, selected) : rows;
    }

    function* probeBatch(batch: Batch): Generator<Batch> {
      const ids = index.lookUp(probeKeys(batch), options.nullSafe);
      const matched = new Uint8Array(batch.length);
      if (options.filtersProbe && !selectResidual) {
        ids.forEach((id, row) => (matched[row] = id < 0 ? 0 : 1));
      } else {
        for (const pairs of index.pairs(ids, batchRows)) {
          const rows = matching(batch, pairs, matched);
          yield options.filtersProbe ? nullRows(probe.types, 0) : rows;
        }
      }
      if (options.marks) {
        yield withFlags(batch, matched);
      } else if (options.filtersProbe) {
        yield keepRows(batch, rowsFlagged(matched, probe.keepsUnmatched ? 0 : 1));
      } else if (probe.keepsUnmatched) {
        const unmatched = keepRows(batch, rowsFlagged(matched, 0));
        yield joined(unmatched, nullRows(build.types, unmatched.length));
      }
    }

    return function* (element) {
      if (element.kind === 'batch') {
        yield* batchElements(probeBatch(element.batch), element.origin);
        return;
      }
      const unmatched = isEndOfTime(element) ? rowsFlagged(heldMatched, 0) : new Int32Array(0);
      for (const [start, count] of pieces(unmatched.length, batchRows)) {
        yield batchElement(
          joined(nullRows(probe.types, count), takeRows(held, unmatched.subarray(start, start + count))),
        );
      }
      yield element;
    };
  }

  const collect = (batches: Batch[], { element }: Message): Batch[] => {
    if (element.kind === 'batch') batches.push(element.batch);
    return batches;
  };
  return (buildStream, probeStream) =>
    buildStream.pipe(
      reduce(collect, []),
      concatMap((batches) =>
        probeStream.pipe(expandElements(() => prober(concatRows(build.types, batches.splice(0))))),
      ),
    );
}
