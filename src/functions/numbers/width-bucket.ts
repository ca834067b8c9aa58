import { clamped } from '../../compute/casts/numbers.js';
import { callingOrNull } from '../../compute/codegen/kernels.js';
import { addExact, type Exact, fitsBits } from '../../compute/exact.js';
import { commonTypeOfAll, numericParameter } from '../../types/coercion.js';
import { BIGINT, DOUBLE } from '../../types/data-type.js';
import { scalar } from '../definition.js';

function bucketOf(value: number, from: number, to: number, count: Exact): Exact | undefined {
  const beyond = addExact(count, 1);
  if (count <= 0 || !fitsBits(beyond, 64)) return undefined;
  if (Number.isNaN(value) || !Number.isFinite(from) || !Number.isFinite(to) || from === to) return undefined;
  if (from < to ? value < from : value > from) return 0;
  if (from < to ? value >= to : value <= to) return beyond;
  return addExact(clamped((Number(count) * (value - from)) / (to - from), 64), 1);
}

/**
 * Which of `count` equal buckets between two bounds a number or an interval falls in, from 1. Before them it is 0, and
 * beyond them `count + 1`.
 * @example width_bucket(5.3, 0, 10, 5)
 */
export const width_bucket = scalar({
  takes: ['value: any', 'from: any', 'to: any', 'count: bigint'],
  gives: 'bigint',
  nulls: 'always',
  resolve: (args, { ansi }) => {
    const types = args.slice(0, 3).map(({ type }) => type);
    const common = types.every((type) => numericParameter(type)) ? DOUBLE : commonTypeOfAll(types, ansi);
    if (common?.kind !== 'double' && common?.kind !== 'interval') return undefined;
    return { parameters: [common, common, common, BIGINT], result: BIGINT };
  },
  kernel: () =>
    callingOrNull((value: Exact, from: Exact, to: Exact, count: Exact) =>
      bucketOf(Number(value), Number(from), Number(to), count),
    ),
});
