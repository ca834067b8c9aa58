import { DataFrame, functions as F, SluiceError } from 'sluice';
import { checkOptions, invalidArgument } from '../arguments.js';
import { connectedComponents } from './components.js';
import { pageRank, type PageRankOptions, pageRankRules } from './page-rank.js';
import { shortestPaths, type ShortestPathOptions } from './shortest-paths.js';
import { idType, type Topology, topologyOf } from './topology.js';
import { triangleCount } from './triangles.js';
import { Workspace } from './workspace.js';

type With<Vertex, Added> = Promise<DataFrame<Omit<Vertex, keyof Added> & Added>>;
type IdOf<Vertex> = Vertex extends { id: infer Id } ? NonNullable<Id> : never;

function checkFrame(what: string, frame: unknown): void {
  if (!(frame instanceof DataFrame)) throw invalidArgument(what, 'a DataFrame', frame);
  if (frame.isStreaming)
    throw new SluiceError('UNSUPPORTED_ON_STREAM', `${what} are a stream. Make the graph inside foreachBatch.`);
}

/**
 * A directed graph of two frames: vertices with a column `id`, and edges with `src` and `dst`. Two edges may join the
 * same vertices. Each method runs when it is called, and most give the vertices with a column more.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as a loosely typed frame has
export class Graph<Vertex = any, Edge = any> {
  constructor(
    readonly vertices: DataFrame<Vertex>,
    readonly edges: DataFrame<Edge>,
  ) {
    checkFrame('The vertices', vertices);
    checkFrame('The edges', edges);
    idType(vertices, edges);
  }

  /** A graph whose vertices are the ends of these edges. */
  static fromEdges<Edge>(edges: DataFrame<Edge>): Graph<Edge extends { src: infer Id } ? { id: Id } : never, Edge> {
    checkFrame('The edges', edges);
    const loose: DataFrame = edges;
    return new Graph(loose.select(F.col('src').alias('id')).union(loose.select('dst')).distinct() as DataFrame, edges);
  }

  /** How many edges come in, go out, and both. A loop counts as one of each. */
  degrees(): With<Vertex, { inDegree: bigint; outDegree: bigint; degree: bigint }> {
    return this.#perVertex(({ ids, edges }) => {
      const ends = ids
        .selectExpr('id', '0 AS incoming', '0 AS outgoing')
        .union(edges.selectExpr('dst', '1', '0'))
        .union(edges.selectExpr('src', '0', '1'));
      const sums = ends.groupBy('id').agg(F.sum('incoming').alias('inDegree'), F.sum('outgoing').alias('outDegree'));
      return sums.withColumn('degree', F.expr('inDegree + outDegree'));
    });
  }

  /** The share of its time that a random walk spends at each vertex. The ranks add up to 1. */
  async pageRank(options: PageRankOptions = {}): With<Vertex, { pagerank: number }> {
    const rules = pageRankRules(options);
    return this.#perVertex((topology, space) => pageRank(topology, space, rules), options.weight);
  }

  /** The least id among the vertices that each can reach, whichever way the edges point. */
  connectedComponents(): With<Vertex, { component: IdOf<Vertex> }> {
    return this.#perVertex(connectedComponents);
  }

  /** How many triangles each vertex is in. Directions, loops and repeated edges do not count. */
  triangleCount(): With<Vertex, { triangles: bigint }> {
    return this.#perVertex(triangleCount);
  }

  /** A row for each source and each vertex that it reaches. Following `previous` back gives a shortest path. */
  async shortestPaths(
    sources: readonly IdOf<Vertex>[],
    options: ShortestPathOptions = {},
  ): Promise<DataFrame<{ source: IdOf<Vertex>; id: IdOf<Vertex>; distance: number; previous: IdOf<Vertex> | null }>> {
    const { weight, directed = true } = checkOptions('shortestPaths', options, ['weight', 'directed']);
    if (!Array.isArray(sources) || sources.length === 0)
      throw invalidArgument('The sources', 'an array of one or more ids', sources);
    if (typeof directed !== 'boolean') throw invalidArgument('The option directed', 'true or false', directed);
    return Workspace.use(async (space) =>
      shortestPaths(await topologyOf(space, this.vertices, this.edges, weight), space, sources, directed),
    );
  }

  /** The algorithm gives a row for each id. */
  #perVertex(
    algorithm: (topology: Topology, space: Workspace) => DataFrame | Promise<DataFrame>,
    weight?: string,
  ): Promise<DataFrame> {
    const vertices: DataFrame = this.vertices;
    return Workspace.use(async (space) => {
      const found = await algorithm(await topologyOf(space, vertices, this.edges, weight), space);
      return vertices.drop(...found.columns.filter((name) => name !== 'id')).join(found, 'id');
    });
  }
}
