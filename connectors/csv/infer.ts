// Type inference. Every value is classed, and a column gets the narrowest type that holds all its classes.
import { decodeText } from '../../src/compute/bytes.js';
import { Program } from '../../src/compute/codegen/program.js';
import { fitsBits, fitsDigits } from '../../src/compute/exact.js';
import { parseDouble, parseInteger } from '../../src/compute/text/parse-number.js';
import { parseDate, parseTimestamp } from '../../src/compute/text/parse-time.js';
import * as types from '../../src/types/data-type.js';
import { emitFieldText } from './decode-column.js';
import type { Dialect } from './dialect.js';
import type { Chunk } from './scanner.js';

const [INT, BIGINT, HUGE, DOUBLE, BOOLEAN, DATE, TIMESTAMP, TEXT] = [1, 2, 4, 8, 16, 32, 64, 128];

const NARROWEST_FIRST: readonly (readonly [classes: number, type: types.DataType])[] = [
  [0, types.STRING],
  [INT, types.INT],
  [INT | BIGINT, types.BIGINT],
  [INT | BIGINT | HUGE, types.decimal(types.MAX_PRECISION, 0)],
  [INT | BIGINT | HUGE | DOUBLE, types.DOUBLE],
  [BOOLEAN, types.BOOLEAN],
  [DATE, types.DATE],
  [DATE | TIMESTAMP, types.TIMESTAMP],
];

export function typeOfClasses(classes: number): types.DataType {
  return NARROWEST_FIRST.find(([held]) => (classes & ~held) === 0)?.[1] ?? types.STRING;
}

const [DASH, POINT, ZERO] = [0x2d, 0x2e, 0x30];
const isDigit = (byte: number): boolean => (byte - ZERO) >>> 0 <= 9;

/** Stricter than the parsers, which also take `y` for true, `2020` for a date and `12d` for a double. */
function classify(bytes: Uint8Array, start: number, end: number): number {
  while (start < end && bytes[start] <= 0x20) start++;
  while (start < end && bytes[end - 1] <= 0x20) end--;
  if (end - start >= 10 && bytes[start + 4] === DASH && bytes[start + 7] === DASH) {
    if (end - start === 10) return parseDate(bytes, start, end) === undefined ? TEXT : DATE;
    return parseTimestamp(bytes, start, end, null) === undefined ? TEXT : TIMESTAMP;
  }
  const first = bytes[start] === DASH || bytes[start] === 0x2b ? start + 1 : start;
  let at = first;
  while (at < end && isDigit(bytes[at])) at++;
  // A leading zero marks an id or a code, which a number would change.
  if (at - first > 1 && bytes[first] === ZERO) return TEXT;
  if (at === end && at > first) return at - first <= 9 ? INT : classifyLongInteger(bytes, start, end);
  if (isDigit(bytes[end - 1]) || bytes[end - 1] === POINT)
    return parseDouble(bytes, start, end) === undefined ? TEXT : DOUBLE;
  const word = decodeText(bytes, start, Math.min(end, start + 10));
  return /^(true|false)$/i.test(word) ? BOOLEAN : /^(NaN|[+-]?Inf(inity)?)$/.test(word) ? DOUBLE : TEXT;
}

function classifyLongInteger(bytes: Uint8Array, start: number, end: number): number {
  const value = parseInteger(bytes, start, end);
  if (value === undefined || !fitsDigits(value, types.MAX_PRECISION)) return TEXT;
  return fitsBits(value, 32) ? INT : fitsBits(value, 64) ? BIGINT : HUGE;
}

/** Adds the classes of one field of every row to those seen so far. */
export type Classifier = (chunk: Chunk, rows: Int32Array, field: number, classes: number) => number;

export function compileClassifier(dialect: Dialect): Classifier {
  const program = new Program();
  program.block(`for (let row = 0; row < rows.length && classes < ${TEXT}; row++)`, () => {
    const { start, end, isNull } = emitFieldText(program, dialect, false);
    program.line(`if (!${isNull}) classes |= ${program.bind(classify)}(bytes, ${start}, ${end});`);
  });
  program.line('return classes;');
  return program.compile('classifyField', '{ bytes, ends }, rows, field, classes');
}
