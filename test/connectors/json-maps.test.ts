import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { jsonMessages } from '../../connectors/json/messages.js';
import { freshPath, partFiles } from '../support/files.js';
import { newSession } from '../support/sessions.js';
import { decoding, encoded } from './support.js';

const read = (type, ...values) =>
  decoding(
    jsonMessages,
    `v ${type}`,
  )(values.map((json) => `{"v":${json}}`)).map((row) => (Array.isArray(row) ? row[0] : row));

describe('maps in JSON messages', () => {
  test.each([
    [
      'MAP<STRING, BIGINT>',
      '{"b":9007199254740993,"é\\"\\n":null}',
      [
        ['b', 9007199254740993n],
        ['é"\n', null],
      ],
    ],
    [
      'MAP<INT, ARRAY<STRING>>',
      '{"-1":["a"],"2":[]}',
      [
        [-1, ['a']],
        [2, []],
      ],
    ],
    ['MAP<DATE, STRUCT<n: INT>>', '{"1970-01-03":{"n":1}}', [[2, [1]]]],
    ['MAP<TIMESTAMP, BOOLEAN>', '{"1970-01-01T00:00:00.000001Z":true}', [[1, true]]],
    [
      'MAP<BOOLEAN, MAP<DOUBLE, INT>>',
      '{"false":{"NaN":1,"1.5":2}}',
      [
        [
          false,
          [
            [NaN, 1],
            [1.5, 2],
          ],
        ],
      ],
    ],
    ['MAP<BINARY, INT>', '{"AQI=":1}', [[Uint8Array.of(1, 2), 1]]],
    ['ARRAY<MAP<STRING, INT>>', '[{"null":1},null,{}]', [[['null', 1]], null, []]],
  ])('%s is written and read as %s', (type, json, datum) => {
    const data = [datum, null, [], datum];
    const texts = [json, 'null', json.at(0) + json.at(-1), json];
    expect(
      encoded(
        jsonMessages,
        `v ${type}`,
        data.map((value) => [value]),
      ),
    ).toEqual(texts.map((text) => `{"v":${text}}`));
    expect(read(type, ...texts)).toEqual(data);
  });

  test('a nested key is written as its text', () => {
    expect(encoded(jsonMessages, 'v MAP<ARRAY<INT>, INT>', [[[[[1, 2], 3]]]])).toEqual(['{"v":{"[1, 2]":3}}']);
  });

  test('a bad map spoils only its own message', () => {
    expect(read('MAP<INT, INT>', '[1]', '{"1":"x"}', '{ "1" : 2 }', '{"x":1}', '{"1":1,"01":2}')).toEqual([
      'in the column "v", [1] is not a valid MAP<INT,INT>',
      'in the column "v", "x" is not a valid INT',
      [[1, 2]],
      'in the column "v", the key "x" is not a valid INT',
      'in the column "v", the key "1" comes twice',
    ]);
  });
});

test('the JSON sink writes maps and intervals', async () => {
  const path = freshPath();
  const frame = newSession().sql("SELECT map('a', array(1), 'b', NULL) AS m, INTERVAL 2 DAYS AS i");
  await frame.write.format('json').save(path);
  const text = partFiles(path).map((file) => readFileSync(file, 'utf8'));
  expect(text.join('')).toBe(`{"m":{"a":[1],"b":null},"i":"INTERVAL '2' DAY"}\n`);
  expect(read('INTERVAL DAY', `"INTERVAL '2' DAY"`)).toEqual([2 * 864e8]);
});
