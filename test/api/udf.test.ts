import { makeVector, tableFromArrays, vectorFromArray } from 'apache-arrow';
import fc from 'fast-check';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';
import { bufferCount, concatMap, delay, map, of, take, throwError } from 'rxjs';
import { functions as F } from 'sluice';
import { describe, expect, test } from 'vitest';
import { configure, failure, newSession, planOf, spread, SWEEP, tuples } from '../support/sessions.js';
import { rowsOf, schemaOf, TYPES } from '../support/values.js';
import { halved, thread, tripled } from './udfs/places.js';

const session = newSession();
const parallel = newSession({ ...spread(2, 4), 'sluice.batchRows': 3 });
const module = new URL('udfs/places.ts', import.meta.url);
const column = async (frame) => (await tuples(frame)).flat();
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

describe('a UDF', () => {
  test('gets and gives values of every type as collect does', async () => {
    await fc.assert(
      fc.asyncProperty(rowsOf(TYPES, 8), async (rows) => {
        const frame = session.createDataFrame(rows, schemaOf(TYPES));
        const copies = TYPES.map((type, index) => F.udf((value) => value, type)(`c${index}`).alias(`c${index}`));
        expect(await tuples(frame.select(copies))).toEqual(rows);
      }),
      { numRuns: 10 },
    );
  });

  test.each(['tinyint', 'smallint', 'int', 'float', 'double'])('may mix the ways to give a %s', async (type) => {
    const ways = [(n) => n, BigInt, () => null, () => undefined, async (n) => n, async () => null];
    const mixed = F.udf((n, way) => (n === null ? -1 : ways[way](n)), type);
    const row = fc.tuple(fc.option(fc.integer({ min: -128, max: 127 })), fc.nat(ways.length - 1));
    await fc.assert(
      fc.asyncProperty(fc.array(row, { maxLength: 40 }), async (rows) => {
        const frame = session.createDataFrame(rows, 'n int, way int');
        const expected = rows.map(([n, way]) => (n === null ? -1 : [0, 1, 4].includes(way) ? n : null));
        expect(await column(frame.select(mixed('n', 'way')))).toEqual(expected);
      }),
      { numRuns: 5 },
    );
  });

  test.each([
    ['tinyint', 128],
    ['smallint', -32769],
    ['int', 2 ** 31],
    ['int', 0.5],
    ['int', NaN],
  ])('may not give as %s the number %d', async (type, number) => {
    const frame = session.range(3).select(F.udf((id) => (id === 2n ? number : 1), type)('id'));
    await expect(frame.collect()).rejects.toThrow(`given (2n), gave ${number}, which is no`);
  });

  test('gets and gives nested values', async () => {
    const type = 'struct<tags:array<string>,counts:map<string,int>,wait:interval day to second>';
    const value = { tags: ['é', null], counts: new Map([['a', 1]]), wait: 'PT1H30M' };
    const frame = session.createDataFrame([[value], [null]], `v ${type}`);
    expect(await column(frame.select(F.udf((given) => given, type)('v')))).toEqual([value, null]);
  });

  test('reads its closure and its imports as they are when the action runs, however it is run', async () => {
    const swept = newSession();
    let suffix = 'stale';
    const label = F.udf((id) => `${basename(`/data/${id}`)}-${suffix}`);
    for (const { label: way, config } of SWEEP) {
      const frame = configure(swept, config).range(7).select(label('id'));
      suffix = way;
      expect(await column(frame)).toEqual(upTo(7).map((id) => `${id}-${way}`));
    }
  });

  test('is named after its function, and may be used in any clause', async () => {
    const parity = F.udf(function parity(id) {
      return id % 2n === 0n ? 'even' : 'odd';
    });
    const length = F.udf((text) => text.length, 'int');
    const grouped = parallel
      .range(9)
      .filter(length(parity('id')).gt(0))
      .groupBy(parity('id'))
      .agg(length(F.max(parity('id'))).alias('n'), F.count('*'));
    expect(await grouped.orderBy(length('parity(id)')).collect()).toEqual([
      { 'parity(id)': 'odd', n: 3, 'count(1)': 4n },
      { 'parity(id)': 'even', n: 4, 'count(1)': 5n },
    ]);
    const words = parallel.createDataFrame([['odd'], ['none']], 'word STRING');
    const joined = words.join(parallel.range(3), parity('id').eq(F.col('word')), 'left');
    expect(await tuples(joined.orderBy('word'))).toEqual([
      ['none', null],
      ['odd', 1n],
    ]);
  });

  test('is called once for each row that reaches it, and for no other', async () => {
    const seen = [];
    const upper = F.udf((text) => (seen.push(text), text.toUpperCase()));
    const frame = session.createDataFrame([['a'], [null], ['b']], 'text STRING');
    const known = F.col('text').isNotNull();
    const calls = async (query) => [await column(query), seen.splice(0)];
    expect(await calls(frame.select(F.when(known, upper('text')).otherwise('-')))).toEqual([
      ['A', '-', 'B'],
      ['a', 'b'],
    ]);
    expect(await calls(frame.filter(known.and(upper('text').eq('B'))))).toEqual([['b'], ['a', 'b']]);
    expect(await calls(frame.filter(known.not().or(upper('text').eq('B'))))).toEqual([
      [null, 'b'],
      ['a', 'b'],
    ]);
    const twice = frame
      .filter(known)
      .select(upper('text').alias('u'))
      .filter("u > 'A'")
      .select('u', F.col('u').alias('again'));
    expect(await calls(twice)).toEqual([
      ['B', 'B'],
      ['a', 'b'],
    ]);
    expect(await calls(frame.withColumn('unused', upper('text')).select('text'))).toEqual([['a', null, 'b'], []]);
    expect(await calls(frame.select(upper('text')).limit(1))).toEqual([['A'], ['a']]);
  });

  test('serves SQL once it is registered', async () => {
    const own = newSession();
    const double = own.udf.register('Twice', (value) => 2 * value, 'int');
    own.udf.register(
      'upper',
      F.udf(() => 'mine'),
    );
    expect(await own.sql("SELECT twice(21), upper('a') AS hidden").collect()).toEqual([
      { 'twice(21)': 42, hidden: 'mine' },
    ]);
    expect(await tuples(own.range(1).select(F.expr('twice(2)'), double(3), F.upper(F.lit('a'))))).toEqual([
      [4, 6, 'A'],
    ]);
    await failure(() => own.sql('SELECT twise(1)'), 'UNRESOLVED_ROUTINE', /Did you mean "twice"/);
    await failure(() => session.sql('SELECT twice(1)'), 'UNRESOLVED_ROUTINE');
  });

  test('that fails is named with its input', async () => {
    const cause = new RangeError('too far');
    const frame = session.createDataFrame([[2.5, 'cash']], 'miles DOUBLE, paid STRING');
    const fare = F.udf(
      () => {
        throw cause;
      },
      'double',
      { name: 'fare' },
    );
    const error = await failure(
      frame.select(fare('miles', 'paid')).collect(),
      'CALLBACK_FAILED',
      /UDF fare, given \(2.5, 'cash'\), failed: too far/,
    );
    expect(error.cause).toBe(cause);
    const late = F.udf(() => Promise.reject(cause), 'double', { name: 'late' });
    await failure(frame.select(late('paid')).collect(), 'CALLBACK_FAILED', /UDF late, given \('cash'\)/);
  });

  test.each([
    ['int', 1.5],
    ['int', 2 ** 31],
    ['string', 5],
    ['double', '1'],
    ['date', 'soon'],
    ['array<int>', ['x']],
  ])('declared %s may not give %o, which Spark would make null', (type, value) =>
    failure(
      session
        .range(1)
        .select(F.udf(() => value, type)('id'))
        .collect(),
      'CALLBACK_FAILED',
      /given \(0n\), gave .* which is no/,
    ),
  );

  test('that is async keeps to its limit across partitions, and to the order of the rows', async () => {
    let [pending, most] = [0, 0];
    const slow = F.udf(
      async (id) => {
        most = Math.max(most, ++pending);
        await sleep(Number((id * 7n) % 4n));
        pending--;
        return id;
      },
      'bigint',
      { concurrency: 5 },
    );
    configure(parallel, { 'sluice.batchRows': 10 });
    expect(await column(parallel.range(80).select(slow('id')))).toEqual(upTo(80).map(BigInt));
    configure(parallel, { 'sluice.batchRows': 3 });
    expect(most).toBe(5);
  });

  test('that is async is not called again once one call has failed', async () => {
    let calls = 0;
    const failing = F.udf(async () => Promise.reject(new Error(String(++calls))), 'int', { concurrency: 2 });
    await failure(session.range(1000).select(failing()).collect(), 'CALLBACK_FAILED');
    expect(calls).toBeLessThan(10);
  });
});

