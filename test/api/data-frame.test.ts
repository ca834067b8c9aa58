import { Table } from 'apache-arrow';
import fc from 'fast-check';
import { firstValueFrom, Observable } from 'rxjs';
import * as sluice from 'sluice';
import { describe, expect, test, vi } from 'vitest';
import { freshPath } from '../support/files.js';
import { failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { rowsOf, schemaOf, TYPES } from '../support/values.js';

const { functions: F, Session } = sluice;
const session = newSession();
const trips = session.createDataFrame([[1, 'a', 2.5], { id: 2, total: 4 }], 'id INT, name STRING, total DOUBLE');

test('the exports are the public contract, and no more', () => {
  expect(Object.keys(sluice).sort()).toEqual([
    'Column',
    'DataFrame',
    'FuzzySelectTransformer',
    'Session',
    'SluiceError',
    'Window',
    'concatDfs',
    'defineJob',
    'functions',
    'processNewFiles',
    'types',
    'writeAtomically',
  ]);
});

test.each([
  ['sluice/rdd', 'fromDataFrame parallelize textFile'],
  ['sluice/graph', 'Graph'],
  [
    'sluice/ml',
    `KMeans KMeansModel LinearRegression LinearRegressionModel LogisticRegression LogisticRegressionModel OneHotEncoder
    OneHotEncoderModel StandardScaler StandardScalerModel classificationMetrics clusteringMetrics loadModel randomSplit regressionMetrics`,
  ],
])('and so are those of %s', async (entry, names) => {
  expect(Object.keys(await import(/* @vite-ignore */ entry)).sort()).toEqual(names.split(/\s+/));
});

describe('columns', () => {
  test("results have Spark's names", () => {
    expect(
      trips.select('ID', F.col('total').plus(1), F.col('id').cast('string'), F.col('name').isNull()).columns,
    ).toEqual(['ID', '(total + 1)', 'id', '(name IS NULL)']);
    expect(trips.groupBy('name').agg(F.sum('total'), F.count('*')).columns).toEqual(['name', 'sum(total)', 'count(1)']);
    expect(trips.withColumn('NAME', F.lit(1)).drop('Id').withColumnRenamed('total', 't').columns).toEqual([
      'NAME',
      't',
    ]);
  });

  test('a column has an identity beside its name', async () => {
    expect(await tuples(trips.select('*', '*').select('id'))).toEqual([[1], [2]]);
    const later = trips.filter(F.col('id').gt(1));
    expect(
      await tuples(trips.join(later, trips.col('id').lt(later.col('id'))).select(trips.col('id'), later.col('id'))),
    ).toEqual([[1, 2]]);
    expect(await trips.select('id', 'id').limit(1).collect()).toEqual([{ id: 1, id_1: 1 }]);
  });

  test('a column that a self-join has lost is not taken from the other side', () => {
    const [a, b] = [trips.filter(F.col('id').gt(1)), trips.select('id', 'name')];
    const joined = a.join(b, a.col('total').gt(b.col('id'))).select(a.col('id'));
    expect(() => joined.select(b.col('id'))).toThrow(/not part of this one/);
  });

  test('a filter or a sort can read a column that was just left out', async () => {
    expect(await tuples(trips.select('id').select('id').orderBy(F.desc('total')))).toEqual([[2], [1]]);
    const known = session.createDataFrame([[1]], 'id INT');
    expect(await tuples(trips.join(known, 'id', 'left').filter(known.col('id').isNull()))).toEqual([[2, null, 4]]);
  });

  test('two thousand frames can be folded into a union', async () => {
    expect(
      await Array(2000)
        .fill(trips)
        .reduce((all, frame) => all.union(frame))
        .count(),
    ).toBe(4000);
  });

  test('names and values are never code', async () => {
    const names = ['__proto__', 'a`b', '${process.exit(1)}', '"); throw 1; //', 'a.b'];
    const backticked = names.map((name) => `\`${name.replaceAll('`', '``')}\``);
    const frame = session.createDataFrame([names], backticked.map((name) => `${name} STRING`).join());
    const path = freshPath();
    await frame
      .filter(F.col(backticked[3]).eq(names[3]))
      .groupBy(...backticked)
      .count()
      .drop('count')
      .write.parquet(path);
    const [row] = await (await session.read.parquet(path)).collect();
    expect(Object.entries(row)).toEqual(names.map((name) => [name, name]));
  });
});

test.each([
  [() => trips.select('totl'), 'UNRESOLVED_COLUMN', /Did you mean "total"/],
  [() => trips.crossJoin(trips).select('id'), 'AMBIGUOUS_REFERENCE', /alias/],
  [() => trips.filter(F.col('id')), 'DATATYPE_MISMATCH', /must be a BOOLEAN/],
  [() => trips.filter(F.sum('id').gt(1)), 'MISPLACED_AGGREGATE', /in a filter/],
  [() => trips.groupBy('id').agg(F.col('name')), 'MISSING_AGGREGATION', /"name"/],
  [() => trips.union(trips.select('id')), 'NUM_COLUMNS_MISMATCH', /has 3 and the second 1/],
  [() => trips.join(trips, 'id', 'lfet'), 'INVALID_ARGUMENT', /no join type/],
  [() => trips.union(Promise.resolve(trips)), 'INVALID_ARGUMENT', /Is an await missing/],
  [() => trips.limit(-1), 'INVALID_ARGUMENT', /whole number/],
  [() => trips.select(F.date_trunc('huor', 'name')), 'INVALID_ARGUMENT', /no unit "huor"/],
  [() => F.col('id') > 1, 'INVALID_ARGUMENT', /a method such as gt/],
  [() => F.col('id').cast('integr'), 'INVALID_SCHEMA', /Did you mean "integer"/],
  [() => session.createDataFrame([[1.5]], 'a INT'), 'INVALID_ARGUMENT', /Row 0 has 1.5 for a/],
  [() => session.conf.set('sluice.batchRow', 1), 'INVALID_CONFIG', /Did you mean "sluice.batchRows"/],
  [() => session.conf.set('spark.sql.session.timeZone', 'Mars/Olympus'), 'INVALID_CONFIG', /time zone/],
])('a mistake throws at the call that made it: %s', (mistake, code, message) => {
  expect(mistake).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});

describe('results', () => {
  test('values of every type survive a shuffle and a sort', async () => {
    const own = newSession({ ...spread(2, 3), 'sluice.batchRows': 5 });
    await fc.assert(
      fc.asyncProperty(rowsOf(TYPES), async (rows) => {
        const frame = own.createDataFrame(
          rows.map((row, id) => [id, ...row]),
          `id INT, ${schemaOf(TYPES)}`,
        );
        expect(
          await tuples(
            frame
              .repartition(4, ...frame.columns.slice(1))
              .orderBy('id')
              .drop('id'),
          ),
        ).toEqual(rows);
      }),
      { numRuns: 15 },
    );
  });

  test('Arrow keeps microseconds and nulls', async () => {
    const frame = session.createDataFrame(
      [
        ['1970-01-01 00:00:00.000001', 'é'],
        [null, null],
      ],
      't TIMESTAMP, s STRING',
    );
    const table = await frame.toArrow();
    expect(table).toBeInstanceOf(Table);
    expect([table.getChild('t').data[0].values[0], table.getChild('t').nullCount, [...table.getChild('s')]]).toEqual([
      1n,
      1,
      ['é', null],
    ]);
  });

  test('leaving a loop, unsubscribing and stopping each end the query', async () => {
    const own = newSession(spread(2, 2));
    let ended = 0;
    own.onProgress(({ done }) => (ended += Number(done)));
    const endless = await own.read.format('synthetic-taxi').option('rows', 1e11).load();
    for await (const row of endless) if (row.total_amount > 0) break;
    expect(ended).toBe(1);
    expect(endless.toObservable()).toBeInstanceOf(Observable);
    expect((await firstValueFrom(endless.toObservable())).numRows).toBeGreaterThan(0);
    await vi.waitUntil(() => ended === 2, 120_000);
    await Promise.all([failure(endless.count(), 'CANCELLED'), own.stop()]);
  });

  test('structs and arrays survive a shuffle, and a struct can be a key', async () => {
    const rows = [
      [{ a: 1, b: 'x' }, [1, null]],
      [null, []],
      [{ a: null, b: null }, null],
      [{ a: 1, b: 'x' }, [3]],
    ];
    const frame = newSession(spread(2, 3)).createDataFrame(rows, 's STRUCT<a: INT, b: STRING>, list ARRAY<INT>');
    expect(inAnyOrder(await tuples(frame.repartition(2, 's')))).toEqual(inAnyOrder(rows));
    expect(await tuples(frame.groupBy('s').count().orderBy('s'))).toEqual([
      [null, 1n],
      [rows[2][0], 1n],
      [rows[0][0], 2n],
    ]);
    expect(await tuples(frame.select('s.*', F.col('s').getField('a').plus(1)).limit(2))).toEqual([
      [1, 'x', 2],
      [null, null, null],
    ]);
    expect(JSON.parse(JSON.stringify((await frame.toArrow()).toArray()))).toEqual(
      rows.map(([s, list]) => ({ s, list })),
    );
  });

  test('show draws as Spark does', async () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
    await session
      .createDataFrame(
        [
          [null, 'a very long name, which is cut'],
          [1e7, 'x\ny'],
          [3, ''],
        ],
        'a DOUBLE, b STRING',
      )
      .show(2);
    expect(log.mock.calls[0][0].split('\n')).toEqual([
      '+-----+--------------------+',
      '|    a|                   b|',
      '+-----+--------------------+',
      '| NULL|a very long name,...|',
      '|1.0E7|                x\\ny|',
      '+-----+--------------------+',
      'only showing top 2 rows',
    ]);
    log.mockRestore();
  });
});

test('getOrCreate shares one session until it is stopped', async () => {
  const first = Session.builder().appName('one').getOrCreate();
  expect(Session.builder().config('spark.executor.memory', '4g').getOrCreate()).toBe(first);
  expect([
    first.conf.get('spark.app.name'),
    first.conf.get('spark.executor.memory'),
    first.conf.get('spark.sql.session.timeZone'),
  ]).toEqual(['one', '4g', 'UTC']);
  await first.stop();
  expect(Session.builder().getOrCreate()).not.toBe(first);
});
