import type { DataType } from '../../types/data-type.js';
import type { Vector } from '../batch.js';
import { concat } from '../concat.js';
import { take, takeOrNull } from '../take.js';

/** Values of any type, numbered in order of arrival, and never decoded. */
export class Pile {
  length = 0;
  private chunks: Vector[] = [];

  constructor(private readonly type: DataType) {}

  /** Copies these rows, so that the batch they are in can be freed. */
  add(source: Vector, rows: Int32Array): void {
    if (rows.length > 0) this.chunks.push(take(source, rows));
    this.length += rows.length;
  }

  /** The number -1 gives a null. */
  take(numbers: Int32Array): Vector {
    this.chunks = [concat(this.type, this.chunks)];
    return takeOrNull(this.chunks[0], numbers);
  }
}
