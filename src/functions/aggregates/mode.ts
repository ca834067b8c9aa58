import { fieldsOf } from '../../compute/accumulators/parts.js';
import { SlidingTally } from '../../compute/analytic/sliding-tally.js';
import { together } from '../../compute/codegen/formula.js';
import { onData } from '../../compute/codegen/kernels.js';
import { datumOrder } from '../../compute/datum-order.js';
import type { Datum } from '../../compute/datum.js';
import { takeOrNull } from '../../compute/take.js';
import { aggregate, type AggregateFunction, type CallSite } from '../definition.js';
import { ONCE } from './percentile-parts.js';
import { tallyState } from './states.js';

/** The parts of an aggregate that finds the most frequent of its first argument's values. */
export function mostFrequent(
  ofEquals: (call: CallSite) => 'min' | 'max',
): Pick<AggregateFunction, 'feed' | 'states' | 'finish' | 'overFrames'> {
  return {
    feed: ([value]) => together([value, ONCE]),
    states: ({ result }) => [tallyState(result)],
    finish: (call) => {
      const [order, sign] = [datumOrder(call.result), ofEquals(call) === 'max' ? 1 : -1];
      return onData(([values, counts]: [Datum[], number[]]) => {
        let best = 0;
        for (let at = 1; at < values.length; at++)
          if ((counts[at] - counts[best] || sign * order(values[at], values[best])) > 0) best = at;
        return values.at(best);
      });
    },
    overFrames: (call) => (pairs, frames) => {
      const [values] = fieldsOf(pairs);
      const [tally, rows] = [new SlidingTally(values), new Int32Array(frames.starts.length)];
      tally.follow(frames, (frame) => (rows[frame] = tally.rowOfMode(ofEquals(call))));
      return takeOrNull(values, rows);
    },
  };
}

/**
 * The most frequent value. Of several it is the least, whether or not `deterministic` asks for that.
 * @example SELECT mode(x) FROM VALUES ('a'), ('b'), ('b'), (NULL) AS t(x)
 */
export const mode = aggregate({
  takes: ['value: orderable', 'deterministic: boolean constant = false'],
  gives: 'first',
  display: ([value], { args }) => (args[1].value ? `mode() WITHIN GROUP (ORDER BY ${value} DESC)` : `mode(${value})`),
  ...mostFrequent(() => 'min'),
});
