// By contraction, so that the rounds grow with the logarithm of a component's size and not with its length. In each,
// every vertex points to its least neighbour if that is less than itself, and each tree of such pointers becomes one
// vertex, its root. The least vertex of a component is always a root.
import { type DataFrame, functions as F } from 'sluice';
import { simpleEdges, type Topology } from './topology.js';
import type { Workspace } from './workspace.js';

/** Replaces each value of a column that has a parent by that parent. */
function followed(rows: DataFrame, column: string, parents: DataFrame): DataFrame {
  return rows
    .join(parents.selectExpr('id AS child', 'parent AS next'), F.col(column).eq(F.col('child')), 'left')
    .withColumn(column, F.coalesce('next', column))
    .drop('child');
}

/** `id` and `parent` for each vertex that is no root. Each step doubles how far a pointer reaches. */
async function rootsOf(edges: DataFrame, space: Workspace): Promise<DataFrame> {
  const least = edges.groupBy(F.greatest('src', 'dst').alias('id')).agg(F.min(F.least('src', 'dst')).alias('parent'));
  for (let parents = await space.keep(least); ;) {
    parents = await space.keep(followed(parents.select('id', 'parent'), 'parent', parents), parents);
    if (await parents.filter('next IS NOT NULL').isEmpty()) return parents;
  }
}

export async function connectedComponents(topology: Topology, space: Workspace): Promise<DataFrame> {
  let components = topology.ids.selectExpr('id', 'id AS component');
  let edges = topology.edges.filter('src <> dst').select('src', 'dst') as DataFrame;
  while (!(await edges.isEmpty())) {
    const roots = await rootsOf(edges, space);
    components = await space.keep(followed(components, 'component', roots).drop('next'), components);
    edges = await space.keep(
      simpleEdges(followed(followed(edges, 'src', roots).drop('next'), 'dst', roots)),
      edges,
      roots,
    );
  }
  return components;
}
