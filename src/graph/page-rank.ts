// Power iteration. A vertex with no way out gives its rank to all, as NetworkX has it.
import { type DataFrame, functions as F, SluiceError } from 'sluice';
import { checkCount, checkNumber, checkOptions } from '../arguments.js';
import type { Topology } from './topology.js';
import type { Workspace } from './workspace.js';

export interface PageRankOptions {
  /** A column of the edges. A walk takes an edge in proportion to it. */
  readonly weight?: string;
  /** The chance at each step of jumping to any vertex. The default is 0.15. */
  readonly resetProbability?: number;
  /** It stops once the ranks have changed by less than this in all. The default is 1e-6. */
  readonly tol?: number;
  /** The default is 100. Not settling by then is an error, unless this is given and `tol` is not. */
  readonly maxIter?: number;
}

type Rules = Required<Omit<PageRankOptions, 'weight'>> & { readonly mustSettle: boolean };

export function pageRankRules(options: PageRankOptions): Rules {
  const {
    resetProbability = 0.15,
    tol = 1e-6,
    maxIter = 100,
  } = checkOptions('pageRank', options, ['weight', 'resetProbability', 'tol', 'maxIter']);
  return {
    resetProbability: checkNumber('resetProbability', resetProbability, 0, 1),
    tol: checkNumber('tol', tol, 0),
    maxIter: checkCount('maxIter', maxIter, 1),
    mustSettle: options.maxIter === undefined || options.tol !== undefined,
  };
}

export async function pageRank(
  { ids, edges }: Topology,
  space: Workspace,
  { resetProbability, tol, maxIter, mustSettle }: Rules,
): Promise<DataFrame> {
  const count = await ids.count();
  const outgoing = edges.groupBy(F.col('src').alias('id')).agg(F.sum('weight').alias('outgoing'));
  const start = ids.join(outgoing, 'id', 'left').select(
    'id',
    F.nullif('outgoing', F.lit(0)).alias('outgoing'),
    F.lit(1 / Math.max(count, 1))
      .cast('double')
      .alias('pagerank'),
  );
  let ranks = await space.keep(start.withColumn('change', F.lit(1)));
  for (let iteration = 0; ; iteration++) {
    const [{ change, stranded }] = (await ranks
      .selectExpr('sum(change) AS change', 'sum(if(outgoing IS NULL, pagerank, 0)) AS stranded')
      .collect()) as { change: number; stranded: number }[];
    if (count === 0 || (iteration > 0 && change <= tol) || (iteration === maxIter && !mustSettle))
      return ranks.select('id', 'pagerank');
    if (iteration === maxIter)
      throw new SluiceError(
        'NOT_CONVERGED',
        `PageRank still changed by ${change.toPrecision(2)} in iteration ${maxIter}. Raise maxIter, or tol from ${tol}.`,
      );

    const shares = ranks.filter('outgoing IS NOT NULL').selectExpr('id AS src', 'pagerank / outgoing AS share');
    const received = edges
      .join(shares, 'src')
      .groupBy(F.col('dst').alias('id'))
      .agg(F.expr('sum(share * weight)').alias('received'));
    const forAll = (resetProbability + (1 - resetProbability) * stranded) / count;
    const next = F.coalesce('received', F.lit(0))
      .multiply(1 - resetProbability)
      .plus(forAll);
    const moved = ranks
      .join(received, 'id', 'left')
      .select('id', 'outgoing', next.alias('pagerank'), F.abs(next.minus(F.col('pagerank'))).alias('change'));
    ranks = await space.keep(moved, ranks);
  }
}
