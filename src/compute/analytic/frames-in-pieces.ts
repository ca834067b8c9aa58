// The frames of a partition that is too large for memory. They may be of any size.
import { DOUBLE } from '../../types/data-type.js';
import type { Batch } from '../batch.js';
import { Cursor, inLengths } from './cursor.js';
import { compileValueEdge, type Edge } from './frames.js';
import { type LargePartition, numbersInPieces } from './in-pieces.js';

/** A batch with the frames of its rows, as positions in the whole partition. */
export interface FramedBatch {
  readonly batch: Batch;
  readonly starts: Float64Array;
  readonly ends: Float64Array;
}

export type FramesInPieces = (partition: LargePartition) => Iterable<FramedBatch>;

/** It is given each batch in turn, with the position of its first row. */
type NextEdges = (batch: Batch, first: number) => Float64Array;

export function framesInPieces(start: Edge, end: Edge): FramesInPieces {
  const edges = [edgesInPieces(start, 0), edgesInPieces(end, 1)];
  return function* (partition) {
    const [nextStarts, nextEnds] = edges.map((open) => open(partition));
    let first = 0;
    for (const batch of partition) {
      const starts = nextStarts(batch, first);
      yield { batch, starts, ends: nextEnds(batch, first).map((edge, row) => Math.max(edge, starts[row])) };
      first += batch.length;
    }
  };
}

function edgesInPieces(edge: Edge, beyond: 0 | 1): (partition: LargePartition) => NextEdges {
  if (edge.kind === 'rows') {
    return ({ rows }) =>
      ({ length }, first) =>
        new Float64Array(length).map((_, row) => Math.min(Math.max(first + row + edge.offset + beyond, 0), rows));
  }
  if (edge.kind === 'peers') {
    return (partition) => {
      const next = inLengths(numbersInPieces(DOUBLE, (from, to) => (beyond ? to : from), true)(partition));
      return ({ length }) => next(length).values as Float64Array;
    };
  }
  const find = compileValueEdge(edge.key, edge.limit, beyond);
  return (partition) => {
    const cursor = new Cursor(partition);
    // An edge is the number of rows before it, so it adds up over the batches that the cursor passes.
    return (batch) => {
      const edges = new Float64Array(batch.length).fill(cursor.first);
      for (;;) {
        const { piece } = cursor;
        const counts = find(batch, Int32Array.of(0, batch.length), piece, Int32Array.of(0, piece.length));
        counts.forEach((count, row) => (edges[row] += count));
        if (counts[batch.length - 1] < piece.length || !cursor.advance()) return edges;
      }
    };
  };
}
