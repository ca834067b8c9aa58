// Decides which rows the watermark has passed.

import type { Batch, Vector } from '../compute/batch.js';
import type { Formula } from '../compute/codegen/formula.js';
import { compileFormula } from '../compute/evaluate.js';
import { rowsFlagged } from '../compute/join-rows.js';
import { identityRows } from '../compute/take.js';
import { timesOf } from '../compute/time/times.js';

/** No row that is on time has a `time` before `bound(watermark)`. */
export interface Deadline {
  readonly time: Formula;
  readonly bound: (watermark: number) => number;
}

export interface Split {
  readonly open: Int32Array;
  readonly closed: Int32Array;
}

/** A row is closed once any deadline has passed it, or if it has no time. At the end of time all rows are. */
export class Deadlines {
  private readonly evaluators: readonly ((batch: Batch) => Vector)[];

  constructor(private readonly deadlines: readonly Deadline[]) {
    this.evaluators = deadlines.map(({ time }) => compileFormula(time));
  }

  split(batch: Batch, watermark: number): Split {
    const closed = new Uint8Array(batch.length).fill(watermark === Infinity ? 1 : 0);
    this.boundsAt(watermark).forEach((bound, index) =>
      flagBefore(timesOf(this.evaluators[index](batch)), bound, closed),
    );
    if (!closed.includes(1)) return { open: identityRows(batch.length), closed: new Int32Array(0) };
    return { open: rowsFlagged(closed, 0), closed: rowsFlagged(closed, 1) };
  }

  /** The least time of these rows under each deadline, or of `earlier` if that is less. */
  earliest(batch: Batch, earlier: readonly number[] = []): number[] {
    return this.evaluators.map((evaluate, index) => leastOf(timesOf(evaluate(batch)), earlier.at(index) ?? Infinity));
  }

  /** Whether any of the rows with these earliest times is closed. It spares looking at them all in every epoch. */
  closesAny(earliest: readonly number[], watermark: number): boolean {
    return watermark === Infinity || this.boundsAt(watermark).some((bound, index) => earliest[index] < bound);
  }

  private boundsAt(watermark: number): number[] {
    return this.deadlines.map(({ bound }) => (Number.isFinite(watermark) ? bound(watermark) : watermark));
  }
}

function flagBefore(times: Float64Array, bound: number, flags: Uint8Array): void {
  for (let row = 0; row < times.length; row++) if (!(times[row] >= bound)) flags[row] = 1;
}

function leastOf(times: Float64Array, least: number): number {
  for (let row = 0; row < times.length; row++) if (times[row] < least) least = times[row];
  return least;
}
