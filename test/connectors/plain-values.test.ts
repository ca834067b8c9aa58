// The WebAssembly readers of columns, against the general ones.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileColumnDecoder } from '../../connectors/csv/decode-column.js';
import { withKernels } from '../../connectors/csv/plain-column.js';
import { readOptions } from '../../connectors/csv/read-options.js';
import { dataRows } from '../../connectors/csv/row-shapes.js';
import { Scanner } from '../../connectors/csv/scanner.js';
import { lineCutter } from '../../connectors/json/cut-rows.js';
import { jsonMessages } from '../../connectors/json/messages.js';
import { datumAt } from '../../src/compute/datum.js';
import { parserFor } from '../../src/compute/text/parse.js';
import { UTC } from '../../src/compute/time/zone.js';
import { parseFields } from '../../src/types/ddl.js';
import { decoding } from './support.js';

const from = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: 'max' });
const digits = (most) => from('00123456789', most);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const upTo = (max, width) => fc.nat(max).map((value) => String(value).padStart(width, '0'));
const either = fc.constantFrom;

const sign = either('', '', '-', '+');
const number = fc.oneof(
  joined(sign, fc.oneof(digits(3), digits(10), digits(21))),
  joined(sign, digits(4), either('.'), digits(4)),
  joined(sign, digits(17), either('.'), digits(9)),
  either('127', '128', '-128', '-129', '32768', '2147483647', '2147483648', '-2147483648', '-9223372036854775808'),
);
const year = fc.oneof(upTo(9999, 4), either('1900', '2000', '2024'));
const date = joined(year, either('-'), fc.oneof(upTo(13, 2), either('02')), either('-'), upTo(32, 2));
const clock = joined(upTo(24, 2), either(':'), upTo(60, 2), either(':'), upTo(60, 2));
const fraction = fc.oneof(either(''), joined(either('.'), digits(9)));
const time = fc.oneof(date, joined(date, either(' ', 'T'), clock, fraction, either('', '', 'Z', '+01:00')));
const words = fc.oneof(from(['a', 'é', '😀', '"', '\\', ' ', '\n', '\u0001', '\u20ac'], 5), from('abcdefgh"\\', 50));

/** Mostly good texts, and some with one character changed. */
function sample(texts) {
  const damaged = fc
    .tuple(texts, fc.nat(30), either(...' ./:-eZé5'))
    .map(([text, at, other]) => (/^[ -~]*$/.test(text) ? text.slice(0, at) + other + text.slice(at + 1) : text));
  return fc.sample(fc.oneof(texts, texts, damaged, either('', 'NA', '-1')), 1500);
}

const [numbers, times, strings] = [number, time, words].map(sample);
const NUMERIC = ['TINYINT', 'SMALLINT', 'INT', 'BIGINT', 'DOUBLE', 'DECIMAL(5,2)', 'DECIMAL(38,10)', 'DECIMAL(30,20)'];
const CASES = [
  ...NUMERIC.map((type) => [type, numbers]),
  ...['DATE', 'TIMESTAMP', 'TIMESTAMP_NTZ'].map((type) => [type, times]),
];

function decodeCsv(decoder, text, dialect) {
  const bytes = Buffer.from(text);
  const chunk = new Scanner(dialect, 0).next(bytes.length, (target) => target.set(bytes));
  const rejected = [];
  const column = decoder(chunk, dataRows(chunk, 2, false), { file: {}, field: 1, name: 'v' }, (row) =>
    rejected.push(row),
  );
  return { rejected, values: Array.from({ length: column.length }, (_, row) => datumAt(column, row)) };
}

test.each([...CASES, ['STRING', strings], ['INT NOT NULL', numbers], ['STRING NOT NULL', strings]])(
  'CSV fields as %s',
  (type, texts) => {
    const [field] = parseFields(`v ${type}`);
    for (const [escape, nullValue, trims] of [
      ['"', '', false],
      ['\\', '-1', true],
    ]) {
      const dialect = { separator: 0x2c, quote: 0x22, escape: escape.charCodeAt(0), nullValue, trimsStart: trims };
      const options = { ...readOptions({}), ignoreTrailingWhiteSpace: trims };
      const quoted = (text) =>
        `"${text.replace(/["\\]/g, (mark) => (mark === '"' || mark === escape ? escape : '') + mark)}"`;
      const lines = texts.map((text, row) => `7,${row % 3 === 0 || /^[\0- ]*"|\n/.test(text) ? quoted(text) : text}\n`);
      const general = compileColumnDecoder(field, undefined, dialect, options, UTC);
      const [fast, plain] = [withKernels(general, field, dialect, options, UTC), general].map((decoder) =>
        decodeCsv(decoder, lines.join(''), dialect),
      );
      expect(plain.values).toHaveLength(texts.length);
      expect(fast).toEqual(plain);
    }
  },
);

test.each(['INT', 'BIGINT', 'DOUBLE'])('short CSV numbers without quotes, as %s', (type) => {
  const short = fc.oneof(joined(sign, digits(8)), joined(sign, digits(4), either('.'), digits(4)), from('-.09/:', 8));
  const text = ['1', ...fc.sample(short, 3000)].map((value) => `7,${value}\n`).join('');
  const [field] = parseFields(`v ${type}`);
  const dialect = { separator: 0x2c, quote: 0x22, escape: 0x22, nullValue: '' };
  const general = compileColumnDecoder(field, undefined, dialect, readOptions({}), UTC);
  const fast = withKernels(general, field, dialect, readOptions({}), UTC);
  expect(decodeCsv(fast, text, dialect)).toEqual(decodeCsv(general, text, dialect));
});

test.each(CASES)('JSON values as %s', (type, texts) => {
  const parse = parserFor(parseFields(`v ${type}`)[0].type, UTC);
  const isBare = (text) => NUMERIC.includes(type) && /^-?[1-9]\d*(\.\d+)?$/.test(text);
  const rows = decoding(jsonMessages, `v ${type}`)(texts.map((text) => `{"v":${isBare(text) ? text : `"${text}"`}}`));
  const expected = texts.map((text) => parse(Buffer.from(text), 0, Buffer.byteLength(text)));
  expect(rows.map((row) => (Array.isArray(row) ? row[0] : undefined))).toEqual(expected);
});

test('JSON strings, with and without escapes', () => {
  const escaped = (json) => json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const texts = [...strings, null, '\b\f\r\t/'];
  const messages = texts.map((v, row) => (row % 2 ? escaped : String)(JSON.stringify({ v })));
  expect(decoding(jsonMessages, 'v STRING')(messages)).toEqual(texts.map((text) => [text]));
});

test('JSON Lines are cut at every line break', () => {
  fc.assert(
    fc.property(from(['\n', '\r', ' ', '\t', 'x', 'x'.repeat(40)], 40), (text) => {
      const { starts, ends } = lineCutter.cut(Buffer.from(text), true);
      expect(Array.from(starts, (start, row) => text.slice(start, ends[row]))).toEqual(text.match(/x.*/g) ?? []);
    }),
  );
});
