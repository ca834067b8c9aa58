// Turns JSON values that are not nested into a vector.
import type { BatchMemory } from '../../src/compute/batch-memory.js';
import { type Vector, vector } from '../../src/compute/batch.js';
import { clearBit, fullBitmap } from '../../src/compute/bitmap.js';
import { ByteBuffer, decodeText, encodeText } from '../../src/compute/bytes.js';
import { Output, placeholder } from '../../src/compute/codegen/access.js';
import { Program } from '../../src/compute/codegen/program.js';
import { type Datum, type Scalar, vectorOf } from '../../src/compute/datum.js';
import { absExact } from '../../src/compute/exact.js';
import { QUOTE } from '../../src/compute/text/json-text.js';
import { parseDecimal } from '../../src/compute/text/parse-number.js';
import { parseCode, type Parser, parserFor } from '../../src/compute/text/parse.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { quoted } from '../../src/errors.js';
import { type DataType, isDatetime, isNumeric, sqlName } from '../../src/types/data-type.js';
import { type Formats, spelledParser } from '../csv/spelling.js';
import { hasPlainSpelling } from '../files/plain-values.js';
import type { Messages } from '../messages.js';
import type { Reject } from './locate.js';
import { withStringKernel, withValueKernel } from './plain-column.js';
import { appendString, stringAt } from './tokens.js';

/** Each of `values` is valid JSON, or starts at -1 for null. */
export type ValueReader = (values: Messages, reject: Reject) => Vector;

export type Patterns = Omit<Formats, 'decimalMark'>;

export interface Decoding {
  readonly zone: Zone;
  /** For dates and times. */
  readonly patterns?: Patterns;
  /** Where values go, if not to new buffers. */
  readonly memory?: BatchMemory;
}

/** The year 10000. A count of milliseconds from 1978 on is beyond it. */
const MAX_EPOCH_MICROS = 253_402_300_800_000_000n;
const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;

export function notValid(type: DataType, bytes: Uint8Array, start: number, end: number): string {
  const text = decodeText(bytes, start, Math.min(end, start + 500));
  const shown = bytes[start] === QUOTE ? quoted(text.slice(1, -1)) : quoted(text).slice(1, -1).replaceAll('\\"', '"');
  return `${shown} is not a valid ${sqlName(type)}`;
}

export function scalarReader(type: DataType, { zone, patterns, memory }: Decoding): ValueReader {
  if (type.kind === 'string')
    return withStringKernel(bytesReader(type, appendText, 'it has half a surrogate pair'), type, memory);
  if (type.kind === 'binary') return bytesReader(type, appendBase64, 'it must be a string in base64');
  const byPattern = patterns && spelledParser(type, undefined, { ...patterns, decimalMark: '' }, zone);
  const general = compileReader(type, byPattern, zone);
  return !byPattern && hasPlainSpelling(type, zone) ? withValueKernel(general, type, memory) : general;
}

function compileReader(type: DataType, byPattern: Parser | undefined, zone: Zone): ValueReader {
  const program = new Program();
  const output = new Output(program, type);
  program.forEachRow(() => {
    program.line('const start = starts[row], end = ends[row];');
    const value = program.variable('value', placeholder(type));
    const unusual = `${program.bind(unusualReader(type, byPattern ?? parserFor(type, zone)))}(bytes, start, end, row, reject)`;
    program.block('if (start >= 0)', () => {
      program.line(`const first = bytes[start], quotes = first === ${QUOTE} ? 1 : 0;`);
      const parsed = (): string =>
        parseCode(program, type, zone, ['bytes', '(start + quotes)', '(end - quotes)'], unusual);
      if (byPattern) program.line(`${value} = ${unusual};`);
      else if (isNumeric(type)) program.line(`${value} = ${parsed()};`);
      else if (isDatetime(type) || type.kind === 'interval')
        program.line(`${value} = quotes === 1 ? ${parsed()} : ${unusual};`);
      else if (type.kind === 'boolean') program.line(`${value} = first === 0x74 || (first !== 0x66 && ${unusual});`);
      else program.line(`${unusual};`);
    });
    output.store({ isNull: 'start < 0', value });
  });
  output.finish();
  const read = program.compile<(values: Messages, length: number, reject: Reject) => Vector>(
    'readJson',
    '{ bytes, starts, ends }, length, reject',
  );
  return (values, reject) => read(values, values.count, reject);
}

/** Reads the keys of objects, which are strings whatever type they stand for. */
export function keyReader(type: DataType, zone: Zone): ValueReader {
  if (type.kind === 'string' || type.kind === 'binary') return scalarReader(type, { zone });
  const parse = parserFor(type, zone);
  return ({ bytes, starts, ends }, reject) => {
    const keys = Array.from(starts, (start, row) => {
      const text = encodeText(stringAt(bytes, start, ends[row]));
      const key = parse(text, 0, text.length) as Datum | undefined;
      if (key === undefined) reject(row, `the key ${notValid(type, bytes, start, ends[row])}`);
      return key ?? null;
    });
    return vectorOf(type, keys);
  };
}

/** What the loop leaves: text with escapes or a pattern, a timestamp in seconds, and values that are wrong. */
function unusualReader(
  type: DataType,
  parse: Parser,
): (bytes: Uint8Array, start: number, end: number, row: number, reject: Reject) => Scalar {
  return (bytes, start, end, row, reject) => {
    let value: Scalar | undefined;
    let advice = '';
    if (bytes[start] === QUOTE && type.kind !== 'boolean') {
      const text = encodeText(stringAt(bytes, start, end));
      value = parse(text, 0, text.length);
      if (isDatetime(type)) advice = ` (option ${type.kind === 'date' ? 'dateFormat' : 'timestampFormat'})`;
    } else if (type.kind === 'timestamp') {
      const micros = parseDecimal(bytes, start, end, 6);
      if (micros === undefined || absExact(micros) < MAX_EPOCH_MICROS) value = micros;
      else advice = ': a number counts seconds, so read milliseconds as BIGINT';
    }
    if (value === undefined) reject(row, notValid(type, bytes, start, end) + advice);
    return value ?? (type.kind === 'boolean' ? false : 0);
  };
}

type Append = (bytes: Uint8Array, start: number, end: number, out: ByteBuffer) => boolean;

/** As in Spark, a STRING takes any other value as its JSON text. */
const appendText: Append = (bytes, start, end, out) => {
  if (bytes[start] === QUOTE) return appendString(bytes, start, end, out);
  out.append(bytes, start, end);
  return true;
};

const appendBase64: Append = (bytes, start, end, out) => {
  if (bytes[start] !== QUOTE) return false;
  const text = stringAt(bytes, start, end);
  // Node's decoder skips whatever it does not understand.
  if (!BASE64.test(text) || (text.endsWith('=') ? text.length % 4 !== 0 : text.length % 4 === 1)) return false;
  out.append(Buffer.from(text, 'base64'));
  return true;
};

function bytesReader(type: DataType, append: Append, problem: string): ValueReader {
  return ({ bytes, count, starts, ends }, reject) => {
    const out = new ByteBuffer(8 * count);
    const offsets = new Int32Array(count + 1);
    let validity: Uint8Array | null = null;
    for (let row = 0; row < count; row++) {
      if (starts[row] < 0) clearBit((validity ??= fullBitmap(count)), row);
      else if (!append(bytes, starts[row], ends[row], out))
        reject(row, `${notValid(type, bytes, starts[row], ends[row])}: ${problem}`);
      offsets[row + 1] = out.end;
    }
    return vector(type, count, out.view(), validity, offsets);
  };
}
