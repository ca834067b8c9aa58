import { Graph } from 'sluice/graph';
import { classificationMetrics, KMeans, LinearRegression, LogisticRegression, randomSplit } from 'sluice/ml';
import { textFile } from 'sluice/rdd';
import { expect, test } from 'vitest';
import { file } from '../../support/files.js';
import { newSession, tuples } from '../../support/sessions.js';
import { INTERPRETED, QUIET, sparkSession } from '../../support/spark.js';

const sessions = [newSession(), sparkSession({ ...INTERPRETED, ...QUIET })];
const rounded = (value) =>
  JSON.parse(
    JSON.stringify(value, (_, part) =>
      typeof part === 'number' || typeof part === 'bigint' ? Number(Number(part).toFixed(7)) + 0 : part,
    ),
  );

const WORK = {
  async 'an RDD of lines'(session) {
    const words = (await textFile(session, file('a.txt', 'a b\r\n\nb é'))).flatMap((line) => line.split(' '));
    return words
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b)
      .sortBy(([word, count]) => [-count, word])
      .collect();
  },

  async 'models and their scores'(session) {
    const all = session
      .range(200)
      .selectExpr('id % 17 AS x', "if(id % 3 = 0, 'a', 'b') AS kind", 'id * 7 % 10 < 2 + id % 17 / 3 AS y');
    const [[rows], inputs] = [
      randomSplit(all, [3, 1], { seed: 2 }),
      { label: 'y', features: ['x'], categorical: ['kind'] },
    ];
    const estimators = [
      new LinearRegression(inputs),
      new LogisticRegression(inputs),
      new KMeans({ features: ['x'], k: 2 }),
    ];
    const models = await Promise.all(estimators.map((estimator) => estimator.fit(rows)));
    return [
      models.map((model) => model.toJSON().model),
      await classificationMetrics(models[1].transform(all), { label: 'y' }),
      await tuples(models[2].transform(all).groupBy('prediction').count().orderBy('prediction')),
    ];
  },

  'the algorithms of a graph'(session) {
    const graph = Graph.fromEdges(
      session.createDataFrame(
        [
          [1, 2, 1],
          [2, 3, 1],
          [1, 3, 5],
          [9, 8, 1],
        ],
        'src INT, dst INT, weight INT',
      ),
    );
    const frames = [
      graph.degrees(),
      graph.pageRank({ weight: 'weight', maxIter: 2 }),
      graph.connectedComponents(),
      graph.triangleCount(),
      graph.shortestPaths([1], { weight: 'weight' }),
    ];
    return Promise.all(frames.map(async (frame) => tuples((await frame).orderBy('id'))));
  },
};

test.each(Object.keys(WORK))('%s: the same on Spark', async (name) => {
  const [local, spark] = await Promise.all(sessions.map(WORK[name]));
  expect(rounded(spark)).toEqual(rounded(local));
});
