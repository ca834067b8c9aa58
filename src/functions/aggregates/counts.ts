import {
  cardinalityReducer,
  estimateDistinct,
  marksType,
  MAX_PRECISION,
  MIN_PRECISION,
} from '../../compute/accumulators/cardinality.js';
import { applied, type Formula, onlyWhere } from '../../compute/codegen/formula.js';
import { calling, identity, inline } from '../../compute/codegen/kernels.js';
import { SluiceError } from '../../errors.js';
import { BIGINT, BOOLEAN } from '../../types/data-type.js';
import { aggregate, type Argument } from '../definition.js';
import { xxhash64 } from '../strings/index.js';
import { COUNT_STATE } from './states.js';

/** True where all have a value, and elsewhere null. */
export function allPresent(args: readonly Formula[]): Formula {
  return applied(
    BOOLEAN,
    inline(() => 'true'),
    args,
  );
}

/**
 * The number of rows in which no argument is null, or with `*` the number of all rows.
 * @example SELECT count(*), count(x), count(DISTINCT x) FROM VALUES (1), (1), (NULL) AS t(x)
 */
export const count = aggregate({
  takes: ['value: any', '...more: any'],
  gives: 'bigint',
  nulls: 'never',
  feed: (args) => (args.length === 1 ? args[0] : allPresent(args)),
  states: () => [COUNT_STATE],
  finish: () => identity,
});

/**
 * The number of rows in which the condition is true.
 * @example SELECT count_if(x > 1) FROM VALUES (1), (2), (NULL) AS t(x)
 */
export const count_if = aggregate({
  takes: ['condition: boolean'],
  gives: 'bigint',
  nulls: 'never',
  feed: ([condition]) => onlyWhere(condition, allPresent([])),
  states: () => [COUNT_STATE],
  finish: () => identity,
});

/** The number of bits that choose a register, for a relative standard deviation. */
function precisionFor({ value: deviation }: Argument): number {
  const precision = Math.ceil(2 * Math.log2(1.106 / Number(deviation)));
  if (precision >= MIN_PRECISION && precision <= MAX_PRECISION) return precision;
  const problem = `The error of approx_count_distinct must be from 0.0003 to 0.39, but is ${Number(deviation)}.`;
  throw new SluiceError('INVALID_ARGUMENT', `${problem} For no error, use count(DISTINCT ...).`);
}

/**
 * An estimate of the number of distinct values, in a fixed amount of memory, with `rsd` as its relative standard
 * deviation. With the default it is Spark's up to 400 values and from 2,560, and close to it in between.
 * @example SELECT approx_count_distinct(x) FROM VALUES ('a'), ('b'), ('a') AS t(x)
 */
export const approx_count_distinct = aggregate({
  takes: ['value: any', 'rsd: double constant = 0.05'],
  gives: 'bigint',
  nulls: 'never',
  check: ({ args }) => precisionFor(args[1]),
  display: ([value]) => `approx_count_distinct(${value})`,
  feed: ([value], call) => {
    const hash = xxhash64.kernel({ ...call, args: call.args.slice(0, 1) });
    return onlyWhere(allPresent([value]), applied(BIGINT, hash, [value]));
  },
  states: ({ args }) => {
    const precision = precisionFor(args[1]);
    return [{ type: marksType(precision), reducer: () => cardinalityReducer(precision) }];
  },
  finish: ({ args }) => {
    const precision = precisionFor(args[1]);
    return calling(([marks]: number[][]) => estimateDistinct(marks, precision));
  },
});
