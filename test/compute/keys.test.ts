// The paths that only long batches, coded strings and large tables take, against a Map.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codedVector, codingOf } from '../../src/compute/coded.js';
import { slices } from '../../src/compute/concat.js';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { JoinIndex } from '../../src/compute/keys/join-index.js';
import { KeyShape, KeyTable } from '../../src/compute/keys/key-table.js';
import { bucketRows, compilePartitioner } from '../../src/compute/keys/partition.js';
import { RepeatFinder } from '../../src/compute/keys/repeats.js';
import { shareDictionaries } from '../../src/compute/keys/share-dictionaries.js';
import { parseType } from '../../src/types/ddl.js';

/** The value that stands for a whole number, in each kind of column. */
const KINDS = {
  boolean: ['boolean', (n) => n % 2 === 0],
  smallint: ['smallint', (n) => (n % 30_000) - 3],
  int: ['int', (n) => n - 2],
  sparse: ['int', (n) => Math.imul(n, 0x1234567)],
  bigint: ['bigint', (n) => n + 2 ** 32 - 3],
  hours: ['bigint', (n) => 1.6e15 + n * 3.6e9],
  double: ['double', (n) => [0, -0, NaN][n] ?? n / 8],
  string: ['string', (n) => 'é'.repeat(n % 5) + (n || '')],
  coded: ['string', (n) => 'é'.repeat(n % 5) + (n || '')],
};

const exact = (whole) => (Number.isSafeInteger(Number(whole)) ? Number(whole) : whole);

function randomOf(seed) {
  let state = seed | 1;
  return (below) => ((state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0) >>> 8) % below;
}

function batchOf(columns, length, random) {
  const vectors = columns.map(({ kind, spread, hasNulls }) => {
    const [type, valueOf] = [parseType(KINDS[kind][0]), KINDS[kind][1]];
    const picks = Int32Array.from({ length }, () => random(spread));
    const plain = vectorOf(
      type,
      Array.from(picks, (pick) => (hasNulls && random(9) === 0 ? null : valueOf(pick))),
    );
    if (kind !== 'coded' || spread > length) return plain;
    // Each value is in the dictionary twice.
    const entries = Array.from({ length: 2 * spread }, (_, entry) => valueOf(entry >> 1));
    const codes = picks.map((pick) => 2 * pick + random(2));
    return codedVector(vectorOf(type, entries), codes, plain.validity);
  });
  return { length, columns: vectors };
}

const keysOf = ({ length, columns }) =>
  Array.from({ length }, (_, row) => columns.map((column) => `${datumAt(column, row)}`).join('|'));
const typesOf = (columns) => columns.map(({ kind }) => parseType(KINDS[kind][0]));

const shapes = fc.array(
  fc.record({
    kind: fc.constantFrom(...Object.keys(KINDS)),
    spread: fc.constantFrom(1, 3, 20, 5000),
    hasNulls: fc.boolean(),
  }),
  { minLength: 1, maxLength: 3 },
);

function expectNumbering(columns, lengths, random) {
  const [table, ids] = [new KeyTable(new KeyShape(typesOf(columns))), new Map()];
  const [partition, partitions] = [compilePartitioner(typesOf(columns), 5), new Map()];
  for (const length of lengths) {
    const batch = batchOf(columns, length, random);
    const keys = keysOf(batch);
    expect(table.find(batch).join()).toBe(keys.map((key) => ids.get(key) ?? -1).join());
    for (const key of keys) if (!ids.has(key)) ids.set(key, ids.size);
    expect(table.insert(batch).join()).toBe(keys.map((key) => ids.get(key)).join());
    const targets = partition(batch);
    keys.forEach((key, row) => partitions.has(key) || partitions.set(key, targets[row]));
    expect(targets.join()).toBe(keys.map((key) => partitions.get(key)).join());
  }
  const held = { length: ids.size, columns: table.keys(Int32Array.from(ids.values())) };
  expect(keysOf(held).join()).toBe([...ids.keys()].join());
}

test('long batches are numbered as a Map numbers them', () => {
  fc.assert(
    fc.property(shapes, fc.integer(), (columns, seed) => expectNumbering(columns, [700, 1500], randomOf(seed))),
    { numRuns: 80 },
  );
});

test.each(['hours', 'string'])('a table of %s that outgrows the cache numbers keys as a Map does', (kind) => {
  expectNumbering([{ kind, spread: 200_000, hasNulls: true }], [40_000, 40_000], randomOf(7));
});

test('repeats are found where few keys fill a batch, and only between equal keys', () => {
  const columns = ['hours', 'int', 'coded'].map((kind) => ({ kind, spread: 3, hasNulls: kind === 'int' }));
  const batch = batchOf(columns, 4000, randomOf(11));
  const [keys, { firsts, positions }] = [keysOf(batch), new RepeatFinder().find(batch)];
  expect(firsts.length).toBeLessThan(200);
  expect(Array.from(positions, (position) => keys[firsts[position]])).toEqual(keys);
});

