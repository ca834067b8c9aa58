import { readFileSync } from 'node:fs';
import { functions as F, SluiceError } from 'sluice';
import { expect, test } from 'vitest';
import { file } from '../support/files.js';
import { newSession, tuples } from '../support/sessions.js';
import { captureStderr } from '../support/stderr.js';
import { JSON_CASES } from './json-cases.js';

const session = newSession();
captureStderr();

/** Sluice's types and rows where docs/spark-differences.md says that they differ, by the text and options. */
const DIFFERENT = {
  '{"v":9007199254740993}\n{"v":0.5}': 'decimal(21,1): 9007199254740993.0 0.5',
  '{"v":9223372036854775808}\n{"v":0.5}': 'decimal(20,1): 9223372036854775808.0 0.5',
  '{"v":+Infinity}\n{"v":+INF}\n{"v":-INF}': 'fails',
  '{"v":"NaN"}\n{"v":"Infinity"}\n{"v":1.5}': 'double: NaN Infinity 1.5',
  '{"v":""}\n{"v":1}': 'string:  1',
  '{"v":""}\n{"v":[1]}': 'string:  [1]',
  '{"v":""}\n{"v":{"a":1}}': 'string:  {"a":1}',
  '{"a.b":1,"`":2,"":3," ":4,"__proto__":5}': 'bigint,bigint,bigint,bigint,bigint: 3,4,5,2,1',
  '{"a":1}\n{"A":2}': 'bigint: 1 2',
  '{"a":1,"a":2}': 'bigint: 2',
  '{"a":1,"v":{}}': 'bigint,string: 1,{}',
  '{"a":1,"v":[{}]}': 'bigint,array<string>: 1,[{}]',
  '{"a":1,"v":{"w":{}}}': 'bigint,struct<w:string>: 1,{{}}',
  '{"a":1}\n[{"a":2},{"a":3}]': 'fails',
  '{"a":1} {"a":2}': 'bigint: 1 2',
  "{'a':'b'}": 'fails',
  '{\n"a":1\n}\n{\n"a":2\n} true': 'bigint: 1 2',
  '{"v":1.5e3} true': 'decimal(4,0): 1500',
  '{"v":1e40} true': 'double: 1.0E40',
  '{"v":"1.5"} true': 'string: 1.5',
  '{"v":"1"} v INT': 'int: 1',
  '{"v":"1.5"} v DOUBLE': 'double: 1.5',
  '{"v":{"A":1}} v STRUCT<a:INT>': 'struct<a:int>: {1}',
  '{"a":1}\n{"a":\n{"a":3} PERMISSIVE': 'bigint: 1  3',
  '{"a":1}\n2 PERMISSIVE': 'bigint: 1 ',
};

async function answer(text, options) {
  try {
    const frame = await session.read.json(file('a.json', text), options);
    const named = frame.toDF(...frame.columns.map((_, index) => `c${index}`));
    return {
      columns: frame.columns,
      types: named.columns.map((name) =>
        named
          .select(name)
          .schema.toDDL()
          .slice(name.length + 1)
          .toLowerCase(),
      ),
      rows: await tuples(named.select(...named.columns.map((name) => F.col(name).cast('string')))),
    };
  } catch (error) {
    if (error instanceof SluiceError) return { fails: true };
    throw error;
  }
}

test('JSON files are read as in Spark', async () => {
  const lines = readFileSync('test/spark/recorded/json-files.jsonl', 'utf8').trimEnd().split('\n');
  const recorded = lines.map((line) => JSON.parse(line));
  expect(recorded.map(({ text, options }) => ({ text, options }))).toEqual(JSON_CASES);
  for (const { text, options, ...spark } of recorded) {
    const own = await answer(text, options);
    const different = DIFFERENT[[text.trimEnd(), ...Object.values(options)].join(' ')];
    if (different === undefined) expect(own, text).toEqual(spark);
    else {
      expect(own.fails ? 'fails' : `${own.types.join()}: ${own.rows.join(' ')}`, text).toBe(different);
      expect(own, text).not.toEqual(spark);
    }
  }
});
