// Follows the event time of each partition of a source. The driver makes the watermark from what this finds.
//
// A time far from the partition's own, or in the future, is a stray, and is not believed until several come in a row.
// So one absurd timestamp moves nothing, and a real gap in the data holds time back by only a few rows.

import { tap } from 'rxjs';
import type { Formula } from '../compute/codegen/formula.js';
import { compileFormula } from '../compute/evaluate.js';
import { timesOf } from '../compute/time/times.js';
import type { Operator } from './stream.js';

export interface PartitionClock {
  /** The latest time that is believed, if any is. */
  readonly time: number | null;
  /** The times of the last rows, if they were strays. */
  readonly strays: readonly number[];
}

export const NO_TIME: PartitionClock = { time: null, strays: [] };

const STRAYS_TO_BELIEVE = 5;
/** How far a producer's clock may be ahead of ours, in microseconds. */
const CLOCK_SKEW = 60e6;

/** The clock after rows with these times. NaN is no time. */
export function advanceClock(clock: PartitionClock, times: Float64Array, maxJump: number, now: number): PartitionClock {
  let time = clock.time ?? NaN;
  const strays = [...clock.strays];
  for (let row = 0; row < times.length; row++) {
    const next = times[row];
    if (next !== next) continue;
    if (!(Math.abs(next - time) > maxJump) && (next <= now + CLOCK_SKEW || next <= time)) {
      if (!(next <= time)) time = next;
      if (strays.length > 0) strays.length = 0;
    } else if (strays.push(next) === STRAYS_TO_BELIEVE) {
      time = Math.min(...strays);
      strays.shift();
    }
  }
  return { time: time === time ? time : null, strays };
}

/** Passes everything on, and calls `onTimes` with the times of each batch and the partition that it came from. */
export function trackTime(time: Formula): (onTimes: (origin: string, times: Float64Array) => void) => Operator {
  const evaluate = compileFormula(time);
  return (onTimes) =>
    tap(({ element }) => {
      if (element.kind === 'batch') onTimes(element.origin ?? '', timesOf(evaluate(element.batch)));
    });
}