describe('where a UDF runs', () => {
  const threads = async (udf) => new Set(await column(parallel.range(40).select(udf())));

  test('is the calling thread, or with a module every worker, as explain says', async () => {
    const [here, anywhere] = [F.udf(thread, 'int'), F.udf(thread, 'int', { module })];
    expect(await threads(here)).toEqual(new Set([threadId]));
    const workers = await threads(anywhere);
    expect([workers.size, workers.has(threadId)]).toEqual([2, false]);
    expect(await planOf(parallel.range(40).select(here()))).toMatch(
      /4 partitions on 2 workers[^]*4 partitions on the calling thread[^]*UDF thread\(\), on the calling thread/,
    );
    expect(await planOf(parallel.range(40).select(anywhere()))).toMatch(
      /^Stage 1: 4 partitions on 2 workers[^]*UDF thread\(\), loaded from .*places.ts/,
    );
  });

  test('changes neither its results nor its errors', async () => {
    const triple = F.udf(tripled, 'bigint', { module });
    for (const own of [session, parallel]) {
      expect(await tuples(own.range(5).select(triple('id'), halved('id')))).toEqual(
        upTo(5).map((id) => [BigInt(3 * id), id / 2]),
      );
      await failure(
        own.range(20).select(triple('id')).collect(),
        'CALLBACK_FAILED',
        /UDF tripled, given \(13n\), failed: unlucky/,
      );
    }
  });

  test('is checked', async () => {
    await failure(
      session
        .range(1)
        .select(F.udf(thread, 'int', { module, name: 'other' })())
        .collect(),
      'INVALID_ARGUMENT',
      /exports no function "other"/,
    );
    await failure(() => F.udf(thread, 'int', { module: 'nowhere.js' }), 'PATH_NOT_FOUND');
    await failure(() => F.udf(thread, 'int', { module: process.argv[1] }), 'INVALID_ARGUMENT', /is the running script/);
    await failure(() => F.udf(thread, 'int', { modul: module }), 'INVALID_OPTION', /Did you mean "module"/);
  });
});

