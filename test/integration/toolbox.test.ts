// RDDs, models and graphs on TLC's green trips. `npm run record-ml` records what MLlib and NetworkX make of them.
import { Graph } from 'sluice/graph';
import { loadModel, StandardScaler } from 'sluice/ml';
import { fromDataFrame } from 'sluice/rdd';
import { beforeAll, describe, expect, test } from 'vitest';
import { expectAsNetworkX, NETWORKX } from '../graph/answers.js';
import { expectClose, expectKMeans, expectRegression, greenTrips, MLLIB } from '../ml/answers.js';
import { flags, sluice, startNode } from '../support/cli.js';
import { duckdb } from '../support/duckdb.js';
import { dataPath, freshPath, hasData } from '../support/files.js';
import { newSession } from '../support/sessions.js';
import { captureStderr } from '../support/stderr.js';

captureStderr();

describe.runIf(hasData)('on the real trips', () => {
  const [session, green] = [newSession({ 'spark.master': 'local[2]' }), dataPath('taxi/spark-input/green/*/*')];
  let trips;
  beforeAll(async () => void (trips = await (await greenTrips(session)).localCheckpoint()));

  test('hourly revenue by map and reduceByKey is that of the DataFrame', async () => {
    const [rows, since, hour] = [
      session.table('green').select('lpep_pickup_datetime', 'PULocationID', 'total_amount'),
      new Date('2020-01-01'),
      3_600_000,
    ];
    const revenue = fromDataFrame(rows)
      .filter((trip) => trip.lpep_pickup_datetime >= since)
      .map((trip) => [
        [new Date(Math.floor(trip.lpep_pickup_datetime / hour) * hour), trip.PULocationID],
        [Math.round(100 * trip.total_amount), 1],
      ])
      .reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])
      .map(([key, sums]) => [...key, ...sums])
      .toDF('hour TIMESTAMP, zone INT, cents BIGINT, trips BIGINT')
      .cache();
    const expected =
      session.sql(`SELECT date_trunc('hour', lpep_pickup_datetime), PULocationID, sum(bigint(round(100 * total_amount))), count(*)
      FROM green WHERE lpep_pickup_datetime >= '2020-01-01' GROUP BY 1, 2`);
    expect([await revenue.count(), await revenue.exceptAll(expected).count()]).toEqual([await expected.count(), 0]);
    expect(await revenue.count()).toBeGreaterThan(700_000);
  });

  for (const kind of ['linear', 'logistic'])
    test.each(MLLIB[kind])(`a ${kind} regression is MLlib's: $options`, (expected) =>
      expectRegression(kind, trips, expected),
    );

  test.each(MLLIB.kMeans)("k-means is MLlib's, from the same start: $options.features", (expected) =>
    expectKMeans(trips, expected),
  );

  test("scales are MLlib's", async () => {
    const { scales } = await new StandardScaler({ inputCols: MLLIB.scaler.map(({ inputCol }) => inputCol) }).fit(trips);
    const figures = (all) => all.flatMap(({ mean, std }) => [mean, std]);
    expectClose(figures(scales), figures(MLLIB.scaler), 1e-9);
  });

  test.each(NETWORKX.routes)('the graph of routes with $least trips or more agrees with NetworkX', async (expected) => {
    const routes = session.sql(
      'SELECT PULocationID src, DOLocationID dst, count(*) weight FROM green GROUP BY 1, 2 HAVING weight >= :least',
      { least: expected.least },
    );
    await expectAsNetworkX(
      new Graph(session.range(1, 266).selectExpr('int(id) id'), await routes.localCheckpoint()),
      expected,
    );
  });

  test('taxi-fare saves a model that does well on trips that it has not seen', async () => {
    const model = freshPath('fare.json');
    const { stdout } = await sluice(['run', 'taxi-fare', ...flags({ green, model, summary: '-' })]);
    const { result } = JSON.parse(stdout.trim().split('\n').at(-1));
    const { summary, coefficients } = await loadModel(model);
    expect(summary.rows + result.rows).toBe(MLLIB.linear[0].rows);
    expect(result.r2).toBeCloseTo(MLLIB.linear[0].metrics.r2, 1);
    expect(coefficients[0].value).toBeCloseTo(MLLIB.linear[0].coefficients[0].value, 1);
  });

  test('taxi-zone-rank gives ranks that a step of the walk leaves as they are', async () => {
    const out = freshPath();
    const { stdout } = await sluice([
      'run',
      'taxi-zone-rank',
      ...flags({ green, zones: dataPath('taxi/taxi+_zone_lookup.csv'), out, top: 1 }),
    ]);
    expect(stdout).toContain('East Harlem North');
    const [[total, moved]] = await duckdb(`WITH ranks AS (FROM '${out}/*.parquet'),
      routes AS (SELECT PULocationID src, DOLocationID dst, count(*) / sum(count(*)) OVER (PARTITION BY src) AS share FROM '${green}/*.parquet' WHERE src <> dst GROUP BY 1, 2),
      walked AS (SELECT dst AS zone, sum(share * pagerank) AS received FROM routes JOIN ranks ON src = zone GROUP BY 1),
      rest AS (SELECT (1 - 0.85 * sum(received)) / (SELECT count(*) FROM ranks) AS forAll FROM walked)
      SELECT sum(pagerank), sum(abs(pagerank - forAll - 0.85 * coalesce(received, 0))) FROM ranks LEFT JOIN walked USING (zone), rest`);
    expect([total, moved]).toEqual([expect.closeTo(1, 9), expect.closeTo(0, 5)]);
  });
});

test('no layer is loaded until it is imported', async () => {
  const script = `import { Session as Inspector } from 'node:inspector';
    const [inspector, sources] = [new Inspector(), []];
    inspector.connect();
    inspector.on('Debugger.scriptParsed', ({ params: { scriptId } }) => inspector.post('Debugger.getScriptSource', { scriptId }, (_, { scriptSource }) => sources.push(scriptSource)));
    inspector.post('Debugger.enable');
    for (const entry of ['sluice', 'sluice/graph', 'sluice/ml', 'sluice/rdd']) {
      await import(entry);
      console.log(['graph', 'ml', 'rdd'].filter((layer) => sources.some((text) => text.includes('// src/' + layer + '/'))).join());
    }`;
  expect((await startNode(['--input-type=module', '-e', script]).done).stdout).toBe(
    '\ngraph\ngraph,ml\ngraph,ml,rdd\n',
  );
});
