import { cellReducer } from '../../compute/accumulators/cells.js';
import { identity } from '../../compute/codegen/kernels.js';
import { aggregate, type AggregateFunction, type Declared } from '../definition.js';

function bitwise(operator: '&' | '|' | '^'): Declared<AggregateFunction, ['value: integral'], 'first', 'always'> {
  return aggregate({
    takes: ['value: integral'],
    gives: 'first',
    states: ({ result }) => [{ type: result, reducer: () => cellReducer(result, operator) }],
    finish: () => identity,
  });
}

/**
 * The bits that are set in every value.
 * @example SELECT bit_and(x) FROM VALUES (6), (3) AS t(x)
 */
export const bit_and = bitwise('&');

/**
 * The bits that are set in any value.
 * @example SELECT bit_or(x) FROM VALUES (6), (3) AS t(x)
 */
export const bit_or = bitwise('|');

/**
 * The bits that are set in an odd number of values.
 * @example SELECT bit_xor(x) FROM VALUES (6), (3) AS t(x)
 */
export const bit_xor = bitwise('^');
