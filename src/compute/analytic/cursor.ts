// Reading a sequence of batches or vectors as if it were one, forwards only.
import type { Vector } from '../batch.js';
import { concat, slice } from '../concat.js';
import { take } from '../take.js';

/** There must be at least one piece. Positions count through them all, and never fall. */
export class Cursor<Piece extends { readonly length: number }> {
  piece: Piece;
  /** The number of the piece, and the position of its first row. */
  index = 0;
  first = 0;
  private readonly rest: Iterator<Piece>;

  constructor(pieces: Iterable<Piece>) {
    this.rest = pieces[Symbol.iterator]();
    this.piece = this.rest.next().value as Piece;
  }

  /** Stays, and gives false, at the last piece. */
  advance(): boolean {
    const next = this.rest.next();
    if (next.done) return false;
    [this.first, this.piece] = [this.first + this.piece.length, next.value];
    this.index++;
    return true;
  }

  /** Goes to the piece that has the first position, or else the last. Gives the leading positions that are in it, as its rows. */
  seek(positions: Float64Array): Int32Array {
    while (positions[0] >= this.first + this.piece.length && this.advance());
    let count = 1;
    const end = Math.max(this.first + this.piece.length, positions[0] + 1);
    while (count < positions.length && positions[count] < end) count++;
    const rows = new Int32Array(count);
    for (let at = 0; at < count; at++) rows[at] = positions[at] - this.first;
    return rows;
  }
}

/** Hands out the values at some positions. */
export function atPositions(vectors: Iterable<Vector>): (positions: Float64Array) => Vector {
  const cursor = new Cursor(vectors);
  return (positions) => {
    const parts: Vector[] = [];
    for (let done = 0; done < positions.length; done += parts[parts.length - 1].length) {
      const rows = cursor.seek(positions.subarray(done));
      parts.push(take(cursor.piece, rows));
    }
    return concat(cursor.piece.type, parts);
  };
}

/** Hands the values of some vectors out in other lengths. */
export function inLengths(vectors: Iterable<Vector>): (length: number) => Vector {
  const iterator = vectors[Symbol.iterator]();
  let [current, used]: [Vector | undefined, number] = [undefined, 0];
  return (length) => {
    const parts: Vector[] = [];
    for (let left = length; left > 0;) {
      if (!current || used === current.length) [current, used] = [iterator.next().value as Vector, 0];
      const count = Math.min(left, current.length - used);
      parts.push(slice(current, used, count));
      [used, left] = [used + count, left - count];
    }
    return concat(parts[0].type, parts);
  };
}
