import fc from 'fast-check';
import { fromDataFrame, parallelize, textFile } from 'sluice/rdd';
import { expect, test } from 'vitest';
import { decode, encode, encodeKey } from '../../src/rdd/codec.js';
import { file } from '../support/files.js';
import { failure, inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { add, byThread } from './steps.mjs';

const session = newSession();
const split = newSession({ ...spread(2, 3), 'sluice.batchRows': 4 });
const numbers = (length) => Array.from({ length }, (_, index) => index);

test('words are counted', async () => {
  const lines = await textFile(split, file('words.txt', 'to be or\r\nnot to be\n\nbe'), 3);
  const counts = lines
    .flatMap((line) => line.split(' '))
    .filter(Boolean)
    .map((word) => [word, 1])
    .reduceByKey(add);
  expect(await counts.sortBy(([word, count]) => [-count, word]).collect()).toEqual([
    ['be', 3],
    ['to', 2],
    ['not', 1],
    ['or', 1],
  ]);
});

test('each operation gives what arrays would, on any number of partitions', async () => {
  const key = fc.constantFrom(null, undefined, 0, '0', 0n, NaN, 'a', [1, 2], new Date(0), { a: 1 });
  const pairs = fc.array(fc.tuple(key, fc.integer({ min: -9, max: 9 })), { maxLength: 25 });
  const property = fc.asyncProperty(pairs, pairs, fc.integer({ min: 1, max: 5 }), async (left, right, partitions) => {
    const rdd = parallelize(split, left, partitions);
    const groups = [...new Set(left.map(([own]) => own))].map((own) => [
      own,
      left.filter(([other]) => Object.is(own, other)).map(([, value]) => value),
    ]);
    const expectSame = async (made, expected) =>
      expect((await made.collect()).map(encode).sort()).toEqual(expected.map(encode).sort());
    expect(await rdd.map(([, value]) => value + 1).collect()).toEqual(left.map(([, value]) => value + 1));
    expect([await rdd.count(), await rdd.take(3)]).toEqual([left.length, left.slice(0, 3)]);
    expect(await rdd.sortBy(([, value]) => value).collect()).toEqual(left.toSorted((a, b) => a[1] - b[1]));
    await expectSame(
      rdd.reduceByKey(add),
      groups.map(([own, values]) => [own, values.reduce(add)]),
    );
    await expectSame(
      rdd.groupByKey().mapValues((values) => values.sort()),
      groups.map(([own, values]) => [own, values.toSorted()]),
    );
    await expectSame(
      rdd.distinct(),
      groups.flatMap(([own, values]) => [...new Set(values)].map((value) => [own, value])),
    );
    await expectSame(
      rdd.join(parallelize(split, right, 2)),
      left.flatMap(([own, value]) =>
        right.filter(([other]) => Object.is(own, other)).map(([, match]) => [own, [value, match]]),
      ),
    );
  });
  await fc.assert(property, { numRuns: 10 });
});

test('plain data comes back as it was', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    key: fc.constantFrom('$', 'v', 'a', '__proto__', '1'),
    stringUnit: 'binary',
  });
  fc.assert(
    fc.property(anything, (item) => void expect(decode(encode(item))).toEqual(item)),
    { numRuns: 500 },
  );
  const awkward = [-0, '\ud800', '{"$":"date","v":0}', { $: 'date', v: 0 }, Uint8Array.of(0, 255), { a: undefined }];
  expect(decode(encode(awkward))).toStrictEqual(awkward);
  expect(encodeKey([{ a: -0, b: new Set([1, 2]) }])).toBe(encodeKey([{ b: new Set([2, 1]), a: 0 }]));
});

test('sortBy orders numbers with bigints, strings, dates and tuples', async () => {
  const big = 2n ** 70n;
  const sorted = [
    null,
    false,
    true,
    -Infinity,
    -big - 1n,
    -big,
    -1.5,
    0,
    1n,
    2,
    big - 1n,
    2 ** 70,
    big + 1n,
    big + 2n,
    Infinity,
    NaN,
    new Date(-1),
    new Date(0),
    '',
    'a',
    'a\0',
    'ab',
    'é',
    [],
    ['a'],
    ['a', 2],
    ['a', 10],
    ['a\0'],
    ['b'],
  ];
  const rdd = parallelize(split, inAnyOrder(sorted.map((key) => [key])), 3).map(([key]) => key);
  expect(await rdd.sortBy((key) => key).collect()).toEqual(sorted);
  expect(await rdd.sortBy((key) => key, { ascending: false }).take(2)).toEqual([['b'], ['a\0']]);
});

