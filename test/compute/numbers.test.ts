// The shortcuts of arithmetic and rounding against BigInt.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { input } from '../../src/compute/codegen/formula.js';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { compileFormula } from '../../src/compute/evaluate.js';
import { exact } from '../../src/compute/exact.js';
import { unscaledOfDouble } from '../../src/compute/rounding.js';
import { UTC } from '../../src/compute/time/zone.js';
import { signatureFor } from '../../src/functions/parameters.js';
import { findFunction } from '../../src/functions/registry.js';
import { parseType } from '../../src/types/ddl.js';

/** Values near the powers of two, where one way of computing gives over to the next. */
const nearEdges = (bits) =>
  fc
    .tuple(fc.constantFrom(0n, 26n, 27n, 31n, 32n, 46n, 52n, 53n, 63n), fc.bigInt(-3n, 3n), fc.constantFrom(1n, -1n))
    .map(([power, offset, sign]) => BigInt.asIntN(bits, sign * 2n ** power + offset));
const integers = (bits) =>
  fc.oneof(
    nearEdges(bits),
    fc.bigInt(-(2n ** 55n), 2n ** 55n).map((n) => BigInt.asIntN(bits, n)),
  );

/** Compares a function, with ANSI mode off, with its twin over unscaled BigInts. */
function compare(name, ddls, values, twin) {
  const dialect = { zone: UTC, ansi: false };
  const args = ddls.map((ddl) => ({ type: parseType(ddl), nullable: false }));
  const { result } = signatureFor(findFunction(name), args, dialect);
  const kernel = findFunction(name).kernel({ ...dialect, name, args, result });
  const inputs = args.map(({ type }, index) => input(type, index));
  const evaluate = compileFormula({ kind: 'apply', type: result, kernel, args: inputs });
  const rows = fc.sample(fc.tuple(...values), 3000);
  const columns = args.map(({ type }, index) =>
    vectorOf(
      type,
      rows.map((row) => exact(row[index])),
    ),
  );
  const output = evaluate({ length: rows.length, columns });
  const ours = rows.map((row, at) => `${row}: ${datumAt(output, at)}`);
  expect(ours).toEqual(rows.map((row) => `${row}: ${twin(...row)}`));
}

const TWINS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '%': (a, b) => (b ? a % b : null),
  pmod: (a, b) => (!b ? null : a % b < 0n ? ((a % b) + b) % b : a % b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

test.each(Object.keys(TWINS))('%s wraps around as integers of each width do', (name) => {
  for (const [ddl, bits] of Object.entries({ tinyint: 8, int: 32, bigint: 64 })) {
    compare(name, [ddl, ddl], [integers(bits), integers(bits)], (a, b) => {
      const result = TWINS[name](a, b);
      return result === null ? null : BigInt.asIntN(bits, result);
    });
  }
});

test('div and the shifts of BIGINT', () => {
  const [long, distance] = [integers(64), fc.bigInt(-2n, 66n)];
  compare('div', ['bigint', 'bigint'], [long, long], (a, b) => (b ? BigInt.asIntN(64, a / b) : null));
  compare('<<', ['bigint', 'int'], [long, distance], (a, b) => BigInt.asIntN(64, a << (b & 63n)));
  compare('>>', ['bigint', 'int'], [long, distance], (a, b) => a >> (b & 63n));
  compare('>>>', ['bigint', 'int'], [long, distance], (a, b) => BigInt.asIntN(64, BigInt.asUintN(64, a) >> (b & 63n)));
});

test('decimals of different scales stay exact', () => {
  const [types, values] = [
    ['decimal(18,1)', 'decimal(19,3)'],
    [integers(58), integers(58)],
  ];
  compare('+', types, values, (a, b) => a * 100n + b);
  compare('-', types, values, (a, b) => a * 100n - b);
  compare('*', types, values, (a, b) => a * b);
});

test('a double is rounded as it is written', () => {
  const written = fc.tuple(fc.bigInt(-(10n ** 16n), 10n ** 16n), fc.nat(16), fc.constantFrom('', '5'), fc.nat(8));
  for (const [rounding, roundingMode] of Object.entries({ 'half up': 'halfExpand', 'half even': 'halfEven' })) {
    for (const scale of [0, 2, 7]) {
      const places = { minimumFractionDigits: scale, maximumFractionDigits: scale };
      const twin = new Intl.NumberFormat('en', { ...places, useGrouping: false, roundingMode });
      for (const [digits, dropped, last, point] of fc.sample(written, 2000)) {
        const value = Number(`${digits / 10n ** BigInt(dropped)}${last}e-${point}`);
        const expected = exact(BigInt(twin.format(String(value)).replace('.', '')));
        expect([value, unscaledOfDouble(rounding, value, scale)]).toEqual([value, expected]);
      }
    }
  }
});
