// What the percentiles share. They all rank DOUBLEs, and differ in their state and in how they choose among ranks.
import { fieldsOf } from '../../compute/accumulators/parts.js';
import { type Ranked, rankedTally } from '../../compute/accumulators/ranks.js';
import { SlidingTally } from '../../compute/analytic/sliding-tally.js';
import { applied, constant, type Formula, together } from '../../compute/codegen/formula.js';
import { calling, onData } from '../../compute/codegen/kernels.js';
import { type Datum, vectorOf } from '../../compute/datum.js';
import { exact, type Exact } from '../../compute/exact.js';
import { SluiceError } from '../../errors.js';
import { castsImplicitly, numericParameter } from '../../types/coercion.js';
import { array, type DataType, DOUBLE, isFloating } from '../../types/data-type.js';
import type { AggregateFunction, Argument, CallSite, OverFrames } from '../definition.js';
import { tallyState } from './states.js';
import { finestInterval } from './sums.js';

export const ONCE: Formula = constant(DOUBLE, 1);

/** An exact value as the number that it is held as: days, microseconds, or a decimal's digits. */
export function asDouble(value: Formula): Formula {
  return value.type.kind === 'double' ? value : applied(DOUBLE, calling(Number), [value]);
}

/** The parameter for a fraction, or for an array of them. */
export function fractionsType({ type }: Argument): DataType | undefined {
  return [DOUBLE, array(DOUBLE)].find((wanted) => castsImplicitly(type, wanted));
}

/** Makes the result for a fraction or an array of them, which are checked at once. It is null if nothing was ranked. */
export function atFractions(
  { value }: Argument,
  choose: (ranked: Ranked, fraction: number) => Datum,
): (ranked: Ranked) => Datum {
  const fractions = (Array.isArray(value) ? value : [value]).map((fraction) => {
    if (typeof fraction === 'number' && fraction >= 0 && fraction <= 1) return fraction;
    const shown = typeof fraction === 'number' ? fraction : 'NULL';
    throw new SluiceError('DATATYPE_MISMATCH', `A percentile must be from 0 to 1, but is ${shown}. The median is 0.5.`);
  });
  return (ranked) => {
    if (ranked.count === 0 || fractions.length === 0) return null;
    const chosen = fractions.map((fraction) => choose(ranked, fraction));
    return Array.isArray(value) ? chosen : chosen[0];
  };
}

/** What an exact percentile takes, and gives for one fraction. */
export function exactTypes({ type }: Argument): { input: DataType; output: DataType } | undefined {
  if (type.kind === 'interval') return { input: type, output: finestInterval(type) };
  return numericParameter(type) && { input: DOUBLE, output: DOUBLE };
}

/** A point between two values as a value of their kind. */
export function pointOf(input: DataType, point: number): Exact {
  return isFloating(input) ? point : exact(BigInt(Math.min(Math.trunc(point), 2 ** 63 - 1024)));
}

/** Ranks a frame's values exactly. It is given what a tally is fed, or else bare values, which count once. */
export function rankingFrames(call: CallSite, answer: (ranked: Ranked) => Datum): OverFrames {
  return (fed, frames) => {
    const [values, ...weights] = fed.children ? fieldsOf(fed) : [fed];
    const tally = new SlidingTally(values, weights.at(0));
    const at = (rank: number): number => values.values[tally.rowOfRank(rank)];
    const answers: Datum[] = [];
    tally.follow(frames, () => answers.push(answer({ count: tally.total, at })));
    return vectorOf(call.result, answers);
  };
}

/** The parts of an aggregate that keeps every distinct value. `weighed` picks the value and its weight from the arguments. */
export function rankingAll(
  weighed: (args: readonly Formula[]) => [value: Formula, weight: Formula],
  answerFor: (call: CallSite) => (ranked: Ranked) => Datum,
): Pick<AggregateFunction, 'check' | 'feed' | 'states' | 'finish' | 'overFrames'> {
  return {
    check: answerFor,
    feed: (args) => together(weighed(args).map(asDouble)),
    states: () => [tallyState(DOUBLE)],
    finish: (call) => {
      const answer = answerFor(call);
      return onData(([values, counts]: number[][]) => answer(rankedTally(values, counts)));
    },
    overFrames: (call) => rankingFrames(call, answerFor(call)),
  };
}
