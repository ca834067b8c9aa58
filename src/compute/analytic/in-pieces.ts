// Window functions over one partition that is too large for memory. Each reads it for itself, a batch at a time, and
// gives its results in order, in vectors of any length.

import type { DataType } from '../../types/data-type.js';
import { allocate, type Batch, layoutOf, type Vector, vector } from '../batch.js';
import { concatRows, slice, sliceRows } from '../concat.js';
import { identityRows, take } from '../take.js';
import type { Frames } from './frames.js';
import type { Partitions, PeerNumber } from './partitions.js';

export interface LargePartition extends Iterable<Batch> {
  readonly rows: number;
  /** Where each set of peers starts in some of its rows, and then their number. */
  readonly findPeers: (rows: Batch) => Int32Array;
  /** Each batch, with the positions in it after which a set of peers ends. */
  withPeerEnds(): Iterable<[Batch, Int32Array]>;
}

export type InPieces = (partition: LargePartition) => Iterable<Vector>;

const MAX_PIECE_ROWS = 1 << 15;

/** Each value as often as its count says. */
export function* repeated(values: Vector, counts: ArrayLike<number>): Generator<Vector> {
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

/** Any function that sees only its frame, if that fits in memory: it is evaluated on each batch with the rows around it. */
export function nearbyInPieces(
  evaluate: (rows: Batch, partitions: Partitions) => Vector,
  framesOf: (rows: Batch, partitions: Partitions) => Frames,
): InPieces {
  return function* (partition) {
    let held: Batch[] = [];
    let [heldRows, keptRows, given] = [0, 0, 0];
    const advance = (isLast: boolean): Vector => {
      const rows = concatRows(
        held[0].columns.map(({ type }) => type),
        held,
      );
      const { length } = rows;
      const alone = { length, bounds: Int32Array.of(0, length), peerBounds: partition.findPeers(rows) };
      const { starts, ends } = framesOf(rows, alone);
      // A frame that reaches the last row may go on. That row always waits, since it tells where later frames start.
      let sure = isLast ? length : given;
      while (sure < length - 1 && ends[sure] < length) sure++;
      const results = slice(evaluate(rows, alone), given, sure - given);
      const start = isLast ? length : Math.min(sure, starts[sure]);
      heldRows = keptRows = length - start;
      [held, given] = [[sliceRows(rows, start, keptRows)], sure - start];
      return results;
    };
    for (const batch of partition) {
      held.push(batch);
      // Waiting for twice the context keeps the work linear.
      if ((heldRows += batch.length) > 2 * keptRows) yield advance(false);
    }
    yield advance(true);
  };
}
