// Each edge is made to point to its end with more neighbours. Then a triangle has just one corner that both of its edges
// leave, and even a hub has few pairs of such edges to try.
import { type DataFrame, functions as F } from 'sluice';
import { simpleEdges, type Topology } from './topology.js';
import type { Workspace } from './workspace.js';

export async function triangleCount({ ids, edges: given }: Topology, space: Workspace): Promise<DataFrame> {
  const edges = await space.keep(simpleEdges(given));
  const degrees = await space.keep(edges.selectExpr('src AS id').union(edges.select('dst')).groupBy('id').count());
  const pointed = await space.keep(
    edges
      .join(degrees.toDF('src', 'ofSrc'), 'src')
      .join(degrees.toDF('dst', 'ofDst'), 'dst')
      .selectExpr('if(ofSrc <= ofDst, src, dst) AS corner', 'if(ofSrc <= ofDst, dst, src) AS src'),
    degrees,
  );
  const triangles = pointed
    .join(pointed.toDF('corner', 'dst'), 'corner')
    .filter('src < dst')
    .join(edges, ['src', 'dst'], 'semi');
  const counts = triangles
    .select(F.explode(F.array('corner', 'src', 'dst')).alias('id'))
    .groupBy('id')
    .count();
  return ids.join(counts, 'id', 'left').selectExpr('id', 'coalesce(count, 0) AS triangles');
}
