import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import * as ml from 'sluice/ml';
import { expect, test } from 'vitest';
import { duckdb } from '../support/duckdb.js';
import { file, freshPath } from '../support/files.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { captureStderr } from '../support/stderr.js';
import { Rig } from '../support/streams.js';

const { KMeans, LinearRegression, LogisticRegression, OneHotEncoder, StandardScaler } = ml;
const [session, split] = [newSession(), newSession({ ...spread(2, 3), 'sluice.batchRows': 16 })];
const stderr = captureStderr();
const rowsOf = (count, ...columns) => session.range(count).selectExpr(...columns);
const near = (values, digits = 8) => values.map((value) => expect.closeTo(value, digits));
const valuesOf = ({ intercept, coefficients }) => [intercept, ...coefficients.map(({ value }) => value)];

test.each([session, split])('a linear function is found again, with a category and numbers far from 0', async (own) => {
  const rows = own
    .range(90)
    .selectExpr('1e9 + id % 7 AS `a.b`', 'id % 2 = 0 AS even', "elt(int(id % 5 % 3) + 1, 'x', 'y', 'z') AS kind");
  const data = rows.selectExpr('*', "3 + 2 * (`a.b` - 1e9) - 5 * int(even) + if(kind = 'z', 10, 0) AS y");
  const model = await new LinearRegression({ label: 'y', features: ['a.b', 'even'], categorical: ['kind'] }).fit(data);
  expect(model.coefficients).toEqual(
    [
      ['a.b', 2],
      ['even', -5],
      ['kind', 0, 'x'],
      ['kind', 0, 'y'],
      ['kind', 10, 'z'],
    ].map(([feature, value, category]) => ({ feature, category, value: expect.closeTo(value, 8) })),
  );
  expect(await ml.regressionMetrics(model.transform(data), { label: 'y' })).toMatchObject({
    rows: 90,
    rmse: expect.closeTo(0, 5),
    r2: expect.closeTo(1, 8),
  });
});

test("one feature gives DuckDB's line", async () => {
  const [[intercept, slope]] = await duckdb(
    'SELECT regr_intercept(sqrt(id), id), regr_slope(sqrt(id), id) FROM range(100) t(id)',
  );
  const model = await new LinearRegression({ label: 'y', features: ['id'] }).fit(rowsOf(100, 'id', 'sqrt(id) AS y'));
  expect(valuesOf(model)).toEqual(near([intercept, slope], 11));
});

test('constant and collinear features are left out and named, unless a penalty settles them', async () => {
  const data = rowsOf(
    20,
    'id AS a',
    '0.1 AS same',
    'id / 3 + 1 AS twin',
    'id % 2 AS odd',
    'id % 2 AS parity',
    '1 + 2 * id + id % 2 AS y',
  );
  const options = { label: 'y', features: ['a', 'same', 'twin', 'odd'], categorical: ['parity'] };
  const model = await new LinearRegression(options).fit(data);
  expect(valuesOf(model)).toEqual(near([1, 2, 0, 0, 1, 0, 0]));
  expect(model.coefficients.map(({ dropped }) => dropped)).toEqual([
    undefined,
    'constant',
    'collinear',
    undefined,
    undefined,
    'collinear',
  ]);
  expect(stderr()).toMatch(/"same" is constant.*\n.*"twin", "parity" = 1 are each determined by the features before/);
  const [a, , twin] = (await new LinearRegression({ ...options, regParam: 0.01 }).fit(data)).coefficients;
  expect(twin.value / 3).toBeCloseTo(a.value, 8);
});

const GAPS = () =>
  session.createDataFrame(
    [
      [1, 2, 'a'],
      [2, 4, 'a'],
      [3, 6, 'b'],
      [null, 1, 'a'],
      [NaN, 1, 'a'],
      [4, Infinity, 'a'],
      [5, 1, null],
    ],
    'x DOUBLE, y DOUBLE, kind STRING',
  );

