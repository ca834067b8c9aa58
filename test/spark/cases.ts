// Expressions, each written once as a Column and as the SQL that Spark was asked.
import { functions as F } from 'sluice';

const value = (text, type) =>
  text === null
    ? { sql: `CAST(NULL AS ${type})`, column: F.lit(null).cast(type) }
    : { sql: `CAST('${text}' AS ${type})`, column: F.lit(text).cast(type) };
const literal = (number) => ({ sql: String(number), column: F.lit(number) });
const cast = (operand, type) => ({ sql: `CAST(${operand.sql} AS ${type})`, column: operand.column.cast(type) });

const OPERATORS = {
  '+': 'plus',
  '-': 'minus',
  '*': 'multiply',
  '/': 'divide',
  '%': 'mod',
  '=': 'eq',
  '<': 'lt',
  '>=': 'ge',
  '<=>': 'eqNullSafe',
  AND: 'and',
  OR: 'or',
};
const binary = (a, symbol, b) => ({
  sql: `(${a.sql} ${symbol} ${b.sql})`,
  column: a.column[OPERATORS[symbol]](b.column),
});
const call = (name, ...args) => ({
  sql: `${name}(${args.map((arg) => arg.sql ?? `'${arg}'`).join(', ')})`,
  column: F[name](...args.map((arg) => arg.column ?? arg)),
});

const SAMPLES = {
  boolean: ['true', 'false'],
  tinyint: ['7', '-128'],
  smallint: ['300', '32767'],
  int: ['-3', '0', '2147483647'],
  bigint: ['5', '9007199254740993', '-9223372036854775808'],
  float: ['0.1', '-2.5', '3.0E10', 'NaN'],
  double: ['2.675', '-0.0', '1.0E-5', '1.0E300', 'NaN', '-Infinity'],
  'decimal(5,2)': ['12.35', '-999.99'],
  'decimal(38,10)': ['0.0000000005', '1234567890123456789012345678.5'],
  string: ['12', '1.5', 'x'],
  binary: ['ab'],
  date: ['2020-03-08', '0001-01-01'],
  timestamp: ['2020-11-01 01:30:00.25', '1969-12-31 23:59:59.999999'],
  timestamp_ntz: ['2020-03-08 02:30:00'],
};
const TYPES = Object.keys(SAMPLES);
const all = TYPES.flatMap((type) => SAMPLES[type].map((text) => value(text, type)));
const oneOfEach = TYPES.map((type) => value(SAMPLES[type][0], type));
const numbers = TYPES.slice(1, 9).map((type) => value(SAMPLES[type].at(type === 'double' ? 1 : -1), type));

const pairs = (left, right, make) => left.flatMap((a) => right.map((b) => make(a, b)));

const TEXTS = {
  int: [' 12 ', '+5', '007', '1.0', '1e2', '', '-', '2147483648', '１２'],
  bigint: ['9223372036854775807', '9223372036854775808'],
  double: [
    '.79',
    '5.',
    '1e3',
    '1E+400',
    '2.5d',
    'inf',
    '+Infinity',
    'nan',
    '.',
    '1,5',
    '0.30000000000000004',
    '12345678.9',
  ],
  'decimal(6,2)': ['1.005', '-1.005', '1e2', '.5', '9999.995', ' 3 ', 'NaN'],
  boolean: ['Y', 'no', ' TRUE ', '1', 'on', ''],
  date: [
    '2020',
    '2020-3',
    '2020-3-8',
    '2020-03-08T10:00',
    '2020-02-30',
    '2019-02-29',
    '20-03-08',
    '2020/03/08',
    '+12020-01-01',
  ],
  timestamp: [
    '2020-03-08',
    '2020-03-08 02:30:00',
    '2020-03-08T1:2:3',
    '2020-03-08 10',
    '2020-03-08 10:00:00Z',
    '2020-03-08 10:00:00+05:30',
    '2020-03-08 10:00:00 Europe/Paris',
    '2020-03-08 10:00:00.1234567',
    '2020-03-08 24:00:00',
    '1500-06-01 12:00:00',
    '2041-07-01 12:00:00',
  ],
  timestamp_ntz: ['2020-03-08 02:30:00', '2020-03-08 10:00:00+05:30'],
};

const UNITS = ['millisecond', 'second', 'minute', 'hour', 'day', 'week', 'month', 'quarter', 'year'];

/** Instants around changes of the clocks, and far from 1970. */
const INSTANTS = {
  'America/Los_Angeles': [
    '2020-11-01 08:30:00Z',
    '2020-11-01 09:30:00Z',
    '2020-03-08 10:00:00.5Z',
    '1880-01-01 00:00:30Z',
  ],
  'America/Sao_Paulo': ['2018-11-04 03:30:00Z', '2018-02-18 02:30:00Z'],
  'Australia/Lord_Howe': ['2020-04-04 15:10:00Z', '2020-10-03 15:40:00Z'],
  'Asia/Kathmandu': ['2020-01-01 00:00:00Z', '1969-12-31 23:59:59.999999Z'],
};

const truths = ['true', 'false', null].map((text) => value(text, 'boolean'));
const inZone = (zone, cases) => cases.map((expression) => ({ zone, ...expression }));

export const CASES = {
  casts: inZone('America/Los_Angeles', pairs(all, TYPES, cast)),
  parsing: inZone(
    'America/Los_Angeles',
    Object.entries(TEXTS).flatMap(([type, texts]) => texts.map((text) => value(text, type))),
  ),
  arithmetic: inZone('UTC', [
    ...['+', '/'].flatMap((symbol) =>
      pairs(oneOfEach.slice(0, 11), oneOfEach.slice(0, 11), (a, b) => binary(a, symbol, b)),
    ),
    ...['-', '*', '/', '%'].flatMap((symbol) => pairs(numbers, numbers, (a, b) => binary(a, symbol, b))),
    ...['+', '*', '/', '%'].flatMap((symbol) => pairs(numbers, [0, 100].map(literal), (a, b) => binary(a, symbol, b))),
    ...numbers.map((number) => call('negative', number)),
  ]),
  comparisons: inZone('UTC', [
    ...pairs(oneOfEach, oneOfEach, (a, b) => binary(a, '<', b)),
    ...pairs(oneOfEach, oneOfEach, (a, b) => call('coalesce', a, b)),
    ...['=', '>=', '<=>'].flatMap((symbol) => {
      const doubles = ['0.0', '-0.0', 'NaN', 'Infinity', null].map((text) => value(text, 'double'));
      return pairs(doubles, doubles, (a, b) => binary(a, symbol, b));
    }),
    ...['AND', 'OR'].flatMap((symbol) => pairs(truths, truths, (a, b) => binary(a, symbol, b))),
  ]),
  aggregates: inZone('UTC', pairs(['sum', 'avg', 'min', 'count'], oneOfEach, call)),
  truncation: Object.entries(INSTANTS).flatMap(([zone, instants]) =>
    inZone(
      zone,
      pairs(UNITS, instants, (unit, text) => cast(call('date_trunc', unit, value(text, 'timestamp')), 'decimal(20,6)')),
    ),
  ),
};
