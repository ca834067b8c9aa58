import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileBounds } from '../../src/compute/analytic/partitions.js';
import { bucketSort } from '../../src/compute/bucket-sort.js';
import { input } from '../../src/compute/codegen/formula.js';
import { codedVector } from '../../src/compute/coded.js';
import { slices } from '../../src/compute/concat.js';
import { vectorOf } from '../../src/compute/datum.js';
import { exact } from '../../src/compute/exact.js';
import { cutRanges } from '../../src/compute/key-ranges.js';
import { sampleKeys } from '../../src/compute/key-samples.js';
import { Sorter } from '../../src/compute/sort.js';
import { identityRows, take, takeRows } from '../../src/compute/take.js';
import { parseType } from '../../src/types/ddl.js';

const INT = parseType('int');
const ODD_DOUBLES = [0, -0, NaN, Infinity, -Infinity, 1, -1, 1 + 2 ** -40, -1 - 2 ** -40, -1 - 2 ** -21, -5e-324];
const text = fc.string({ unit: fc.constantFrom('\0', 'a', 'b', 'é', 'a'.repeat(30)), maxLength: 6 });

const DATA = {
  boolean: fc.boolean(),
  tinyint: fc.integer({ min: -128, max: 127 }),
  smallint: fc.integer({ min: -32768, max: 32767 }),
  int: fc.oneof(fc.integer(), fc.nat(99), fc.constantFrom(2 ** 31 - 1, -(2 ** 31))),
  bigint: fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-9n, 9n)).map(exact),
  'decimal(38,0)': fc.oneof(fc.bigInt(-(10n ** 37n), 10n ** 37n), fc.bigInt(-9n, 9n)).map(exact),
  float: fc.oneof(fc.float(), fc.constantFrom(...ODD_DOUBLES)),
  double: fc.oneof(fc.double(), fc.constantFrom(...ODD_DOUBLES)),
  string: text,
  // Nearly all begin alike, so that some have no part in the prefix of a sample.
  'varchar(300)': fc.oneof(
    { weight: 30, arbitrary: text.map((end) => `a/common/prefix/${end}`) },
    fc.constantFrom('', 'a/co', 'a/cp'),
  ),
  'array<int>': fc.array(fc.nat(3), { maxLength: 2 }),
};

const key = fc.constantFrom(...Object.keys(DATA), 'string', 'double').chain((type) =>
  fc.record({
    type: fc.constant(parseType(type)),
    values: fc.array(fc.option(DATA[type], { freq: 20 }), { minLength: 1, maxLength: 80, size: 'max' }),
    few: fc.boolean(),
    coded: fc.boolean(),
    descending: fc.boolean(),
    nullsFirst: fc.boolean(),
  }),
);

function columnOf({ type, values, few, coded }, index, length) {
  const picks = identityRows(length).map(
    (row) => ((row * (7 + 6 * index)) % (83 + 14 * index)) % Math.min(values.length, few ? 3 : 99),
  );
  const dictionary = vectorOf(type, values);
  const column = take(dictionary, picks);
  return coded && type.kind === 'string' ? codedVector(dictionary, picks, column.validity) : column;
}

test('rows that are sorted by buckets come in the order that comparing them gives', () =>
  fc.assert(
    fc.property(
      fc.array(key, { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      fc.constantFrom(Infinity, Infinity, 70),
      fc.constantFrom(8, 100, 1000),
      (keys, distinct, limit, bucketRows) => {
        const rows = Array.from(identityRows(600));
        const columns = [...keys.map((own, index) => columnOf(own, index, rows.length)), vectorOf(INT, rows)];
        const batch = { length: rows.length, columns };
        const sorter = new Sorter({
          types: columns.map(({ type }) => type),
          keys: keys.map((own, index) => ({ ...own, formula: input(own.type, index) })),
          distinct,
        });
        const held = Array.from(slices(batch, 13), (piece) => ({ batch: piece }));
        const found = [...bucketSort(sorter, held, 50, limit, bucketRows)];
        const compare = sorter.order(batch, batch);
        const expected = rows
          .sort(compare)
          .filter((row, at) => !distinct || at === 0 || compare(rows[at - 1], row) !== 0);
        expect(found.flatMap((own) => [...own.columns[keys.length].values])).toEqual(expected.slice(0, limit));
      },
    ),
    { numRuns: 100 },
  ));

test('many numbers, both far apart and crowded, come in the order that comparing them gives', () => {
  const [length, types] = [20_000, ['double', 'bigint', 'int'].map((name) => parseType(name))];
  const spread = (row, prime) => ((row * prime) % 10_007) - 5000;
  const columns = [
    (row) => (row % 3 === 0 ? spread(row, 7919) ** 5 : 1 + (row % 5) * 2 ** -52),
    (row) => (row % 2 === 0 ? spread(row, 104_729) * 2 ** 39 + (row % 7) : row % 50),
    (row) => spread(row, 31) % 3,
  ].map((valueOf, index) => vectorOf(types[index], Array.from(identityRows(length), valueOf)));
  const keys = types.map((type, index) => ({ formula: input(type, index), descending: index === 1, nullsFirst: true }));
  const [sorter, batch] = [new Sorter({ types, keys }), { length, columns }];
  expect(sorter.rowsInOrder(batch)).toEqual(identityRows(length).sort(sorter.order(batch, batch)));
});

test('stretches of sorted rows end where neighbours differ', () =>
  fc.assert(
    fc.property(fc.array(key, { minLength: 1, maxLength: 3 }), fc.nat(300), (keys, length) => {
      const sortKeys = keys.map((own, index) => ({ ...own, formula: input(own.type, index) }));
      const sorter = new Sorter({ types: keys.map(({ type }) => type), keys: sortKeys });
      const unsorted = { length, columns: keys.map((own, index) => columnOf(own, index, length)) };
      const batch = takeRows(unsorted, sorter.rowsInOrder(unsorted));
      const compare = sorter.order(batch, batch);
      const starts = identityRows(length).filter((row) => row === 0 || compare(row - 1, row) !== 0);
      const [first, ...others] = sortKeys.map(({ formula }) => formula);
      expect([...compileBounds(others)(batch, compileBounds([first])(batch))]).toEqual([...starts, length]);
    }),
    { numRuns: 50 },
  ));

test.each([
  ['in order', (row) => [row, 0]],
  ['nearly all equal in the first key', (row) => [Number(row % 50 === 0), (row * 7919) % 100_003]],
])('ranges are about even for rows that are %s', (_, keysOf) => {
  const rows = Array.from({ length: 100_000 }, (_, row) => keysOf(row));
  const columnAt = (index) =>
    vectorOf(
      INT,
      rows.map((row) => row[index]),
    );
  const batch = { length: rows.length, columns: [0, 1].map(columnAt) };
  const keys = [0, 1].map((index) => ({ formula: input(INT, index), descending: false, nullsFirst: true }));
  const sorter = new Sorter({ types: [INT, INT], keys });
  const { starts } = cutRanges(sorter, [sampleKeys(sorter, batch, 0)], 8)(batch);
  expect(Math.max(...starts.subarray(1).map((end, at) => end - starts[at]))).toBeLessThan(rows.length / 4);
});