test('missing values are an error or are skipped, and give no prediction', async () => {
  const options = { label: 'y', features: ['x'], categorical: ['kind'] };
  await failure(
    new LinearRegression(options).fit(GAPS()),
    'MALFORMED_RECORD',
    /"y" in 1 row, "x" in 2 rows, "kind" in 1 row/,
  );
  const model = await new LinearRegression({ ...options, handleInvalid: 'skip' }).fit(GAPS());
  expect(model.summary).toEqual({ rows: 3, skipped: 4 });
  const scored = model.transform(GAPS().union(session.sql("SELECT 1, 1, 'unseen'")));
  expect((await tuples(scored.select('prediction'))).flat()).toEqual([
    ...near([2, 4, 6]),
    null,
    null,
    ...near([8]),
    null,
    null,
  ]);
  await failure(ml.regressionMetrics(scored, { label: 'y' }), 'MALFORMED_RECORD', /"prediction" in 4 rows/);
  const clusters = await new KMeans({ features: ['x', 'y'], k: 1, handleInvalid: 'skip' }).fit(GAPS());
  expect((await tuples(clusters.transform(GAPS()).select('prediction'))).flat()).toEqual([
    0,
    0,
    0,
    null,
    null,
    null,
    0,
  ]);
});

/** The label is true in 1 of 4 rows where `x` is 0, and in 3 of 4 where it is 1. */
const ODDS = (own = session) => own.range(80).selectExpr('id % 2 AS x', '(id % 8 < 2) = (id % 2 = 0) AS y');

test.each([session, split])('a logistic regression on one switch gives its log odds', async (own) => {
  const model = await new LogisticRegression({ label: 'y', features: ['x'] }).fit(ODDS(own));
  expect(valuesOf(model)).toEqual(near([-Math.log(3), Math.log(9)]));
  expect([model.summary.converged, stderr()]).toEqual([true, '']);
  const metrics = await ml.classificationMetrics(model.transform(ODDS(own)), { label: 'y' });
  const [logLoss] = near([-0.75 * Math.log(0.75) - 0.25 * Math.log(0.25)]);
  expect(metrics).toEqual({
    rows: 80,
    skipped: 0,
    accuracy: 0.75,
    precision: 0.75,
    recall: 0.75,
    f1: 0.75,
    logLoss,
    areaUnderROC: 0.75,
  });
});