test('a join index gives the pairs that nested loops give, whether or not keys repeat', () => {
  fc.assert(
    fc.property(shapes, fc.constantFrom(1, 12, 200), fc.integer(), (columns, length, seed) => {
      const random = randomOf(seed);
      const [build, probe] = [[0, 1].map(() => batchOf(columns, length, random)), batchOf(columns, 40, random)];
      const index = new JoinIndex(new KeyShape(typesOf(columns)), build, 2 * length);
      const found = [...index.pairs(index.lookUp(probe), 64)].flatMap((pairs) =>
        Array.from(pairs.probe, (row, at) => `${row} ${pairs.build[at]}`),
      );
      const held = build.flatMap(keysOf);
      const expected = keysOf(probe).flatMap((key, row) =>
        held.flatMap((other, at) => (key === other && !key.includes('null') ? `${row} ${at}` : [])),
      );
      expect(found.join()).toBe(expected.join());
    }),
    { numRuns: 60 },
  );
});

test('a key has one hash and one partition, whether its batch is long or short', () => {
  fc.assert(
    fc.property(shapes, fc.constantFrom(2, 7), fc.integer(), (columns, count, seed) => {
      const [batch, partition] = [batchOf(columns, 601, randomOf(seed)), compilePartitioner(typesOf(columns), count)];
      const [short, table] = [[...slices(batch, 100)], new KeyTable(new KeyShape(typesOf(columns)))];
      const targets = partition(batch);
      expect(targets.join()).toBe(short.map(partition).join());
      const inOrder = [...targets.keys()].sort((a, b) => targets[a] - targets[b]);
      expect(bucketRows(targets, count).rows.join()).toBe(inOrder.join());
      expect(table.insert(batch).join()).toBe(short.map((piece) => table.find(piece).join()).join());
    }),
    { numRuns: 60 },
  );
});

test.each([
  ['int', -20_000, 'unique'],
  ['int', 2 ** 31 - 60_000, 'repeats'],
  ['int', -(2 ** 31), 'one null'],
  ['bigint', -30_000, 'nulls'],
  ['int', 0, 'an outlier'],
  ['bigint', -30_000, 'an outlier and nulls'],
  ['bigint', 2 ** 32 - 30_000, 'unique'],
  ['bigint', 2 ** 53 - 30_000, 'repeats'],
])('a large join index of %s from %d (%s) gives the pairs that a Map gives', (name, least, kind) => {
  const [type, random, length] = [parseType(name), randomOf(5), 20_000];
  const valueOf = (distance) => (name === 'int' ? (least + distance) | 0 : exact(BigInt(least) + BigInt(distance)));
  const isNull = (row) => (kind.endsWith('nulls') ? row % 1000 === 0 : kind === 'one null' && row === 9);
  const held = Array.from({ length }, (_, row) =>
    isNull(row) ? null : valueOf(kind === 'repeats' ? random(60_000) : ((row * 7919) % length) * 3),
  );
  if (kind.includes('outlier')) held[77] = valueOf(2 ** 30);
  const asked = [null, ...[-1, 0, 59_997, 60_000, 2 ** 32].map(valueOf)];
  while (asked.length < 3000) asked.push(valueOf(random(70_000) - 5000));
  const [build, probe] = [held, asked].map((values) => ({ length: values.length, columns: [vectorOf(type, values)] }));

  const rowsOf = new Map();
  held.forEach((key, row) => rowsOf.set(key, [...(rowsOf.get(key) ?? []), row]));
  const index = new JoinIndex(new KeyShape([type]), slices(build, 7000), length);
  for (const nullSafe of [false, true]) {
    const found = [...index.pairs(index.lookUp(probe, [nullSafe]), 999)].flatMap((pairs) =>
      Array.from(pairs.probe, (row, at) => `${row} ${pairs.build[at]}`),
    );
    const matches = (key) => (key === null && !nullSafe ? [] : (rowsOf.get(key) ?? []));
    expect(found.join()).toBe(asked.flatMap((key, row) => matches(key).map((at) => `${row} ${at}`)).join());
  }
});

test('batches with dictionaries of their own get one, and keep their values', () => {
  const random = randomOf(3);
  const batches = [4, 9, 2].map((spread) => batchOf([{ kind: 'coded', spread, hasNulls: true }], 300, random));
  const before = batches.map(keysOf);
  shareDictionaries(batches);
  expect(new Set(batches.map(({ columns }) => codingOf(columns[0]).dictionary)).size).toBe(1);
  expect(batches.map(keysOf)).toEqual(before);
});