test('it is lazy and partitioned, and a cache computes once', async () => {
  let calls = 0;
  const counted = parallelize(split, numbers(10), 3).map((item) => (calls++, item));
  const sizes = async function* (items) {
    const seen = [];
    for await (const item of items) seen.push(item);
    yield seen;
  };
  const cached = counted.cache();
  expect(calls).toBe(0);
  expect(await counted.mapPartitions(sizes).collect()).toEqual([
    [0, 1, 2],
    [3, 4, 5],
    [6, 7, 8, 9],
  ]);
  expect([
    await cached.reduce(add),
    await cached
      .repartition(4)
      .mapPartitions(() => [1])
      .count(),
    calls,
  ]).toEqual([45, 4, 20]);
});

test('take ends an endless flatMap', async () => {
  const endless = parallelize(session, [0]).flatMap(function* (item) {
    for (;;) yield item++;
  });
  expect(await endless.take(3)).toEqual([0, 1, 2]);
});

test('functions with a module run on the workers, and others where their closure is', async () => {
  const [rdd, module] = [parallelize(split, numbers(9), 3), new URL('steps.mjs', import.meta.url)];
  expect(await rdd.map(byThread, { module }).reduceByKey(add, { module }).collect()).toEqual([['worker', 9]]);
  expect(await rdd.map(byThread).reduceByKey(add).collect()).toEqual([['caller', 9]]);
  await failure(
    rdd.map(byThread, { module, name: 'other' }).count(),
    'INVALID_ARGUMENT',
    /exports no function "other"/,
  );
});

test('more keys than fit in memory are spilled', async () => {
  const small = newSession({ 'sluice.memory': '1m' });
  let spilled = 0;
  small.onProgress(({ bytesSpilled }) => (spilled += bytesSpilled));
  const counts = fromDataFrame(small.range(140_000))
    .map(({ id }) => [Number(id) % 70_000, 1])
    .reduceByKey(add);
  expect(
    await counts
      .map(([, count]) => [count, 1])
      .reduceByKey(add)
      .collect(),
  ).toEqual([[2, 70_000]]);
  expect(spilled).toBeGreaterThan(0);
});

test('it comes from a frame and goes to one', async () => {
  const rows = fromDataFrame(session.createDataFrame([[1n, new Date(0)]], 'id BIGINT, at TIMESTAMP'));
  expect(await rows.collect()).toEqual([{ id: 1n, at: new Date(0) }]);
  expect(await tuples(rows.toDF('at TIMESTAMP'))).toEqual([[new Date(0)]]);
  expect(await tuples(rows.map(({ at }) => at).toDF('at TIMESTAMP'))).toEqual([[new Date(0)]]);
  expect(await tuples(rows.map(({ id }) => [id, 'x']).toDF('id INT, name STRING'))).toEqual([[1, 'x']]);
});

const cycle = [];
cycle.push(cycle);

test.each([
  [
    (rdd) => rdd.map((item) => item.x.y).count(),
    'CALLBACK_FAILED',
    /The function of map, given 1, failed: Cannot read/,
  ],
  [(rdd) => rdd.filter(async () => false).count(), 'INVALID_ARGUMENT', /filter gave a promise/],
  [(rdd) => rdd.flatMap(() => 'text').count(), 'INVALID_ARGUMENT', /flatMap must be an array or another iterable/],
  [
    (rdd) => rdd.mapPartitions((items) => [...items]).count(),
    'CALLBACK_FAILED',
    /mapPartitions failed: items is not iterable/,
  ],
  [(rdd) => rdd.groupByKey().count(), 'INVALID_ARGUMENT', /must be a pair of a key and a value/],
  [(rdd) => rdd.map(() => new URL('a:b')).collect(), 'INVALID_ARGUMENT', /cannot hold a URL/],
  [(rdd) => rdd.map(() => cycle).collect(), 'INVALID_ARGUMENT', /refers to itself/],
  [(rdd) => rdd.sortBy(() => ({})).count(), 'INVALID_ARGUMENT', /A sort key must be/],
  [(rdd) => rdd.filter(() => false).reduce(add), 'INVALID_ARGUMENT', /empty RDD/],
  [
    (rdd) =>
      rdd
        .map(() => ['x'])
        .toDF('n INT')
        .count(),
    'INVALID_ARGUMENT',
    /has 'x' for n/,
  ],
  [(rdd) => rdd.map('f'), 'INVALID_ARGUMENT', /map must be a function/],
  [() => parallelize(session, 5), 'INVALID_ARGUMENT', /The items must be/],
])('misuse is explained: %#', (action, code, message) =>
  failure(() => action(parallelize(session, [1, 2])), code, message),
);