test.each([
  ['a number', { features: ['id'] }, 'id > 24', /"id" can tell some rows' labels for certain/],
  ['a rare category', { categorical: ['rare'] }, 'id % 2 = 0 OR id > 46', /"rare" = "true" can tell/],
])('labels that %s tells for certain have no best fit without a penalty', async (_, inputs, label, message) => {
  const [data, options] = [rowsOf(50, 'id', 'id > 46 AS rare', `${label} AS y`), { label: 'y', ...inputs }];
  expect((await new LogisticRegression(options).fit(data)).summary.converged).toBe(false);
  expect(stderr()).toMatch(message);
  expect(
    (await new LogisticRegression({ ...options, regParam: 0.001, handleNotConverged: 'error' }).fit(data)).summary
      .converged,
  ).toBe(true);
});

test('an outlier does not stop a logistic regression from converging', async () => {
  const data = ODDS().union(session.sql('SELECT 100000, true'));
  const model = await new LogisticRegression({ label: 'y', features: ['x'], handleNotConverged: 'error' }).fit(data);
  expect(valuesOf(model)).toEqual(near([-Math.log(3), Math.log(9)], 6));
});

test('running out of iterations is a warning, or an error', async () => {
  const logistic = (more) => new LogisticRegression({ label: 'y', features: ['x'], maxIter: 2, ...more }).fit(ODDS());
  const kMeans = (more) =>
    new KMeans({ features: ['id'], initialCenters: [[0], [1]], maxIter: 2, ...more }).fit(session.range(99));
  for (const fit of [logistic, kMeans]) {
    expect((await fit()).summary).toMatchObject({ converged: false, iterations: 2 });
    await failure(fit({ handleNotConverged: 'error' }), 'NOT_CONVERGED', /Raise maxIter/);
  }
  expect(stderr()).toMatch(/^Warning: LogisticRegression has not converged.*\nWarning: KMeans has not converged/);
});

test('k-means finds three clumps, and a seed gives the same on any partitions and order', async () => {
  const fit = (rows) =>
    new KMeans({ features: ['x', 'y'], k: 3, seed: 5 }).fit(
      rows.selectExpr('id % 3 * 100 + id % 5 AS x', 'id % 2 AS y'),
    );
  const model = await fit(session.range(300));
  expect(model.centers.toSorted(([a], [b]) => a - b)).toEqual([
    [2, 0.5],
    [102, 0.5],
    [202, 0.5],
  ]);
  expect(model.summary).toMatchObject({ converged: true, sizes: [100, 100, 100], cost: 300 * 2.25 });
  expect((await fit(split.range(299, -1, -1))).centers).toEqual(model.centers);
});

test('a centre with no point stays, and a tie goes to the first', async () => {
  const model = await new KMeans({ features: ['id'], initialCenters: [[1], [1], [50]] }).fit(session.range(3));
  expect([model.centers, model.summary.sizes]).toEqual([
    [[1], [1], [50]],
    [3, 0, 0],
  ]);
  expect(await tuples(model.transform(session.range(1)))).toEqual([[0n, 0]]);
});

test('scaling and one-hot encoding', async () => {
  const data = session.createDataFrame(
    [
      [1, 5, 'b'],
      [3, 5, 'B'],
      [5, 5, 'b'],
      [null, 5, 'c'],
      [null, 5, 'B'],
      [null, 5, null],
    ],
    'x INT, same INT, kind STRING',
  );
  const scaler = await new StandardScaler({ inputCols: ['x', 'same'] }).fit(data);
  const encoder = await new OneHotEncoder({ inputCols: ['kind'] }).fit(data);
  expect(encoder.outputCols).toEqual(['kind_B', 'kind_b_2']);
  expect(await tuples(encoder.transform(scaler.transform(data)).drop('kind'))).toEqual([
    [-1, 0, 0, 1],
    [0, 0, 1, 0],
    [1, 0, 0, 1],
    [null, 0, 0, 0],
    [null, 0, 1, 0],
    [null, 0, null, null],
  ]);
});

test('a split covers each row once, in its proportions, whatever the partitions', async () => {
  const idsOf = (own, seed) =>
    Promise.all(
      ml.randomSplit(own.range(3000), [7, 0, 3], { seed }).map(async (part) => (await tuples(part)).flat().map(Number)),
    );
  const parts = await idsOf(session, 1);
  expect(parts.flat().sort((a, b) => a - b)).toEqual([...Array(3000).keys()]);
  // Four standard deviations.
  expect([Math.abs(parts[0].length - 2100) < 100, parts[1]]).toEqual([true, []]);
  expect(await idsOf(split, 1)).toEqual(parts);
  expect(await idsOf(session, 2)).not.toEqual(parts);
});

const SCHEMA = 'x DOUBLE, kind INT, y INT';
const SAMPLE = [
  [1, 1, 0],
  [2, 1, 1],
  [3, 1, 0],
  [4, 2, 1],
  [5, 2, 0],
  [7, 2, 1],
];
const INPUTS = { label: 'y', features: ['x'], categorical: ['kind'] };
const ESTIMATORS = {
  LinearRegression: INPUTS,
  LogisticRegression: INPUTS,
  KMeans: { features: ['x'], k: 2 },
  StandardScaler: { inputCols: ['x'], outputCols: ['z'] },
  OneHotEncoder: { inputCols: ['kind'] },
};

test.each(Object.keys(ESTIMATORS))(
  'a saved model of %s scores a stream as it scored its frame, and so does one of format 1',
  async (kind) => {
    const [data, path] = [session.createDataFrame(SAMPLE, SCHEMA), freshPath('deep/model.json')];
    const model = await new ml[kind](ESTIMATORS[kind]).fit(data);
    await model.save(path);
    const loaded = await ml[`${kind}Model`].load(path);
    const expected = await tuples(model.transform(data));
    // A category is a number of any type.
    const rig = await new Rig(session, SCHEMA.replace('kind INT', 'kind DOUBLE'), (rows) =>
      loaded.transform(rows),
    ).start();
    expect(await rig.add(...SAMPLE)).toEqual(expected);

    // A recorded model is never rewritten: a new format gets files of its own, which SLUICE_RECORD=1 writes.
    const recorded = `test/ml/recorded/${kind}-1.json`;
    if (process.env.SLUICE_RECORD && !existsSync(recorded)) await model.save(recorded);
    expect(await tuples((await ml.loadModel(recorded)).transform(data))).toEqual(expected.map((row) => near(row)));
  },
);

test('a model file that is damaged, newer or of another kind is refused', async () => {
  const path = freshPath('model.json');
  await (await new StandardScaler({ inputCols: ['id'] }).fit(session.range(3))).save(path);
  const text = readFileSync(path, 'utf8');
  await failure(ml.KMeansModel.load(path), 'INVALID_ARGUMENT', /a model of StandardScaler/);
  await failure(
    ml.loadModel(file('m.json', text.replace('"mean": 1', '"mean": 2'))),
    'CORRUPT_FILE',
    /changed or damaged/,
  );
  await failure(ml.loadModel(file('m.json', text.slice(0, 90))), 'CORRUPT_FILE', /only part of one/);
  await failure(
    ml.loadModel(file('m.json', text.replace('"version": 1', '"version": 2'))),
    'UNSUPPORTED_FEATURE',
    /newer Sluice/,
  );
  await failure(ml.loadModel(freshPath()), 'PATH_NOT_FOUND');
  writeFileSync(path, JSON.stringify(JSON.parse(text)));
  expect((await ml.loadModel(path)).scales).toEqual([{ inputCol: 'id', outputCol: 'id', mean: 1, std: 1 }]);
});

const linear = (data, more) => new LinearRegression({ label: 'y', features: ['x'], ...more }).fit(data);

test.each([
  [() => linear(rowsOf(0, 'id x', 'id y')), 'INVALID_ARGUMENT', /no rows/],
  [() => linear(rowsOf(2, 'string(id) x', 'id y')), 'DATATYPE_MISMATCH', /"x" is of the type string/],
  [() => linear(rowsOf(2, 'id x', 'id y'), { features: ['Y'] }), 'INVALID_ARGUMENT', /"Y" is named twice/],
  [() => linear(rowsOf(2, 'id x', 'id y'), { regParm: 1 }), 'INVALID_OPTION', /Did you mean "regParam"/],
  [
    () => linear(rowsOf(3000, 'id x', 'id y', 'id'), { categorical: ['id'] }),
    'LIMIT_EXCEEDED',
    /more than 2,000 categories/,
  ],
  [
    async () => linear((await session.readStream.rate()).selectExpr('value x', 'value y')),
    'UNSUPPORTED_ON_STREAM',
    /Fit on files/,
  ],
  [
    () => new LogisticRegression({ label: 'y', features: ['x'] }).fit(rowsOf(3, 'id x', 'id y')),
    'INVALID_ARGUMENT',
    /values from 0 to 2/,
  ],
  [
    () => new LogisticRegression({ label: 'y', features: ['x'] }).fit(rowsOf(3, 'id x', '1 y')),
    'INVALID_ARGUMENT',
    /is 1 in every row/,
  ],
  [
    () => new KMeans({ features: ['x'], k: 3 }).fit(rowsOf(99, 'id % 2 x')),
    'INVALID_ARGUMENT',
    /only 2 distinct points/,
  ],
  [() => new KMeans({ features: ['x'], initialCenters: [[1, 2]] }), 'INVALID_ARGUMENT', /a number for each feature/],
  [() => new KMeans({ features: ['x'], k: 1 }).fit(rowsOf(2, 'id * 1e200 x')), 'ARITHMETIC_OVERFLOW', /too large/],
  [() => ml.randomSplit(session.range(1), [1, -1]), 'INVALID_ARGUMENT', /The weights/],
])('misuse is explained: %#', (action, code, message) => failure(action, code, message));

test('among many centres a point goes to the first of the nearest, as in DuckDB', async () => {
  const features = Array.from({ length: 12 }, (_, index) => `f${index}`);
  const columns = features.map((name, index) => `(id * id + ${index} * id) % ${index + 2} % 3 AS ${name}`);
  const initialCenters = Array.from({ length: 10 }, (_, center) =>
    features.map((_, index) => (center >> (index % 3)) % 3),
  );
  const { summary } = await new KMeans({ features, initialCenters, maxIter: 1 }).fit(rowsOf(500, ...columns));
  const distances = initialCenters.map((center) =>
    center.map((value, index) => `(f${index} - ${value}) ** 2`).join(' + '),
  );
  const expected = await duckdb(`SELECT list_position(d, list_min(d)) - 1, count(*)::INT, sum(list_min(d))
    FROM (SELECT [${distances}] AS d FROM (SELECT ${columns} FROM range(500) t(id))) GROUP BY 1 ORDER BY 1`);
  expect(expected.length).toBeGreaterThan(5);
  expect(summary.sizes.flatMap((size, center) => (size > 0 ? [[center, size]] : []))).toEqual(
    expected.map((row) => row.slice(0, 2)),
  );
  expect(summary.cost).toBe(expected.reduce((sum, [, , cost]) => sum + cost, 0));
});

test('a model whose keys were put in another order still loads', async () => {
  const stored = JSON.parse(readFileSync('test/ml/recorded/LinearRegression-1.json', 'utf8'));
  const reversed = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  expect((await ml.loadModel(file('m.json', JSON.stringify(stored, reversed)))).toJSON()).toEqual(stored);
});
