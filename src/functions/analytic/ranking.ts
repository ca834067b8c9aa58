import { numbersInPieces } from '../../compute/analytic/in-pieces.js';
import { forEachPartition, forEachPeers, type Partitions, type PeerNumber } from '../../compute/analytic/partitions.js';
import { allocate, layoutOf, type Values, vector } from '../../compute/batch.js';
import type { CallSite, Declared } from '../definition.js';
import { analytic, type AnalyticFunction, type OwnFrame, positiveCount } from './definition.js';

/** The parts of a function that gives each row a number, from its place alone. */
function numbering(
  fill: (numbers: Values, partitions: Partitions, call: CallSite) => void,
  unit: OwnFrame['unit'] = 'rows',
): Pick<AnalyticFunction, 'ownFrame' | 'evaluator'> {
  return {
    ownFrame: () => ({ unit }),
    evaluator: (call) => (_, partitions) => {
      const numbers = allocate(layoutOf(call.result), partitions.length);
      fill(numbers, partitions, call);
      return vector(call.result, partitions.length, numbers);
    },
  };
}

function ranking<const Gives extends string>(
  label: string,
  gives: Gives,
  numberOf: PeerNumber,
  unit?: OwnFrame['unit'],
): Declared<AnalyticFunction, [], Gives, 'never'> {
  const fill = (numbers: Values, partitions: Partitions): void =>
    forEachPeers(partitions, (from, to, start, end, ordinal) => {
      const number = numberOf(from, to, start, end, ordinal);
      for (let row = from; row < to; row++) numbers[row] = number;
    });
  return analytic({
    takes: [],
    gives,
    nulls: 'never',
    display: () => `${label}()`,
    ...numbering(fill, unit),
    inPieces: ({ result }) => numbersInPieces(result, numberOf, true),
  });
}

/**
 * The row's place in its partition, from 1. Rows with equal sort keys come in any order.
 * @example SELECT x, row_number() OVER (ORDER BY x DESC) AS n FROM VALUES (10), (30), (20) AS t(x)
 */
export const row_number = analytic({
  takes: [],
  gives: 'int',
  nulls: 'never',
  ...numbering((numbers, partitions) =>
    forEachPartition(partitions, (start, end) => {
      for (let row = start; row < end; row++) numbers[row] = row - start + 1;
    }),
  ),
  inPieces: ({ result }) => numbersInPieces(result, (row) => row + 1, false),
});

/**
 * One more than the number of rows that sort before this one, so ties leave gaps.
 * @example SELECT x, rank() OVER (ORDER BY x) AS n FROM VALUES (10), (10), (20) AS t(x)
 */
export const rank = ranking('RANK', 'int', (from, _, start) => from - start + 1);

/**
 * As `rank`, but ties leave no gaps.
 * @example SELECT x, dense_rank() OVER (ORDER BY x) AS n FROM VALUES (10), (10), (20) AS t(x)
 */
export const dense_rank = ranking('DENSE_RANK', 'int', (_from, _to, _start, _end, ordinal) => ordinal + 1);

/**
 * The share of the partition's other rows that sort before this one.
 * @example SELECT x, percent_rank() OVER (ORDER BY x) AS share FROM VALUES (10), (20), (30) AS t(x)
 */
export const percent_rank = ranking(
  'PERCENT_RANK',
  'double',
  (from, _, start, end) => (from - start) / Math.max(end - start - 1, 1),
);

/**
 * The share of the partition's rows that do not sort after this one.
 * @example SELECT x, cume_dist() OVER (ORDER BY x) AS share FROM VALUES (10), (20), (20), (30) AS t(x)
 */
export const cume_dist = ranking('cume_dist', 'double', (_, to, start, end) => (to - start) / (end - start), 'range');

/**
 * Cuts the partition into `parts` of equal size, and gives the row's, from 1. The first parts get the spare rows.
 * @example SELECT x, ntile(2) OVER (ORDER BY x) AS half FROM VALUES (10), (20), (30) AS t(x)
 */
export const ntile = analytic({
  takes: ['parts: int constant = 1'],
  gives: 'int',
  nulls: 'never',
  check: ({ args }) => positiveCount(args[0], 'The number of parts for ntile'),
  ...numbering((numbers, partitions, call) => {
    const partOf = tiling(call);
    forEachPartition(partitions, (start, end) => {
      for (let row = start; row < end; row++) numbers[row] = partOf(row, row + 1, start, end, 0);
    });
  }),
  inPieces: (call) => numbersInPieces(call.result, tiling(call), false),
});

function tiling({ args }: CallSite): PeerNumber {
  const parts = args[0].value as number;
  return (row, _, start, end) => {
    const size = Math.floor((end - start) / parts);
    const spare = end - start - size * parts;
    const inLarger = spare * (size + 1);
    return (
      1 +
      (row - start < inLarger
        ? Math.floor((row - start) / (size + 1))
        : spare + Math.floor((row - start - inLarger) / size))
    );
  };
}
