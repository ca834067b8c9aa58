import fc from 'fast-check';

const dates = fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true });

function decimals(precision, scale) {
  const most = 10n ** BigInt(precision) - 1n;
  return fc.bigInt(-most, most).map((unscaled) => {
    const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
    return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  });
}

const awkwardText = fc.constantFrom('', ' ', 'a,b', '"', 'say "hi"', 'two\nlines', '\r\n', 'NULL', '\\', '\ufeffx');

/** For each type, its values as `collect` gives them. */
export const VALUES = {
  boolean: fc.boolean(),
  tinyint: fc.integer({ min: -128, max: 127 }),
  smallint: fc.integer({ min: -32768, max: 32767 }),
  int: fc.integer(),
  bigint: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  float: fc.float(),
  double: fc.oneof(
    fc.double(),
    fc.integer().map((cents) => cents / 100),
  ),
  'decimal(7,2)': decimals(7, 2),
  'decimal(18,4)': decimals(18, 4),
  'decimal(38,10)': decimals(38, 10),
  string: fc.oneof(fc.string({ unit: 'grapheme' }), awkwardText),
  binary: fc.uint8Array(),
  date: dates.map((date) => date.toISOString().slice(0, 10)),
  timestamp: dates,
  timestamp_ntz: dates,
};

export const TYPES = Object.keys(VALUES);

export const schemaOf = (types) => types.map((type, index) => `c${index} ${type}`).join(', ');

export const rowOf = (types) => fc.tuple(...types.map((type) => fc.option(VALUES[type])));

export const rowsOf = (types, maxLength = 40) => fc.array(rowOf(types), { maxLength, size: 'max' });