describe('a vectorised UDF', () => {
  const frame = parallel.createDataFrame([[1.5], [null], [3], [4]], 'x DOUBLE');

  test.each([
    ['an array', (x) => [...x].map((value) => value && 2 * value)],
    ['a vector', (x) => vectorFromArray([...x].map((value) => value && 2 * value))],
    ['a promise', async (x) => [...x].map((value) => value && 2 * value)],
  ])('may give %s', async (_, doubled) => {
    expect(await column(frame.select(F.arrow_udf(doubled, 'int')('x')))).toEqual([3, null, 6, 8]);
  });

  test('may write to its input, which no other column sees', async () => {
    const negated = F.arrow_udf((x) => x.toArray().fill(-1), 'double');
    expect(await tuples(frame.filter('x > 2').select(negated('x'), 'x'))).toEqual([
      [-1, 3],
      [-1, 4],
    ]);
  });

  test('must give a fitting value for each row', async () => {
    const run = (func) =>
      session
        .range(2)
        .select(F.arrow_udf(func, 'int', { name: 'f' })('id'))
        .collect();
    await failure(
      run(() => [1]),
      'CALLBACK_FAILED',
      /UDF f, given 2 rows from \(0n\), gave 1 values/,
    );
    await failure(
      run(() => makeVector(Float64Array.of(1, 1.5))),
      'DATATYPE_MISMATCH',
      /a fraction for "f"/,
    );
    await failure(
      run(() => vectorFromArray(['1', '2'])),
      'DATATYPE_MISMATCH',
      /STRING/,
    );
  });
});

