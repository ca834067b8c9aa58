// The entry point `sluice/graph`.
export { Graph } from './graph.js';
export type { PageRankOptions } from './page-rank.js';
export type { ShortestPathOptions } from './shortest-paths.js';
