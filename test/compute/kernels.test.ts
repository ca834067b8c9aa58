// Each dense loop against a slow, obvious twin.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodeText } from '../../src/compute/bytes.js';
import { input } from '../../src/compute/codegen/formula.js';
import { concat, slice } from '../../src/compute/concat.js';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { addExact, divideHalfUp, exact, multiplyExact, readWords, writeWords } from '../../src/compute/exact.js';
import { KeyShape, KeyTable } from '../../src/compute/keys/key-table.js';
import { compilePartitioner } from '../../src/compute/keys/partition.js';
import { Sorter } from '../../src/compute/sort.js';
import { takeOrNull } from '../../src/compute/take.js';
import { formatDatum } from '../../src/compute/text/format.js';
import { parseDouble, parseInteger } from '../../src/compute/text/parse-number.js';
import { parseTimestamp } from '../../src/compute/text/parse-time.js';
import { civilFromDays, daysFromCivil } from '../../src/compute/time/calendar.js';
import { findZone, UTC } from '../../src/compute/time/zone.js';
import { parseType } from '../../src/types/ddl.js';

function check(...args) {
  const assertions = args.pop();
  fc.assert(
    fc.property(...args, (...values) => void assertions(...values)),
    { numRuns: 300 },
  );
}
const whole = (parse, text, ...rest) => parse(encodeText(`,${text},`), 1, encodeText(text).length + 1, ...rest);
const integers = (bits) =>
  fc.oneof(
    fc.bigInt(-5n, 5n),
    fc.bigInt(-(2n ** 54n), 2n ** 54n),
    fc.bigInt(-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n),
  );

const DATA = {
  boolean: fc.boolean(),
  smallint: fc.integer({ min: -3, max: 3 }),
  int: fc.oneof(fc.integer(), fc.nat(3)),
  bigint: integers(64n).map(exact),
  'decimal(38,0)': integers(120n).map(exact),
  double: fc.oneof(fc.double(), fc.constantFrom(0, -0, NaN, 1)),
  string: fc.string({ unit: fc.constantFrom('a', 'é', '😀', '\uffff'), maxLength: 3 }),
};
const dataOf = (vector) => Array.from({ length: vector.length }, (_, row) => datumAt(vector, row));

/** Two columns of any types, as rows and as a batch. */
const tables = fc.tuple(...[0, 1].map(() => fc.constantFrom(...Object.keys(DATA)))).chain((names) =>
  fc.array(fc.tuple(...names.map((name) => fc.option(DATA[name]))), { maxLength: 60, size: 'max' }).map((rows) => {
    const types = names.map(parseType);
    const columns = types.map((type, index) =>
      vectorOf(
        type,
        rows.map((row) => row[index]),
      ),
    );
    return { types, rows, batch: { length: rows.length, columns } };
  }),
);

describe('exact integers', () => {
  test('add, multiply and divide as BigInt does', () => {
    check(integers(100n), integers(100n), (a, b) => {
      expect(addExact(exact(a), exact(b))).toBe(exact(a + b));
      expect(multiplyExact(exact(a), exact(b))).toBe(exact(a * b));
      const size = (value) => (value < 0n ? -value : value);
      if (b !== 0n)
        expect(divideHalfUp(exact(a), exact(b))).toBe(
          exact(((2n * size(a) + size(b)) / (2n * size(b))) * (a * b < 0n ? -1n : 1n)),
        );
    });
  });

  test('are stored as a BigInt64Array stores them', () => {
    check(integers(64n), (value) => {
      const words = new Int32Array(2);
      writeWords(words, 0, 2, exact(value));
      expect([new BigInt64Array(words.buffer)[0], readWords(words, 0, 2)]).toEqual([value, exact(value)]);
    });
  });
});

