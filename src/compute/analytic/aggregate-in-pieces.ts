// Aggregates over the frames of a partition that is too large for memory.
import type { Reducer } from '../accumulators/accumulator.js';
import type { Batch, Vector } from '../batch.js';
import { concat } from '../concat.js';
import { identityRows, take } from '../take.js';
import { Cursor } from './cursor.js';
import type { FramesInPieces } from './frames-in-pieces.js';
import { type Frames, oncePerFrame } from './frames.js';
import { type InPieces, type LargePartition, repeated } from './in-pieces.js';
import { MergeTree } from './merge-tree.js';

export interface MergingAggregate {
  readonly feed: (rows: Batch) => Vector;
  readonly states: readonly {
    readonly reducer: Reducer;
    readonly overFrames: (fed: Vector, frames: Frames) => Vector;
  }[];
  readonly finish: (states: Batch) => Vector;
}

function* fedOf(partition: LargePartition, feed: MergingAggregate['feed']): Generator<Vector> {
  for (const batch of partition) yield feed(batch);
}

/** The one state of all these values, for each reducer. */
function statesOfAll({ states }: MergingAggregate, values: Iterable<Vector>): Vector[] {
  const totals = states.map(({ reducer }) => reducer());
  for (const total of totals) total.reserve(1);
  for (const fed of values) for (const total of totals) total.update(fed, new Int32Array(fed.length));
  return totals.map((total) => total.state(new Int32Array(1)));
}

/** For a frame that is the whole partition. */
export function totalInPieces(aggregate: MergingAggregate): InPieces {
  return (partition) => {
    const columns = statesOfAll(aggregate, fedOf(partition, aggregate.feed));
    return repeated(aggregate.finish({ length: 1, columns }), [partition.rows]);
  };
}

/**
 * For any frames, if the states are small. A frame is the tail of one batch, some whole batches and the head of another.
 * A first pass keeps the state of each batch, and then one cursor follows the frames' starts and another their ends.
 */
export function aggregateInPieces(aggregate: MergingAggregate, framesOf: FramesInPieces): InPieces {
  const { feed, states, finish } = aggregate;
  return function* (partition) {
    const ofBatches = Array.from(partition, (batch) => statesOfAll(aggregate, [feed(batch)]));
    const trees = states.map(({ reducer }, index) => {
      const leaves = ofBatches.map((columns) => columns[index]);
      return new MergeTree(reducer, concat(leaves[0].type, leaves), 'merge');
    });
    ofBatches.length = 0;
    const [left, right] = [0, 1].map(() => new Cursor(fedOf(partition, feed)));

    /** Of frames that all start in the left cursor's batch, and end in the right one's. */
    function statesOf(index: number, { starts, ends }: Frames): Vector {
      const { reducer, overFrames } = states[index];
      const within = (fed: Vector, parts: Frames): Vector => oncePerFrame(parts, (frames) => overFrames(fed, frames));
      if (left.index === right.index) return within(left.piece, { starts, ends });
      const [merged, all, zeros] = [reducer(), identityRows(starts.length), new Int32Array(starts.length)];
      const between = { starts: Int32Array.of(left.index + 1), ends: Int32Array.of(right.index) };
      merged.reserve(all.length);
      merged.merge(within(left.piece, { starts, ends: zeros.map(() => left.piece.length) }), all);
      merged.merge(take(trees[index].states(0, between), zeros), all);
      merged.merge(within(right.piece, { starts: zeros, ends }), all);
      return merged.state(all);
    }

    for (const framed of framesOf(partition)) {
      for (let done = 0, length; done < framed.batch.length; done += length) {
        const [starts, ends] = [left.seek(framed.starts.subarray(done)), right.seek(framed.ends.subarray(done))];
        length = Math.min(starts.length, ends.length);
        const frames = { starts: starts.subarray(0, length), ends: ends.subarray(0, length) };
        yield finish({ length, columns: states.map((_, index) => statesOf(index, frames)) });
      }
    }
  };
}
