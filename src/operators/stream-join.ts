// A join of two streams. Each side's rows are held until the watermark says that nothing more can match them, and a
// row that is kept unmatched comes out then. An epoch's rows are matched together, before its watermark.

import { map } from 'rxjs';
import type { Batch } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { slices } from '../compute/concat.js';
import { compileProjection, compileSelection, keepRows } from '../compute/evaluate.js';
import { flagRows, nullRows, sideBySide } from '../compute/join-rows.js';
import { KeyShape } from '../compute/keys/key-table.js';
import { identityRows, takeRows } from '../compute/take.js';
import { type Deadline, Deadlines } from './deadlines.js';
import { expandElements } from './emit.js';
import { align } from './exchange.js';
import { JoinBuffer, type Segment } from './join-buffer.js';
import type { JoinSide } from './join-table.js';
import type { TaskState } from './state.js';
import { batchElements, type Operator, type Stream } from './stream.js';

export interface StreamJoinSide extends JoinSide {
  /** Over its columns: when a row can match no more. */
  readonly deadlines: readonly Deadline[];
}

export interface StreamJoinOptions {
  readonly left: StreamJoinSide;
  readonly right: StreamJoinSide;
  readonly residual?: Formula;
  /** For semi and anti joins, which give left rows alone: those that match, unless the unmatched are kept. */
  readonly filtersLeft: boolean;
  readonly batchRows: number;
}

const [LEFT, RIGHT] = [0, 1];

export function streamJoin(options: StreamJoinOptions): (state: TaskState, left: Stream, right: Stream) => Stream {
  const { filtersLeft, batchRows } = options;
  const sides = [options.left, options.right];
  const shape = new KeyShape(options.left.keys.map(({ type }) => type));
  const keysOf = sides.map(({ keys }) => compileProjection(keys));
  const deadlines = sides.map((side) => new Deadlines(side.deadlines));
  const selectResidual = options.residual && compileSelection(options.residual);

  function* match(probe: Segment, side: number, held: Segment): Generator<Batch> {
    const [left, right] = side === LEFT ? [probe, held] : [held, probe];
    for (const pairs of held.index.pairs(held.index.lookUp(probe.keys), batchRows)) {
      const [leftRows, rightRows] = side === LEFT ? [pairs.probe, pairs.build] : [pairs.build, pairs.probe];
      const rows = sideBySide(takeRows(left.data, leftRows), takeRows(right.data, rightRows));
      const selected = selectResidual?.(rows) ?? identityRows(rows.length);
      if (!filtersLeft) {
        if (options.left.keepsUnmatched) flagRows(left.matched, leftRows, selected);
        if (options.right.keepsUnmatched) flagRows(right.matched, rightRows, selected);
        yield keepRows(rows, selected);
        continue;
      }
      const firstMatches = selected
        .map((pair) => leftRows[pair])
        .filter((row) => left.matched[row] === 0 && ++left.matched[row]);
      if (!options.left.keepsUnmatched) yield takeRows(left.data, firstMatches);
    }
  }

  function* advance(buffers: readonly JoinBuffer[], watermark: number | undefined): Generator<Batch> {
    for (const side of [LEFT, RIGHT]) {
      const arrived = buffers[side].takeArrived();
      if (!arrived) continue;
      for (const held of buffers[1 - side].segments) yield* match(arrived, side, held);
      buffers[side].segments.push(arrived);
    }
    for (const [side, buffer] of buffers.entries()) {
      const unmatched = watermark === undefined ? [] : buffer.expire(watermark);
      buffer.settle();
      if (!sides[side].keepsUnmatched) continue;
      for (const rows of unmatched.flatMap((batch) => [...slices(batch, batchRows)])) {
        const nulls = nullRows(filtersLeft ? [] : sides[1 - side].types, rows.length);
        yield side === LEFT ? sideBySide(rows, nulls) : sideBySide(nulls, rows);
      }
    }
  }

  const from = (side: number): Operator =>
    map(({ element, credit }) => ({ credit, element: { ...element, origin: String(side) } }));

  return (state, left, right) =>
    align([left.pipe(from(LEFT)), right.pipe(from(RIGHT))]).pipe(
      expandElements(() => {
        const buffers = deadlines.map((closing) => new JoinBuffer(shape, closing, state));
        return function* (element) {
          if (element.kind === 'batch') {
            const side = Number(element.origin);
            buffers[side].add(keysOf[side](element.batch), element.batch);
            return;
          }
          yield* batchElements(advance(buffers, element.kind === 'watermark' ? element.time : undefined));
          yield element;
        };
      }),
    );
}
