import { Graph } from 'sluice/graph';
import { expect, test } from 'vitest';
import { failure, newSession, planOf, spread, tuples } from '../support/sessions.js';
import { expectAsNetworkX, madeUpGraph, NETWORKX } from './answers.js';

const session = newSession();
const edgesOf = (...edges) => session.createDataFrame(edges, 'src INT, dst INT, weight DOUBLE');
const verticesOf = (...ids) =>
  session.createDataFrame(
    ids.map((id) => [id]),
    'id BIGINT',
  );

test.each([
  [0, session],
  [1, newSession(spread(1, 2))],
])('made-up graph %i agrees with NetworkX', (index, own) =>
  expectAsNetworkX(madeUpGraph(own, NETWORKX.madeUp[index]), NETWORKX.madeUp[index]),
);

test('following previous back gives a path of that length', async () => {
  const { edges, sources } = NETWORKX.madeUp[1];
  const paths = await (
    await madeUpGraph(session, NETWORKX.madeUp[1]).shortestPaths([sources[1]], { weight: 'weight' })
  ).collect();
  const lengthTo = (id) => {
    const { previous } = paths.find((path) => path.id === id);
    if (previous === null) return id === sources[1] ? 0 : NaN;
    return (
      lengthTo(previous) +
      Math.min(...edges.filter(([src, dst]) => src === previous && dst === id).map(([, , weight]) => weight))
    );
  };
  expect(paths).toHaveLength(14);
  expect(paths.map(({ id }) => lengthTo(id))).toEqual(paths.map(({ distance }) => distance));
});

test.each(['id', 'id * 7919 % 10007'])(
  'a chain of 10,000 vertices numbered by %s is one component, in few queries',
  async (number) => {
    const own = newSession();
    let queries = 0;
    own.onProgress(({ query }) => (queries = query));
    const chain = own.range(10_000).selectExpr(`${number} AS src`, `${number.replace('id', '(id + 1)')} AS dst`);
    expect(await tuples((await Graph.fromEdges(chain).connectedComponents()).groupBy('component').count())).toEqual([
      [0n, 10_001n],
    ]);
    expect(queries).toBeLessThan(120);
  },
);

test('the result keeps the columns of the vertices, and its plan does not grow with the iterations', async () => {
  const vertices = verticesOf(1, 2).selectExpr('id', "'x' AS name", '7 AS pagerank');
  const graph = new Graph(vertices, edgesOf([1, 2, 1]));
  const [few, many] = [await graph.pageRank({ maxIter: 1 }), await graph.pageRank({ maxIter: 15 })];
  expect(await few.orderBy('id').collect()).toEqual([
    { id: 1n, name: 'x', pagerank: expect.closeTo(0.2875, 12) },
    { id: 2n, name: 'x', pagerank: expect.closeTo(0.7125, 12) },
  ]);
  expect(await planOf(many)).toBe(await planOf(few));
});

test('a graph may be empty', async () => {
  const graph = new Graph(verticesOf(), edgesOf());
  for (const method of ['degrees', 'pageRank', 'connectedComponents', 'triangleCount'])
    expect(await (await graph[method]()).count()).toBe(0);
});

const PAIR = () => new Graph(verticesOf(1, 2), edgesOf([1, 2, -1]));

test.each([
  [() => new Graph(verticesOf(1, 1), edgesOf()).degrees(), 'MALFORMED_RECORD', /More than one vertex has the id 1n/],
  [() => Graph.fromEdges(edgesOf([1, null, 1])).degrees(), 'MALFORMED_RECORD', /null id/],
  [
    () => new Graph(verticesOf(1), edgesOf([1, 3, 1])).connectedComponents(),
    'MALFORMED_RECORD',
    /the end 3n, which is no vertex/,
  ],
  [() => PAIR().shortestPaths([1], { weight: 'weight' }), 'MALFORMED_RECORD', /from 1n to 2n has the weight -1/],
  [() => Graph.fromEdges(edgesOf([1, 2, null])).pageRank({ weight: 'weight' }), 'MALFORMED_RECORD', /the weight null/],
  [() => Graph.fromEdges(edgesOf([1, 2, NaN])).pageRank({ weight: 'weight' }), 'MALFORMED_RECORD', /the weight NaN/],
  [() => PAIR().shortestPaths([1, 9]), 'INVALID_ARGUMENT', /The source 9 is no vertex/],
  [() => PAIR().pageRank({ maxIter: 2, tol: 1e-9 }), 'NOT_CONVERGED', /in iteration 2/],
  [() => PAIR().pageRank({ wieght: 'weight' }), 'INVALID_OPTION', /Did you mean "weight"/],
  [() => new Graph(verticesOf().selectExpr('string(id) AS id'), edgesOf()), 'DATATYPE_MISMATCH', /string, int, int/],
  [() => Graph.fromEdges(edgesOf().selectExpr('src', 'string(dst) AS dst')), 'DATATYPE_MISMATCH', /Cast them to one/],
  [() => new Graph(verticesOf(), edgesOf().drop('dst')), 'UNRESOLVED_COLUMN', /dst/],
])('a wrong graph is explained: %#', (action, code, message) => failure(action, code, message));
