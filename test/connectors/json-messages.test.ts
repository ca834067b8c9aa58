import fc from 'fast-check';
import { isUtf8 } from 'node:buffer';
import { describe, expect, test } from 'vitest';
import { jsonMessages } from '../../connectors/json/messages.js';
import { UTC } from '../../src/compute/time/zone.js';
import { parseFields } from '../../src/types/ddl.js';
import { decoding, encoded, micros, pack } from './support.js';

const one = (type, json, options) => decoding(jsonMessages, `v ${type}`, options)([`{"v":${json}}`])[0];

describe('against JSON.parse', () => {
  const schema = 'n DOUBLE, s STRING, `é` BOOLEAN, list ARRAY<DOUBLE>, inner STRUCT<n: DOUBLE, flags: ARRAY<BOOLEAN>>';
  const fields = parseFields(schema);
  const decode = decoding(jsonMessages, schema);
  const BAD = expect.any(String);

  /** Throws for a value of the wrong type. */
  function convert(value, type) {
    if (value === null || value === undefined) return null;
    if (type.kind === 'array') return value.map((element) => convert(element, type.element));
    if (type.kind === 'struct' && typeof value === 'object' && !Array.isArray(value)) {
      const caseless = (name) => Object.keys(value).findLast((key) => key.toLowerCase() === name);
      return type.fields.map(({ name, type }) => convert(value[name in value ? name : caseless(name)], type));
    }
    if (type.kind === 'string' && typeof value !== 'string') return expect.any(String);
    if (type.kind === 'double' && typeof value === 'string' && /^\d+$/.test(value)) return Number(value);
    if (typeof value !== type.kind.replace('double', 'number') || value.isWellFormed?.() === false) throw new Error();
    return value;
  }

  function expected(message) {
    if (message === null) return fields.map(() => null);
    try {
      return (isUtf8(message) && convert(JSON.parse(message.toString()), { kind: 'struct', fields })) || BAD;
    } catch {
      return BAD;
    }
  }

  const space = fc.constantFrom('', '', '', ' ', '\n\t', '\r ');
  const spaced = (text) => fc.tuple(space, text, space).map((parts) => parts.join(''));
  const escapeAll = (text) =>
    `"${text.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)}"`;
  const spelt = (text) =>
    fc.oneof({ arbitrary: text.map((value) => JSON.stringify(value)), weight: 5 }, text.map(escapeAll));
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.integer().map((cents) => String(cents / 100)),
    fc.stringMatching(/^-?(0|[1-9]\d{0,18})(\.\d{1,18})?([eE][+-]?\d{1,2})?$/),
  );
  const orNull = (value) => fc.option(value, { nil: 'null' });
  const array = (element) => fc.array(spaced(orNull(element)), { maxLength: 3 }).map((parts) => `[${parts}]`);
  const member = (keys, value) => fc.tuple(spaced(spelt(keys)), spaced(orNull(value))).map((pair) => pair.join(':'));
  const object = (...members) => fc.array(fc.oneof(...members), { maxLength: 7 }).map((parts) => `{${parts}}`);
  const unknown = member(
    fc.string({ unit: 'binary' }).map((key) => `x${key}`),
    fc.json({ maxDepth: 3 }),
  );
  const boolean = fc.boolean().map(String);
  const message = spaced(
    object(
      member(fc.constantFrom('n', 'N'), number),
      member(
        fc.constantFrom('s', 'S'),
        spelt(fc.string({ unit: fc.oneof(fc.string({ unit: 'binary' }), fc.string()) })),
      ),
      member(fc.constantFrom('é', 'É'), boolean),
      member(fc.constant('list'), array(number)),
      member(
        fc.constant('inner'),
        object(member(fc.constant('n'), number), member(fc.constant('FLAGS'), array(boolean)), unknown),
      ),
      unknown,
    ),
  ).map((text) => Buffer.from(text));
  const framing = fc.constantFrom('', '}', '"}', '5', ' ', Buffer.of(0x80, 0));

  test('valid messages give the same values', () => {
    fc.assert(
      fc.property(fc.array(fc.option(message), { maxLength: 6 }), framing, (messages, between) => {
        const twice = messages.flatMap((value) => [value, value]);
        expect(twice.map(expected).includes(BAD)).toBe(false);
        expect(decode(twice, between)).toEqual(twice.map(expected));
      }),
      { numRuns: 150 },
    );
  });

  test('a changed message is bad exactly when JSON.parse refuses it, and leaves its neighbours alone', () => {
    const byte = fc.oneof(fc.constantFrom(...Buffer.from('{}[]",:\\0.eE-+ u\0')), fc.nat(255));
    const edit = fc.tuple(fc.nat(), fc.constantFrom(0, 1, 1, 2, 1e6), fc.array(byte, { maxLength: 1 }));
    fc.assert(
      fc.property(message, fc.array(edit, { minLength: 30, maxLength: 30 }), framing, (valid, edits, between) => {
        const messages = edits.flatMap(([place, removed, added]) => {
          const at = place % valid.length;
          return [valid, Buffer.concat([valid.subarray(0, at), Buffer.from(added), valid.subarray(at + removed)])];
        });
        expect(decode(messages, between)).toEqual(messages.map(expected));
      }),
      { numRuns: 300 },
    );
  });

  test('every short spelling of a number is judged alike', () => {
    let texts = [''];
    for (let length = 0; length < 5; length++)
      texts = ['', ...texts.flatMap((text) => [...'01.-e'].map((next) => text + next))];
    const messages = texts
      .flatMap((text) => [`{"n":${text}}`, `{"x":12345678901234${text}}`])
      .map((text) => Buffer.from(text));
    expect(decode(messages)).toEqual(messages.map(expected));
  });

  test('many, wide and large messages cross the limits of the kernel', () => {
    const wide = (n) => ({ ...Object.fromEntries(Array.from({ length: 1500 }, (_, i) => [`k${i}`, i])), n });
    const values = [wide(1), wide(2), { s: 'x'.repeat(300_000) }, ...Array.from({ length: 20_000 }, (_, n) => ({ n }))];
    const messages = values.map((value) => Buffer.from(JSON.stringify(value)));
    expect(decode(messages)).toEqual(messages.map(expected));
  });
});

