import { readFileSync } from 'node:fs';
import { Graph } from 'sluice/graph';
import { expect } from 'vitest';

export const NETWORKX = JSON.parse(readFileSync('test/graph/recorded/networkx.json', 'utf8'));

/** PageRank agrees within this. All else is equal. */
const RANK_TOLERANCE = 1e-9;

export function madeUpGraph(session, { ids, edges }) {
  const type = typeof ids[0] === 'string' ? 'STRING' : 'INT';
  return new Graph(
    session.createDataFrame(
      ids.map((id) => [id]),
      `id ${type}`,
    ),
    session.createDataFrame(edges, `src ${type}, dst ${type}, weight DOUBLE`),
  );
}

export async function expectAsNetworkX(graph, expected) {
  const { ids, sources } = expected;
  const column = async (frame, name) =>
    (await (await frame).orderBy('id').collect()).map((row) =>
      typeof row[name] === 'bigint' ? Number(row[name]) : row[name],
    );
  const degrees = await graph.degrees();
  expect(await column(degrees, 'id')).toEqual(ids);
  for (const name of ['inDegree', 'outDegree']) expect(await column(degrees, name)).toEqual(expected[name]);
  expect(await column(degrees, 'degree')).toEqual(
    ids.map((_, index) => expected.inDegree[index] + expected.outDegree[index]),
  );
  expect(await column(graph.connectedComponents(), 'component')).toEqual(expected.component);
  expect(await column(graph.triangleCount(), 'triangles')).toEqual(expected.triangles);
  for (const [name, options] of Object.entries({
    pagerank: {},
    weightedRank: { weight: 'weight', resetProbability: 0.3 },
  })) {
    const ranks = await column(graph.pageRank({ ...options, tol: RANK_TOLERANCE / 5, maxIter: 200 }), 'pagerank');
    expect(Math.max(...expected[name].map((rank, index) => Math.abs(rank - ranks[index])))).toBeLessThan(
      RANK_TOLERANCE,
    );
  }
  for (const [name, options] of Object.entries({
    hops: {},
    distances: { weight: 'weight' },
    undirected: { weight: 'weight', directed: false },
  })) {
    const paths = await (await graph.shortestPaths(sources, options)).collect();
    expect(
      sources.map((source) =>
        ids.map((id) => paths.find((path) => path.source === source && path.id === id)?.distance ?? null),
      ),
    ).toEqual(expected[name]);
  }
}
