// Bellman and Ford's method, from all sources at once. Each round follows the edges of the vertices that came nearer in
// the round before, so there are as many rounds as a shortest path has edges.
import { inspect } from 'node:util';
import { type DataFrame, functions as F, SluiceError } from 'sluice';
import type { Topology } from './topology.js';
import type { Workspace } from './workspace.js';

export interface ShortestPathOptions {
  /** A column of the edges, for their lengths. Without it each has the length 1. */
  readonly weight?: string;
  /** With false, edges can be followed both ways. */
  readonly directed?: boolean;
}

async function startsOf(ids: DataFrame, sources: readonly unknown[]): Promise<DataFrame> {
  const among = (some: readonly unknown[]): DataFrame => ids.filter(F.col('id').isin(some as string[]));
  if ((await among(sources).count()) < sources.length) {
    for (const source of sources)
      if (await among([source]).isEmpty())
        throw new SluiceError('INVALID_ARGUMENT', `The source ${inspect(source)} is no vertex.`);
  }
  return among(sources).selectExpr(
    'id AS source',
    'id',
    '0D AS distance',
    'nullif(id, id) AS previous',
    'true AS nearer',
  );
}

export async function shortestPaths(
  { ids, edges }: Topology,
  space: Workspace,
  sources: readonly unknown[],
  directed: boolean,
): Promise<DataFrame> {
  const ways = directed ? edges : edges.union(edges.select('dst', 'src', 'weight'));
  let paths = await space.keep(await startsOf(ids, sources));
  while (!(await paths.filter('nearer').isEmpty())) {
    const offers = paths
      .filter('nearer')
      .selectExpr('source', 'id AS src', 'distance')
      .join(ways, 'src')
      .groupBy('source', F.col('dst').alias('id'))
      .agg(F.expr('min(distance + weight)').alias('offered'), F.expr('min_by(src, distance + weight)').alias('via'));
    const compared = paths
      .join(offers, ['source', 'id'], 'full')
      .withColumn('nearer', F.expr('coalesce(offered < distance, distance IS NULL)'));
    paths = await space.keep(
      compared.selectExpr(
        'source',
        'id',
        'least(offered, distance) AS distance',
        'if(nearer, via, previous) AS previous',
        'nearer',
      ),
      paths,
    );
  }
  return paths.drop('nearer');
}
