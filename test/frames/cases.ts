// Reads the cases that compare the DataFrame API with PySpark. Each line of a file in cases/ is one of these:
//
//   <code>        a case that is written the same in Python and in JavaScript
//   py <code>     a case in Python, whose port is on the next line
//   js <code>     that port
//   ! <words>     how the next case may differ: `any nullability`, `gives <our error code>` where both fail, or
//                 `gives <n> rows, <words that are in docs/spark-differences.md>`
//   # <words>     a comment
//
// Code is an expression, which assignments may precede as in `a = 1; a + 1`. It gives a frame or prints something.
import { existsSync, readdirSync, readFileSync } from 'node:fs';

/** The frames that every case may use, as the arguments of `createDataFrame`. */
export const FRAMES = {
  people: [
    [
      [1, 'Ann', 34, 'north', 1200.5],
      [2, 'Bob', null, 'north', 800],
      [3, 'Zoë', 28, 'south', null],
      [4, null, 34, null, 950.25],
      [5, 'Eve', 51, 'south', 800],
    ],
    'id INT, name STRING, age INT, team STRING, pay DOUBLE',
  ],
  teams: [
    [
      ['north', 'Oslo', 10],
      ['west', 'Lima', 20],
      [null, 'Nowhere', 30],
    ],
    'team STRING, city STRING, floor BIGINT',
  ],
  sales: [
    [
      [2023, 'tea', 'a', 3, 1.5],
      [2023, 'tea', 'b', 5, 2],
      [2023, 'jam', 'a', null, 4],
      [2024, 'tea', 'a', 7, 1.75],
      [2024, null, 'b', 1, null],
      [2026, 'oil', 'b', 2, 9],
    ],
    'year INT, item STRING, shop STRING, units INT, price DOUBLE',
  ],
  nested: [
    [
      [1, [3, 1, null], { a: 1 }, [1, 'one']],
      [2, [], {}, [null, null]],
      [3, null, null, null],
    ],
    'id INT, list ARRAY<INT>, dict MAP<STRING, INT>, pair STRUCT<n: INT, word: STRING>',
  ],
};

export const GROUPS = readdirSync('test/frames/cases').map((name) => name.replace(/\.txt$/, ''));

export function readCases(group) {
  const text = readFileSync(`test/frames/cases/${group}.txt`, 'utf8');
  return Array.from(
    text.matchAll(/^(?:! (.+)\n)?(?:py (.+)\njs (.+)|([^#\n].*))$/gm),
    ([, mark = '', python, port, both]) => ({
      mark,
      python: python ?? both,
      port: port ?? both,
    }),
  );
}

export const recordPath = (group) => `test/frames/recorded/${group}.jsonl`;

/** PySpark's answers, by the Python of their case. */
export function readRecord(group) {
  const lines = existsSync(recordPath(group)) ? readFileSync(recordPath(group), 'utf8').split('\n') : [];
  return new Map(lines.filter(Boolean).map((line) => [JSON.parse(line).python, JSON.parse(line)]));
}
