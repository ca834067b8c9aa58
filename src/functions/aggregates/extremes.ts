import { fieldsOf } from '../../compute/accumulators/parts.js';
import { bestPairReducer } from '../../compute/accumulators/picks.js';
import { extremeRows } from '../../compute/analytic/positions.js';
import { together, togetherType } from '../../compute/codegen/formula.js';
import { identity } from '../../compute/codegen/kernels.js';
import { takeOrNull } from '../../compute/take.js';
import { aggregate, type AggregateFunction, type Declared } from '../definition.js';
import { firstField } from './ends.js';
import { extremeState } from './states.js';

function extreme<const Takes extends string>(
  which: 'min' | 'max',
  parameter: Takes,
): Declared<AggregateFunction, [Takes], 'first', 'always'> {
  return aggregate({
    takes: [parameter],
    gives: 'first',
    states: ({ result }) => [extremeState(result, which)],
    finish: () => identity,
  });
}

/**
 * The least value.
 * @example SELECT min(x) FROM VALUES (2), (1), (NULL) AS t(x)
 */
export const min = extreme('min', 'value: orderable');

/**
 * The greatest value. NaN is greater than any other number.
 * @example SELECT max(x) FROM VALUES (2), (1), (NULL) AS t(x)
 */
export const max = extreme('max', 'value: orderable');

function extremeBy(
  which: 'min' | 'max',
): Declared<AggregateFunction, ['value: any', 'key: orderable'], 'first', 'always'> {
  return aggregate({
    takes: ['value: any', 'key: orderable'],
    gives: 'first',
    feed: together,
    states: ({ args }) => {
      const type = togetherType(args);
      return [{ type, reducer: () => bestPairReducer(type, which) }];
    },
    overFrames: () => (pairs, frames) => {
      const [values, keys] = fieldsOf(pairs);
      return takeOrNull(values, extremeRows(keys, frames, which, 'last'));
    },
    finish: () => firstField,
  });
}

/**
 * The value in the row with the least key. If several rows have that key, it is from any of them.
 * @example SELECT min_by(name, age) FROM VALUES ('Ann', 40), ('Bo', 7) AS t(name, age)
 */
export const min_by = extremeBy('min');

/**
 * The value in the row with the greatest key. If several rows have that key, it is from any of them.
 * @example SELECT max_by(name, age) FROM VALUES ('Ann', 40), ('Bo', 7) AS t(name, age)
 */
export const max_by = extremeBy('max');

/**
 * Whether all the values that are not null are true.
 * @example SELECT bool_and(x) FROM VALUES (true), (false), (NULL) AS t(x)
 */
export const bool_and = extreme('min', 'condition: boolean');

/** The same as `bool_and`. */
export const every = bool_and;

/**
 * Whether any value is true.
 * @example SELECT bool_or(x) FROM VALUES (true), (false), (NULL) AS t(x)
 */
export const bool_or = extreme('max', 'condition: boolean');

/** The same as `bool_or`. */
export const some = bool_or;

/** The same as `bool_or`. */
export const any = bool_or;