describe('text', () => {
  test('numbers parse as Number and BigInt parse them', () => {
    check(fc.stringMatching(/^-?\d{0,18}\.\d{1,8}$/), (text) => expect(whole(parseDouble, text)).toBe(Number(text)));
    check(integers(64n), (value) => expect(whole(parseInteger, String(value))).toBe(exact(value)));
  });

  test('a double that is written reads back the same', () => {
    check(
      fc.oneof(
        fc.double(),
        fc.integer().map((cents) => cents / 100),
      ),
      (value) => {
        expect(Number(formatDatum(value, parseType('double'), UTC))).toBe(value);
      },
    );
  });

  test('a plain timestamp with any one byte changed parses as it does with a space in front', () => {
    for (let at = 0; at < 19; at++) {
      for (let byte = 0; byte < 256; byte++) {
        const bytes = encodeText(' 2020-02-29 19:59:09').fill(byte, at + 1, at + 2);
        expect(parseTimestamp(bytes, 1, 20, UTC)).toBe(parseTimestamp(bytes, 0, 20, UTC));
      }
    }
  });

  test('timestamps parse as Date parses them', () => {
    check(fc.integer({ min: -62e9, max: 253e9 }), (seconds) => {
      const text = new Date(seconds * 1000).toISOString().slice(0, 19);
      expect(whole(parseTimestamp, text, UTC)).toBe(exact(BigInt(seconds) * 1_000_000n));
    });
  });
});

describe('time', () => {
  test('the calendar is that of Date', () => {
    check(fc.integer({ min: -1e7, max: 1e7 }), (days) => {
      const date = new Date(days * 86_400_000);
      const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
      expect([civilFromDays(days), daysFromCivil(year, month, day)]).toEqual([{ year, month, day }, days]);
    });
  });

  test.each(['America/New_York', 'Australia/Lord_Howe', 'Africa/Casablanca'])(
    'offsets in %s are those of Intl',
    (timeZone) => {
      const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
      check(fc.oneof(fc.integer({ min: 1.58e9, max: 1.61e9 }), fc.integer()), (instant) => {
        expect(findZone(timeZone).offsetAt(instant)).toBe(
          Date.parse(`${format.format(instant * 1000)}Z`) / 1000 - instant,
        );
      });
    },
  );
});

describe('vectors', () => {
  test('slice, concat and take as arrays do', () => {
    check(tables, fc.nat(), fc.array(fc.nat()), ({ types, rows, batch }, at, picks) => {
      const [column, values, cut] = [batch.columns[0], rows.map(([value]) => value), at % (rows.length + 1)];
      const swapped = concat(types[0], [slice(column, cut, rows.length - cut), slice(column, 0, cut)]);
      expect(dataOf(swapped)).toEqual([...values.slice(cut), ...values.slice(0, cut)]);
      const indices = picks.map((pick) => (pick % (rows.length + 1)) - 1);
      expect(dataOf(takeOrNull(column, Int32Array.from(indices)))).toEqual(
        indices.map((index) => values[index] ?? null),
      );
    });
  });

  const keyOf = (row) => row.map((value) => `${typeof value} ${value}`).join();

  test('a key table numbers keys as a Map does, and equal keys share a partition', () => {
    check(tables, ({ types, rows, batch }) => {
      const table = new KeyTable(new KeyShape(types));
      const distinct = [...new Set(rows.map(keyOf))];
      const ids = rows.map((row) => distinct.indexOf(keyOf(row)));
      expect([...table.insert(batch)]).toEqual(ids);
      expect([...table.find(batch)]).toEqual(ids);
      const keys = table.keys(Int32Array.from(distinct.keys()));
      expect(distinct.map((_, id) => keyOf(keys.map((key) => datumAt(key, id))))).toEqual(distinct);
      const partition = compilePartitioner(types, 7);
      const ofKey = partition({ length: table.size, columns: keys });
      expect([...partition(batch)]).toEqual(ids.map((id) => ofKey[id]));
    });
  });

  test('the sorter orders as a stable sort does', () => {
    const rank = (value) => (value === null ? 0 : Number.isNaN(value) ? 2 : 1);
    const compare = (a, b) => {
      if (rank(a) !== 1 || rank(b) !== 1) return rank(a) - rank(b);
      return typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a < b ? -1 : a > b ? 1 : 0;
    };
    check(tables, ({ types, rows, batch }) => {
      const sorter = new Sorter({
        types,
        keys: [{ formula: input(types[0], 0), descending: false, nullsFirst: true }],
      });
      const sorted = [...sorter.sort([batch], 7)].flatMap(({ columns }) => dataOf(columns[1]));
      expect(sorted).toEqual(rows.toSorted(([a], [b]) => compare(a, b)).map(([, value]) => value));
    });
  });
});
