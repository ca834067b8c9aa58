import { type DataType, INTEGRAL_BITS, isIntegral } from '../../types/data-type.js';
import { Span, viewOf } from '../bytes.js';
import { Program } from '../codegen/program.js';
import type { Scalar } from '../datum.js';
import { fitsBits, fitsDigits } from '../exact.js';
import { parseInterval } from '../time/intervals.js';
import { UTC, type Zone } from '../time/zone.js';
import { parseDecimal, parseDouble, parseFloat32, parseInteger, trimmedText } from './parse-number.js';
import { isoMicros, NOT_PLAIN, parseDate, parseTimestamp, plainSeconds } from './parse-time.js';

/** Reads a value from UTF-8 bytes; `undefined` if they spell none of the type. */
export type Parser = (bytes: Uint8Array, start: number, end: number) => Scalar | undefined;

const BOOLEAN_WORDS: ReadonlyMap<string, boolean> = new Map([
  ...['t', 'true', 'y', 'yes', '1'].map((word) => [word, true] as const),
  ...['f', 'false', 'n', 'no', '0'].map((word) => [word, false] as const),
]);

/** Casts and text files read values alike. */
export function parserFor(type: DataType, zone: Zone): Parser {
  if (isIntegral(type)) {
    const bits = INTEGRAL_BITS[type.kind];
    return (bytes, start, end) => {
      const value = parseInteger(bytes, start, end);
      return value !== undefined && fitsBits(value, bits) ? value : undefined;
    };
  }
  switch (type.kind) {
    case 'boolean':
      return (bytes, start, end) => BOOLEAN_WORDS.get(trimmedText(bytes, start, end).toLowerCase());
    case 'double':
      return parseDouble;
    case 'float':
      return parseFloat32;
    case 'decimal':
      return (bytes, start, end) => {
        const value = parseDecimal(bytes, start, end, type.scale);
        return value !== undefined && fitsDigits(value, type.precision) ? value : undefined;
      };
    case 'date':
      return parseDate;
    case 'timestamp':
    case 'timestamp_ntz': {
      const readIn = type.kind === 'timestamp' ? zone : null;
      return (bytes, start, end) => parseTimestamp(bytes, start, end, readIn);
    }
    case 'interval':
      return (bytes, start, end) => parseInterval(trimmedText(bytes, start, end), type);
    case 'string':
    case 'binary':
      return spanParser();
    default:
      return () => undefined;
  }
}

/** The code that parses the text of `bytes` from `start` to `end`, or else evaluates `fail`. `bytes` is the same for all rows. */
export function parseCode(
  program: Program,
  type: DataType,
  zone: Zone,
  text: readonly [bytes: string, start: string, end: string],
  fail: string,
): string {
  const general = `(${program.bind(parserFor(type, zone))}(${text.join(', ')}) ?? ${fail})`;
  if (type.kind !== 'timestamp' && type.kind !== 'timestamp_ntz') return general;
  // Seconds are small integers, which a call can give without boxing them. Microseconds are not.
  const [bytes, start, end] = text;
  const view = program.hoist('view', `${program.bind(viewOf)}(${bytes})`);
  const seconds = program.carry('seconds', '0');
  const instant = type.kind === 'timestamp' && zone !== UTC ? `${program.bind(zone)}.instantOf(${seconds})` : seconds;
  const micros = program.carry('micros', '0');
  const iso = `${program.bind(isoMicros)}(${bytes}, ${view}, ${start}, ${end}, ${program.bind(type.kind === 'timestamp' ? zone : null)})`;
  const longer = `(${micros} = ${iso}) === ${micros} ? ${micros} : ${general}`;
  return `((${seconds} = ${program.bind(plainSeconds)}(${bytes}, ${view}, ${start}, ${end})) !== ${NOT_PLAIN} ? ${instant} * 1e6 : ${longer})`;
}

function spanParser(): Parser {
  const span = new Span();
  return (bytes, start, end) => {
    span.bytes = bytes;
    span.start = start;
    span.end = end;
    return span;
  };
}
