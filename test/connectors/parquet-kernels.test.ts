// The WebAssembly kernels that decode pages, each against a plain twin.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitStrings, toMicros } from '../../connectors/parquet/plain-kernels.js';
import { Runs, spread } from '../../connectors/parquet/runs.js';
import { bytesOf } from '../../src/compute/batch.js';
import { validityWhere } from '../../src/compute/bitmap.js';
import { datumAt } from '../../src/compute/datum.js';
import { identityRows } from '../../src/compute/take.js';
import { parseFields } from '../../src/types/ddl.js';
import { batchOf } from './support.js';

const dataOf = (column) => Array.from({ length: column.length }, (_, row) => datumAt(column, row));
const columnOf = (type, data) =>
  batchOf(
    parseFields(`value ${type}`),
    data.map((value) => [value]),
  ).columns[0];

function littleEndian(value, length) {
  return Array.from({ length }, (_, at) => Number(BigInt.asUintN(8, BigInt(value) >> BigInt(8 * at))));
}

function encodeRun({ values, repeats }, width) {
  if (repeats) return [2 * repeats, ...littleEndian(values[0], Math.ceil(width / 8))];
  const packed = values.reduceRight((bits, value) => (bits << BigInt(width)) | BigInt(value), 0n);
  return [values.length / 4 + 1, ...littleEndian(packed, (width * values.length) / 8)];
}

function runsBelow(limit, width) {
  const eight = fc.array(fc.nat(limit - 1), { minLength: 8, maxLength: 8 });
  const values = fc.array(eight, { minLength: 1, maxLength: 6 }).map((groups) => groups.flat());
  const run = fc.record({ values, repeats: fc.option(fc.integer({ min: 1, max: 63 }), { freq: 2 }) });
  return fc.array(run, { minLength: 1 }).map((runs) => ({
    bytes: Uint8Array.from(runs.flatMap((each) => encodeRun(each, width))),
    integers: runs.flatMap(({ values, repeats }) => (repeats ? Array(repeats).fill(values[0]) : values)),
  }));
}

const FEW = { numRuns: 10 };

test.each([...Array(33).keys()])('runs of %i bits are read in pieces of any size', (width) => {
  const limit = Math.min(2 ** width, 2 ** 31 - 1);
  fc.assert(
    fc.property(runsBelow(limit, width), fc.integer({ min: 1, max: 70 }), ({ bytes, integers }, piece) => {
      const [runs, read] = [new Runs(bytes, width), new Int32Array(integers.length)];
      for (let start = 0; start < read.length; start += piece)
        runs.readLevels(read.subarray(start, start + piece), limit);
      expect([...read]).toEqual(integers);
      const readAll = (stored, highest) => () => new Runs(stored, width).readLevels(read, highest);
      expect(readAll(bytes, Math.max(...integers) - 1)).toThrow(/too high/);
      expect(readAll(bytes.subarray(0, -1), limit)).toThrow(/ends early/);
    }),
    FEW,
  );
});

test('runs of one bit become a bitmap', () => {
  fc.assert(
    fc.property(runsBelow(2, 1), ({ bytes, integers }) => {
      const { bits, ones } = new Runs(bytes, 1).readBits(integers.length);
      expect(integers.map((_, row) => (bits[row >> 3] >> (row & 7)) & 1)).toEqual(integers);
      expect(ones).toBe(integers.filter(Boolean).length);
    }),
  );
});

test.each([
  ['boolean', (index) => index % 3 === 0],
  ['string', (index) => 'x'.repeat(index)],
  ...['tinyint', 'smallint', 'int', 'double', 'decimal(20,0)'].map((type) => [type, (index) => 5 - index]),
])('values of %s are looked up, and spread over nulls', (type, valueAt) => {
  const dictionary = columnOf(type, [...identityRows(20)].map(valueAt));
  fc.assert(
    fc.property(runsBelow(20, 5), fc.array(fc.nat(3), { minLength: 1 }), ({ bytes, integers }, gaps) => {
      const values = integers.map(valueAt);
      const rows = values.flatMap((value, at) => [...Array(gaps[at % gaps.length]).fill(null), value]);
      const validity = validityWhere(rows.length, (row) => rows[row] !== null);
      expect(dataOf(new Runs(bytes, 5).readFrom(dictionary, values.length, rows.length, validity))).toEqual(rows);
      if (validity) expect(dataOf(spread(columnOf(type, values), rows.length, validity))).toEqual(rows);
    }),
    FEW,
  );
});

test('strings are parted from their lengths', () => {
  fc.assert(
    fc.property(fc.array(fc.uint8Array({ maxLength: 40, size: 'max' }), { minLength: 1 }), (strings) => {
      const stored = Uint8Array.from(strings.flatMap((bytes) => [...littleEndian(bytes.length, 4), ...bytes]));
      expect(dataOf(splitStrings(stored, strings.length))).toEqual(strings);
      expect(splitStrings(stored.subarray(0, -1), strings.length)).toBeUndefined();
    }),
  );
});

test('timestamps become microseconds, unless that would change them', () => {
  const convert = (conversion, bytes, truncates = false) => {
    const words = toMicros(conversion, Uint8Array.from([...bytes, ...bytes]), 2, truncates);
    return words && Buffer.from(bytesOf(words)).readBigInt64LE(8);
  };
  const fitting = (micros) => (BigInt.asIntN(64, micros) === micros ? micros : undefined);
  fc.assert(
    fc.property(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.nat(63), fc.nat(5e6), (bits, shift, day) => {
      const value = bits >> BigInt(shift);
      const rest = ((value % 1000n) + 1000n) % 1000n;
      const stored = littleEndian(value, 8);
      expect(convert('fromMillis', stored)).toBe(fitting(1000n * value));
      expect(convert('fromNanos', stored, true)).toBe((value - rest) / 1000n);
      expect(convert('fromNanos', stored)).toBe(rest === 0n ? value / 1000n : undefined);
      const nanos = BigInt.asUintN(46, value);
      const int96 = [...littleEndian(nanos, 8), ...littleEndian(day, 4)];
      const micros = BigInt(day - 2_440_588) * 86_400_000_000n + nanos / 1000n;
      expect(convert('fromInt96', int96, true)).toBe(micros);
      expect(convert('fromInt96', int96)).toBe(nanos % 1000n === 0n ? micros : undefined);
    }),
  );
});
