import {
  countOf,
  quantileReducer,
  type Summary,
  SUMMARY_TYPE,
  valueNear,
} from '../../compute/accumulators/quantiles.js';
import { interpolated, nearestRank, type Ranked } from '../../compute/accumulators/ranks.js';
import { applied, type Formula } from '../../compute/codegen/formula.js';
import { calling, onData } from '../../compute/codegen/kernels.js';
import type { Datum } from '../../compute/datum.js';
import { exact, type Exact } from '../../compute/exact.js';
import { SluiceError } from '../../errors.js';
import { numericParameter } from '../../types/coercion.js';
import { array, BIGINT, type DataType, DOUBLE, isDatetime, isFloating } from '../../types/data-type.js';
import { positiveCount } from '../analytic/definition.js';
import { aggregate, type CallSite } from '../definition.js';
import {
  asDouble,
  atFractions,
  exactTypes,
  fractionsType,
  ONCE,
  pointOf,
  rankingAll,
  rankingFrames,
} from './percentile-parts.js';

function checkedFrequency(frequency: Formula): Formula {
  const check = (times: Exact): number => {
    if (times >= 0) return Number(times);
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `The frequency of a percentile's value cannot be negative, but is ${times}.`,
    );
  };
  return applied(DOUBLE, calling(check), [frequency]);
}

/**
 * The exact percentile for a fraction from 0 to 1, or an array of them for an array, between two values if need be.
 * Each value counts `frequency` times. Every distinct value is kept in memory.
 * @example SELECT percentile(x, array(0.25, 0.5)) FROM VALUES (1), (2), (9) AS t(x)
 */
export const percentile = aggregate({
  takes: ['value: any', 'fraction: any constant', 'frequency: integral = 1'],
  gives: 'any',
  resolve: ([value, fraction]) => {
    const [types, fractions] = [exactTypes(value), fractionsType(fraction)];
    if (!types || !fractions) return undefined;
    const result = fractions.kind === 'array' ? array(types.output) : types.output;
    return { parameters: [types.input, fractions, BIGINT], result };
  },
  ...rankingAll(
    ([value, , frequency]) => [value, checkedFrequency(frequency)],
    ({ args }) => atFractions(args[1], (ranked, fraction) => pointOf(args[0].type, interpolated(ranked, fraction))),
  ),
});

/**
 * The middle value, or the point halfway between the two in the middle.
 * @example SELECT median(x) FROM VALUES (1), (2), (5), (9) AS t(x)
 */
export const median = aggregate({
  takes: ['value: any'],
  gives: 'any',
  resolve: ([value]) => {
    const types = exactTypes(value);
    return types && { parameters: [types.input], result: types.output };
  },
  ...rankingAll(
    ([value]) => [value, ONCE],
    ({ args }) =>
      (ranked) =>
        ranked.count === 0 ? null : pointOf(args[0].type, interpolated(ranked, 0.5)),
  ),
});

const accuracyOf = ({ args }: CallSite): number => positiveCount(args[2], 'The accuracy of a percentile');

/** Undoes `asDouble`, which rounds beyond 15 digits, and may have rounded a value out of its type's range. */
function restored(type: DataType, held: number): Exact {
  if (isFloating(type) || Number.isSafeInteger(held)) return held;
  if (type.kind !== 'decimal') return held < 2 ** 63 ? BigInt(held) : 2n ** 63n - 1n;
  const [digits, exponent] = Math.abs(held).toExponential().replace('.', '').split('e+');
  const size =
    Number(exponent) < type.precision ? digits.padEnd(Number(exponent) + 1, '0') : '9'.repeat(type.precision);
  return exact(BigInt(held < 0 ? `-${size}` : size));
}

function approximately(call: CallSite): (ranked: Ranked) => Datum {
  const error = 1 / accuracyOf(call);
  return atFractions(call.args[1], (ranked, fraction) =>
    restored(call.args[0].type, nearestRank(ranked, fraction <= error ? 0 : fraction >= 1 - error ? 1 : fraction)),
  );
}

/**
 * The value whose rank is a fraction from 0 to 1 of the count, give or take `count / accuracy`, or an array of them for
 * an array. Its memory depends on the accuracy, and hardly on the count.
 * @example SELECT percentile_approx(x, 0.5) FROM VALUES (1), (2), (5), (9) AS t(x)
 */
export const percentile_approx = aggregate({
  takes: ['value: any', 'fraction: any constant', 'accuracy: integral constant = 10000'],
  gives: 'any',
  resolve: ([{ type }, fraction]) => {
    const input = isDatetime(type) || type.kind === 'interval' ? type : numericParameter(type);
    const fractions = fractionsType(fraction);
    if (!input || !fractions) return undefined;
    return { parameters: [input, fractions, BIGINT], result: fractions.kind === 'array' ? array(input) : input };
  },
  check: approximately,
  feed: ([value]) => asDouble(value),
  states: (call) => [{ type: SUMMARY_TYPE, reducer: () => quantileReducer(accuracyOf(call)) }],
  finish: (call) => {
    const answer = approximately(call);
    return onData((summary: Summary) => answer({ count: countOf(summary), at: (rank) => valueNear(summary, rank) }));
  },
  overFrames: (call) => rankingFrames(call, approximately(call)),
});

/** The same as `percentile_approx`. */
export const approx_percentile = percentile_approx;