describe('mapBatches and pipe', () => {
  const sizeOf = (batches) =>
    tableFromArrays({ rows: [[batches].flat().reduce((sum, batch) => sum + batch.numRows, 0)] });

  test('carry every type through Arrow, also in slices', async () => {
    const types = [
      ...TYPES,
      'array<struct<a:int,b:string>>',
      'map<string,array<int>>',
      'interval year to month',
      'interval day to second',
    ];
    const nested = fc.constantFrom(
      [[{ a: 1, b: null }, null], new Map([['k', [1, null]]]), 'P1Y2M', '-PT0.5S'],
      [[], new Map(), null, null],
      [null, null, 'P1M', 'P2D'],
    );
    await fc.assert(
      fc.asyncProperty(rowsOf(TYPES, 20), fc.infiniteStream(nested), fc.nat(9), async (flat, more, skipped) => {
        const rows = flat.map((row) => [...row, ...more.next().value]);
        const frame = session.createDataFrame(rows, schemaOf(types));
        expect(await tuples(frame.mapBatches((batch) => batch.slice(skipped)))).toEqual(rows.slice(skipped));
        expect(await tuples(session.createDataFrame(await frame.toArrow()))).toEqual(rows);
      }),
      { numRuns: 15 },
    );
  });

  test('mapBatches may wait, drop batches and change the schema', async () => {
    const sizes = parallel
      .range(16)
      .mapBatches(async (batch) => (batch.numRows === 3 ? sizeOf(batch) : undefined), 'rows INT');
    expect(await column(sizes)).toEqual([3, 3, 3, 3]);
  });

  test('pipe sees all partitions in order, and may hold, delay or stop', async () => {
    expect(await column(parallel.range(16).pipe(concatMap((batch) => of(batch).pipe(delay(1)))))).toEqual(
      upTo(16).map(BigInt),
    );
    expect(
      await column(parallel.range(16).pipe((batches) => batches.pipe(bufferCount(6), map(sizeOf)), 'rows INT')),
    ).toEqual([12, 4]);
    expect(await column(parallel.range(1e15).pipe(take(2)))).toEqual(upTo(6).map(BigInt));
  });

  test('pipe reads no further ahead than its output is taken', async () => {
    let batches = 0;
    const counted = newSession({ 'sluice.batchRows': 1 })
      .range(1e9)
      .pipe(map((batch) => (batches++, batch)));
    for await (const { id } of counted)
      if (id === 5n) break;
      else await sleep(2);
    expect(batches).toBeLessThan(10);
  });

  test('say what went wrong', async () => {
    const frame = session.range(2);
    await failure(
      frame.mapBatches(sizeOf).collect(),
      'NUM_COLUMNS_MISMATCH',
      /has the columns rows, but the schema has id/,
    );
    await failure(frame.mapBatches(() => [1]).collect(), 'INVALID_ARGUMENT', /must be a RecordBatch/);
    await failure(frame.mapBatches(() => JSON.parse('{')).collect(), 'CALLBACK_FAILED', /mapBatches/);
    await failure(
      frame.pipe(() => throwError(() => new Error('no'))).collect(),
      'CALLBACK_FAILED',
      /operator of pipe failed: no/,
    );
  });
});
