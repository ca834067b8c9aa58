// Window functions over one partition that is too large for memory. Each reads it for itself, a batch at a time, and
// gives its results in order, in vectors of any length.

import type { DataType } from '../../types/data-type.js';
import type { Reducer } from '../accumulators/accumulator.js';
import { allocate, type Batch, layoutOf, type Vector, vector } from '../batch.js';
import { concatRows, slice, sliceRows } from '../concat.js';
import { identityRows, take } from '../take.js';
import type { Frames } from './frames.js';
import type { PeerNumber } from './partitions.js';

export interface LargePartition extends Iterable<Batch> {
  readonly rows: number;
  /** Each batch, with the positions in it after which a set of peers ends. */
  withPeerEnds(): Iterable<[Batch, Int32Array]>;
}

export type InPieces = (partition: LargePartition) => Iterable<Vector>;

const MAX_PIECE_ROWS = 1 << 15;

/** Each value as often as its count says. */
function* repeated(values: Vector, counts: ArrayLike<number>): Generator<Vector> {
  const rows = new Int32Array(MAX_PIECE_ROWS);
  let filled = 0;
  for (let index = 0; index < counts.length; index++) {
    for (let left = counts[index]; left > 0; left--) {
      rows[filled++] = index;
      if (filled < rows.length) continue;
      yield take(values, rows);
      filled = 0;
    }
  }
  if (filled > 0) yield take(values, rows.subarray(0, filled));
}

/** Gives all peers the value that `valuesAt` has for their set. Without `byPeers`, each row is a set. */
function* bySets(
  partition: LargePartition,
  byPeers: boolean,
  valuesAt: (batch: Batch, ends: Int32Array, first: number) => Vector,
): Generator<Vector> {
  let [first, done] = [0, 0];
  for (const [batch, peerEnds] of partition.withPeerEnds()) {
    const ends = byPeers ? peerEnds : identityRows(batch.length + 1).subarray(1);
    const counts = Float64Array.from(ends, (end) => -done + (done = first + end));
    yield* repeated(valuesAt(batch, ends, first), counts);
    first += batch.length;
  }
}

/** For the functions of a row's place. */
export function numbersInPieces(type: DataType, numberOf: PeerNumber, byPeers: boolean): InPieces {
  return (partition) => {
    let [from, ordinal] = [0, 0];
    return bySets(partition, byPeers, (_, ends, first) => {
      const numbers = allocate(layoutOf(type), ends.length);
      ends.forEach(
        (end, index) => (numbers[index] = numberOf(from, (from = first + end), 0, partition.rows, ordinal++)),
      );
      return vector(type, ends.length, numbers);
    });
  };
}

export interface MergingAggregate {
  readonly feed: (rows: Batch) => Vector;
  readonly states: readonly {
    readonly reducer: Reducer;
    readonly overFrames: (fed: Vector, frames: Frames) => Vector;
  }[];
  readonly finish: (states: Batch) => Vector;
}

/** For an aggregate whose frame starts with the partition, and ends with the row, with its peers or with the partition. */
export function aggregateInPieces(
  { feed, states, finish }: MergingAggregate,
  end: 'row' | 'peers' | 'partition',
): InPieces {
  return function* (partition) {
    const totals = states.map(({ reducer }) => reducer());
    const ONLY = new Int32Array(1);
    totals.forEach((total) => total.reserve(1));
    const takeIn = (fed: Vector): void => totals.forEach((total) => total.update(fed, new Int32Array(fed.length)));
    if (end === 'partition') {
      for (const batch of partition) takeIn(feed(batch));
      yield* repeated(finish({ length: 1, columns: totals.map((total) => total.state(ONLY)) }), [partition.rows]);
      return;
    }
    yield* bySets(partition, end === 'peers', (batch, ends) => {
      const [fed, all, starts] = [feed(batch), identityRows(ends.length), new Int32Array(ends.length)];
      const columns = states.map(({ reducer, overFrames }, index) => {
        const both = reducer();
        both.reserve(ends.length);
        both.merge(take(totals[index].state(ONLY), starts), all);
        if (ends.length > 0) both.merge(overFrames(fed, { starts, ends }), all);
        return both.state(all);
      });
      takeIn(fed);
      return finish({ length: ends.length, columns });
    });
  };
}

/** For a function that looks no further than so many rows: it is evaluated on each batch with those around it. */
export function nearbyInPieces(evaluate: (rows: Batch) => Vector, before: number, after: number): InPieces {
  return function* (partition) {
    let held: Batch[] = [];
    let [heldRows, given] = [0, 0];
    const advance = (unsure: number): Vector => {
      const rows = concatRows(
        held[0].columns.map(({ type }) => type),
        held,
      );
      const results = slice(evaluate(rows), given, rows.length - unsure - given);
      const start = Math.max(0, rows.length - unsure - before);
      [held, heldRows, given] = [
        [sliceRows(rows, start, rows.length - start)],
        rows.length - start,
        rows.length - unsure - start,
      ];
      return results;
    };
    for (const batch of partition) {
      held.push(batch);
      // Waiting for twice the context keeps the work linear.
      if ((heldRows += batch.length) > 2 * (before + after)) yield advance(after);
    }
    yield advance(0);
  };
}