describe('decoding', () => {
  test.each([
    ['BIGINT', '9223372036854775807', 2n ** 63n - 1n],
    ['BIGINT', '"-9223372036854775808"', -(2n ** 63n)],
    ['INT', '"\\u00312"', 12],
    ['DECIMAL(38,2)', '123456789012345678901234567890.12', 12345678901234567890123456789012n],
    ['DECIMAL(9,2)', '1.5e2', 15_000],
    ['DOUBLE', '"NaN"', NaN],
    ['FLOAT', '"-Infinity"', -Infinity],
    ['STRING', '{"a": [1]}', '{"a": [1]}'],
    ['STRING', '"a\\/b"', 'a/b'],
    ['BINARY', '"AP8\\/"', Uint8Array.of(0, 255, 63)],
    ['DATE', '"1970-02-01"', 31],
    ['TIMESTAMP', '1577836800', micros('2020-01-01T00:00Z')],
    ['TIMESTAMP', '"2020-01-01T00:00:00.1234567Z"', micros('2020-01-01T00:00Z') + 123_456],
    ['TIMESTAMP_NTZ', '"2020-01-01T00:00:00.5+05:30"', micros('2020-01-01T00:00:00.500Z')],
  ])('%s from %s', (type, json, value) => expect(one(type, json)).toEqual([value]));

  test('timestamps agree with Date.parse', () => {
    const decode = decoding(jsonMessages, 'v TIMESTAMP', { zone: '+02:00' });
    const dates = fc.date({ min: new Date('1690-01-01'), max: new Date('2250-01-01'), noInvalidDate: true });
    fc.assert(
      fc.property(
        dates,
        fc.constantFrom(19, 21, 23),
        fc.constantFrom('', 'Z', '+05:30', '-11:00', '+18:00'),
        (date, length, offset) => {
          const text = date.toISOString().slice(0, length) + offset;
          expect(decode([`{"v":"${text}"}`])).toEqual([[micros(offset ? text : `${text}+02:00`)]]);
        },
      ),
      { numRuns: 500 },
    );
  });

  test.each([
    ['INT', '2147483648', '2147483648 is not a valid INT'],
    ['INT', '1.5', '1.5 is not a valid INT'],
    ['INT', '""', '"" is not a valid INT'],
    ['BIGINT', '9223372036854775808', 'not a valid BIGINT'],
    ['DECIMAL(3,1)', '100', 'not a valid DECIMAL(3,1)'],
    ['BOOLEAN', '"true"', '"true" is not a valid BOOLEAN'],
    ['DATE', '2020', '2020 is not a valid DATE'],
    ['TIMESTAMP', '"2020-02-30T00:00:00.000Z"', 'not a valid TIMESTAMP'],
    ['TIMESTAMP', '"2020-02-03T00:00:00+05:60"', 'not a valid TIMESTAMP'],
    ['TIMESTAMP', '1577836800000', 'read milliseconds as BIGINT'],
    ['BINARY', '"a b"', 'base64'],
    ['STRING', '"\\ud83d"', 'half a surrogate pair'],
    ['INT NOT NULL', 'null', 'in the column "v", which is NOT NULL, there is no value'],
    ['ARRAY<STRUCT<a: INT>>', '[{"a":1},{"a":true}]', 'in the column "v.a", true is not a valid INT'],
    ['STRUCT<a: INT>', '["a"]', '["a"] is not a valid STRUCT'],
  ])('%s refuses %s', (type, json, reason) => expect(one(type, json)).toEqual(expect.stringContaining(reason)));

  test.each([
    ['', 'it is empty'],
    ['[1]', 'it is not a JSON object, but starts with "[1]"'],
    ['{"v":1', 'the JSON is cut off'],
    ['{"v":1} x', '"x" follows the JSON object, at byte 9'],
    ['{"x":[1,],"v":1}', 'it is not valid JSON at byte 9, where it has "],\\"v\\":1}"'],
    [Buffer.from('{"x":"\xe9"}', 'latin1'), 'it is not valid UTF-8 at byte 7'],
    [Buffer.from('{"v":1}', 'utf16le'), 'it is binary data or UTF-16, and not JSON in UTF-8'],
    [`{"x":${'['.repeat(100_000)}`, 'it is nested more than 1000 deep at byte 1005'],
  ])('says what is wrong with message %#', (message, reason) => {
    expect(decoding(jsonMessages, 'v INT')([message, '\ufeff{"v":2}'])).toEqual([reason, [2]]);
  });

  test('only wanted columns are checked, and faults come in order with their column', () => {
    const messages = pack(['{"a":"x","b":1,"c":"x"}', '{', null, '{"a":"x","c":1}', '{"a":"x","b":1,"c":1}']);
    const before = messages.bytes.slice();
    const { bad } = jsonMessages.decoder(parseFields('a INT, b INT NOT NULL, c INT'), [1, 2], UTC)(messages);
    expect(bad.map(({ index, column }) => [index, column])).toEqual([
      [0, 'c'],
      [1, undefined],
      [3, 'b'],
    ]);
    expect(messages.bytes).toEqual(before);
    expect(decoding(jsonMessages, 'a INT', { wanted: [] })(['{"a":"x"}', '{'])).toEqual([[], 'the JSON is cut off']);
  });

  test('a key with a backslash is told from an escape', () => {
    expect(decoding(jsonMessages, '`a\\n` INT')(['{"a\\n":1}', '{"a\\\\n":2}'])).toEqual([[null], [2]]);
  });
});

