import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvMessages } from '../../connectors/csv/messages.js';
import { UTC } from '../../src/compute/time/zone.js';
import { parseFields } from '../../src/types/ddl.js';
import { decoding, encoded, micros, pack } from './support.js';

const SCHEMA = 'n INT, s STRING, t TIMESTAMP';
const decode = decoding(csvMessages, SCHEMA);

test('a message is a row, by position', () => {
  expect(
    decode(['1,"a,""b""\n",2020-01-01T00:00:00.250Z\r\n', ',,', '\ufeff"2","",""', null, '3,5" nail,'], '"'),
  ).toEqual([
    [1, 'a,"b"\n', micros('2020-01-01T00:00:00.250Z')],
    [null, null, null],
    [2, '', null],
    [null, null, null],
    [3, '5" nail', null],
  ]);
});

test.each([
  ['1,a', 'expected 3 fields, but found 2'],
  ['1,a,,', 'expected 3 fields, but found 4'],
  ['1,"a"",', 'the quote that opens field 2 is never closed'],
  ['1,"a"b,', 'text follows the closing quote of field 2'],
  ['1,a,\n2,b,', 'it holds more than one row'],
  ['x,a,', 'in the column "n", "x" is not a valid INT'],
  [Buffer.from('1,\xe9,', 'latin1'), 'in the column "s", the text is not valid UTF-8'],
])('%j is bad, and its neighbours are not', (message, reason) => {
  expect(decode(['1,a,', message, '"2",b,'])).toEqual([[1, 'a', null], reason, [2, 'b', null]]);
});

test('only wanted columns are checked, and a message with no value passes NOT NULL', () => {
  expect(decoding(csvMessages, 'a INT, b INT NOT NULL', { wanted: [1] })(['x,1', 'x,', null])).toEqual([
    [1],
    'in the column "b", which is NOT NULL, there is no value',
    [null],
  ]);
});

test('decoding leaves the messages as they were', () => {
  const messages = pack(['"a""b"']);
  csvMessages.decoder(parseFields('s STRING'), [0], UTC)({ ...messages, bytes: Buffer.from(messages.bytes.buffer) });
  expect(Buffer.from(messages.bytes).toString()).toBe('"a""b"');
});

test('rows are written with quotes only where they are needed, and read back', () => {
  expect(
    encoded(csvMessages, SCHEMA, [
      [1, 'a,"b"', 0],
      [null, '', null],
    ]),
  ).toEqual(['1,"a,""b""",1970-01-01T00:00:00.000Z', ',"",']);
  const row = fc.tuple(
    fc.option(fc.integer()),
    fc.option(fc.string({ unit: fc.constantFrom(...'a",\r\né ') })),
    fc.option(fc.integer()),
  );
  fc.assert(
    fc.property(fc.array(row), (rows) => void expect(decode(encoded(csvMessages, SCHEMA, rows))).toEqual(rows)),
  );
});

test('a nested column is refused with the remedy', () => {
  expect(() => csvMessages.encoder(parseFields('w STRUCT<a: INT>'), UTC)).toThrow(/"w"\. Select its fields/);
});
