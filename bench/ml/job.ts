// One fit or one graph algorithm, in a process of its own.
import { Session } from 'sluice';
import { Graph } from 'sluice/graph';
import { KMeans, type KMeansOptions, LinearRegression, LogisticRegression, type RegressionOptions } from 'sluice/ml';
import { peakBytes } from '../engines/trial.js';

export interface ToolboxTrial {
  readonly kind: 'LinearRegression' | 'LogisticRegression' | 'KMeans' | 'pageRank' | 'components';
  readonly input: string;
  readonly options?: RegressionOptions | KMeansOptions;
  readonly runs: number;
  readonly memory?: string;
  /** For a graph's result. */
  readonly output?: string;
}

export interface ToolboxCost {
  readonly seconds: readonly number[];
  /** The coefficients of the numbers, or the centres. */
  readonly figures: readonly number[];
  readonly peakBytes: number;
  /** After each query. */
  readonly residentBytes: readonly number[];
}

const { kind, input, options, runs, memory, output = '' } = JSON.parse(process.argv[2]) as ToolboxTrial;
const session = Session.builder()
  .master('local[2]')
  .config(memory ? { 'sluice.memory': memory } : {})
  .getOrCreate();

async function run(): Promise<number[]> {
  const rows = await session.read.parquet(input);
  if (kind === 'KMeans') return (await new KMeans(options as KMeansOptions).fit(rows)).centers.flat();
  if (kind === 'pageRank' || kind === 'components') {
    const graph = Graph.fromEdges(rows);
    const found = await (kind === 'pageRank' ? graph.pageRank({ weight: 'weight' }) : graph.connectedComponents());
    await found.write.mode('overwrite').parquet(output);
    return [];
  }
  const { coefficients } = await new (kind === 'LinearRegression' ? LinearRegression : LogisticRegression)(
    options as RegressionOptions,
  ).fit(rows);
  return coefficients.flatMap(({ category, value }) => (category === undefined ? value : []));
}

const cost = { seconds: new Array<number>(), figures: new Array<number>(), residentBytes: new Array<number>() };
session.onProgress(({ done }) => done && cost.residentBytes.push(process.memoryUsage.rss()));
while (cost.seconds.length < runs) {
  const started = performance.now();
  cost.figures = await run();
  cost.seconds.push((performance.now() - started) / 1000);
}
console.log(JSON.stringify({ ...cost, peakBytes: peakBytes() } satisfies ToolboxCost));