describe('encoding', () => {
  test('spells values as Spark does, but keeps nulls and microseconds', () => {
    const schema =
      'i BIGINT, d DOUBLE, m DECIMAL(5,2), s STRING, b BINARY, day DATE, t TIMESTAMP, `"w"` STRUCT<a: ARRAY<BOOLEAN>>';
    const rows = [
      [2n ** 63n - 1n, 1e10, -5, 'é"\\\n\x1f/', Uint8Array.of(0, 255), 31, 1, [[true, null]]],
      [null, NaN, null, '', null, null, 0, null],
    ];
    expect(encoded(jsonMessages, schema, rows, '+01:00')).toEqual([
      String.raw`{"i":9223372036854775807,"d":1.0E10,"m":-0.05,"s":"é\"\\\n\u001F/","b":"AP8=","day":"1970-02-01","t":"1970-01-01T01:00:00.000001+01:00","\"w\"":{"a":[true,null]}}`,
      String.raw`{"i":null,"d":"NaN","m":null,"s":"","b":null,"day":null,"t":"1970-01-01T01:00:00.000+01:00","\"w\"":null}`,
    ]);
  });

  test('JSON.parse and the decoder both read back what it writes', () => {
    const schema = 's STRING, d ARRAY<ARRAY<DOUBLE>>, w STRUCT<t: TIMESTAMP>';
    const doubles = fc.array(fc.option(fc.array(fc.option(fc.double({ noNaN: true, noDefaultInfinity: true })))), {
      maxLength: 3,
    });
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii', size: 'medium' }));
    const row = fc.tuple(
      fc.option(text),
      fc.option(doubles),
      fc.option(fc.tuple(fc.integer().map((seconds) => seconds * 1e6))),
    );
    const decode = decoding(jsonMessages, schema);
    fc.assert(
      fc.property(fc.array(row), (rows) => {
        const messages = encoded(jsonMessages, schema, rows);
        const objects = rows.map(([s, d, w]) => ({ s, d, w: w && { t: new Date(w[0] / 1000).toISOString() } }));
        expect(messages.map((message) => JSON.parse(message))).toEqual(objects);
        expect(decode(messages)).toEqual(rows);
      }),
    );
  });
});
