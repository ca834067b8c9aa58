import { framesInPieces } from '../../compute/analytic/frames-in-pieces.js';
import { nthInPieces } from '../../compute/analytic/nth-in-pieces.js';
import { nthRows, offsetRows, takeOrElse } from '../../compute/analytic/positions.js';
import type { Vector } from '../../compute/batch.js';
import { takeOrNull } from '../../compute/take.js';
import { castsImplicitly } from '../../types/coercion.js';
import { BOOLEAN, INT } from '../../types/data-type.js';
import type { Argument, CallSite, Declared } from '../definition.js';
import { analytic, type AnalyticFunction, positiveCount } from './definition.js';

/** The values as they are counted: unless nulls are ignored, every row has one. */
function counted(values: Vector, { value: ignoreNulls }: Argument): Vector {
  return ignoreNulls === true ? values : { ...values, validity: null };
}

const SHIFT_TAKES = [
  'value: any',
  'offset: int constant = 1',
  'default: any value = null',
  'ignoreNulls: boolean constant = false',
] as const;

function shifting(direction: 1 | -1): Declared<AnalyticFunction, typeof SHIFT_TAKES, 'first', 'always'> {
  const offsetOf = ({ args }: CallSite): number => direction * Number(args[1].value) + 0;
  return analytic({
    takes: SHIFT_TAKES,
    gives: 'first',
    resolve: ([{ type }, offset, fallback]) =>
      offset.value !== null && castsImplicitly(fallback.type, type)
        ? { parameters: [type, INT, type, BOOLEAN], result: type }
        : undefined,
    display: (args, { name }) => `${name}(${args.slice(0, 3).join(', ')})`,
    ownFrame: (call) => ({ unit: 'rows', offset: offsetOf(call) }),
    evaluator: (call) => (argument, partitions) => {
      const values = argument(0);
      const rows = offsetRows(counted(values, call.args[3]), partitions, offsetOf(call));
      return takeOrElse(values, rows, call.args[2].value === null ? undefined : argument(2));
    },
    inPieces: (call, args) => {
      const [offset, fallbacksOf] = [offsetOf(call), call.args[2].value === null ? undefined : args[2]];
      const [start, end] = offset < 0 ? [-Infinity, -1] : [Math.sign(offset), Infinity];
      return nthInPieces(
        { valuesOf: args[0], nth: offset || 1, ignoresNulls: offset !== 0 && call.args[3].value === true, fallbacksOf },
        framesInPieces({ kind: 'rows', offset: start }, { kind: 'rows', offset: end }),
      );
    },
  });
}

/**
 * The value `offset` rows earlier in the partition, or `default` if there is no such row.
 * @example SELECT x, lag(x) OVER (ORDER BY x) AS previous FROM VALUES (10), (20), (30) AS t(x)
 */
export const lag = shifting(-1);

/**
 * The value `offset` rows later in the partition, or `default` if there is no such row.
 * @example SELECT x, lead(x, 1, 0) OVER (ORDER BY x) AS next FROM VALUES (10), (20), (30) AS t(x)
 */
export const lead = shifting(1);

/**
 * The value in row `n` of the frame, counted from 1, or null if the frame is shorter.
 * @example SELECT x, nth_value(x, 2) OVER (ORDER BY x) AS second FROM VALUES (10), (20), (30) AS t(x)
 */
export const nth_value = analytic({
  takes: ['value: any', 'n: int constant', 'ignoreNulls: boolean constant = false'],
  gives: 'first',
  display: ([value, n], { args }) => `nth_value(${value}, ${n})${args[2].value ? ' ignore nulls' : ''}`,
  check: ({ args }) => positiveCount(args[1], 'The row for nth_value'),
  evaluator:
    ({ args }) =>
    (argument, _, frames) => {
      const values = argument(0);
      return takeOrNull(values, nthRows(counted(values, args[2]), frames(), args[1].value as number));
    },
  inPieces: ({ args }, [valuesOf], frames) =>
    nthInPieces({ valuesOf, nth: args[1].value as number, ignoresNulls: args[2].value === true }, frames),
});
