// This is only compiled, by test/api/types.test.ts.
import { Session } from 'sluice';
import { Graph } from 'sluice/graph';
import { KMeans, LinearRegression, randomSplit } from 'sluice/ml';
import { fromDataFrame, parallelize, type RDD } from 'sluice/rdd';

const session = Session.builder().getOrCreate();
const trips = session.createDataFrame([], 'src INT NOT NULL, dst INT NOT NULL, total DOUBLE NOT NULL');
const sums = fromDataFrame(trips)
  .map(({ src, total }) => [String(src), total])
  .reduceByKey((a, b) => a + b);
export const joined: [string, [number, boolean]][] = await sums.join(parallelize(session, [['a', true]])).collect();
export const grouped: RDD<[string, number[]]> = sums.groupByKey();
export const kept: RDD<number> = parallelize(session, [1, null]).filter((item) => item !== null);
export const nested: RDD<[[number, string], number]> = kept.map((item) => [[item, 'a'], 1]);
export const [{ zone }]: { zone: string | null }[] = await sums.toDF('zone STRING, total DOUBLE').collect();
// @ts-expect-error these are no pairs
kept.reduceByKey((a) => a);
// @ts-expect-error the keys differ
sums.join(parallelize(session, [[1, 1]]));
// @ts-expect-error there is no such column
fromDataFrame(trips).map((trip) => trip.totl);

export const [{ pagerank }]: { id: number; pagerank: number }[] = await (
  await Graph.fromEdges(trips).pageRank()
).collect();
const [training] = randomSplit(trips, [1, 1]);
// @ts-expect-error the parts keep their columns
training.select('totl');
export const intercept: number = (await new LinearRegression({ label: 'total', features: ['src'] }).fit(training))
  .intercept;
export const cost: number = (await new KMeans({ features: ['total'], k: 2 }).fit(training)).summary.cost;
