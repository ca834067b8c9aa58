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
import { align } from './exchange.js';
import { FIRST_JOIN_KEY, JoinBuffer, type Segment } from './join-buffer.js';
import type { JoinSide } from './join-table.js';
import { keyedState, keysAt } from './keyed-state.js';
import type { Memory } from './spill/memory.js';
import type { KeyedStep } from './spill/shards.js';
import type { StateLog, TaskState } from './state.js';
import type { Operator, Stream } from './stream.js';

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
  readonly memory?: Memory;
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

  const stored = keysAt(FIRST_JOIN_KEY, shape.types.length);

  return (state, left, right) => {
    function start(logs: readonly (StateLog | undefined)[]): KeyedStep {
      const buffers = deadlines.map((closing, side) => new JoinBuffer(shape, closing, logs[side]));
      return {
        tables: buffers,
        add(rows, side) {
          buffers[side].add(state.newIds(rows.length), keysOf[side](rows), rows);
          return [];
        },
        advance: (mark) => advance(buffers, mark?.kind === 'watermark' ? mark.time : undefined),
      };
    }
    return align([left.pipe(from(LEFT)), right.pipe(from(RIGHT))]).pipe(
      keyedState(state, { ...options, start, inputKeys: keysOf, tableKeys: [stored, stored], storedTables: 2 }),
    );
  };
}
