// How Spark feeds a value of each type to a hash function. The hash of each value is the seed for the next.
import { type DataType, elementType, isMonths, isNested } from '../../types/data-type.js';
import { Span } from '../bytes.js';
import { type Datum, type Scalar, toScalar } from '../datum.js';
import { type Exact, writeWords } from '../exact.js';

export const SPARK_SEED = 42;

export interface Hasher {
  restart(): void;
  addInt(value: number): void;
  addLong(low: number, high: number): void;
  addBytes(span: Span): void;
  result(): Exact;
}

export type Feeder = (hasher: Hasher, value: never) => void;

export function int32At(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}

const words = new Int32Array(2);
const [floats, doubles] = [new Float32Array(words.buffer), new Float64Array(words.buffer)];
const [FLOAT_NAN, DOUBLE_NAN_HIGH] = [0x7fc00000, 0x7ff80000];
/** Decimals up to this precision are hashed as a long. */
const LONG_DIGITS = 18;

const feedInt: Feeder = (hasher, value: number | boolean) => hasher.addInt(Number(value));

const feedLong: Feeder = (hasher, value: Exact) => {
  writeWords(words, 0, 2, value);
  hasher.addLong(words[0], words[1]);
};

// Values that are equal hash alike: adding zero turns -0 into 0, and every NaN has the same bits.
const feedFloat: Feeder = (hasher, value: number) => {
  floats[0] = value + 0;
  hasher.addInt(Number.isNaN(value) ? FLOAT_NAN : words[0]);
};

const feedDouble: Feeder = (hasher, value: number) => {
  doubles[0] = value + 0;
  if (Number.isNaN(value)) hasher.addLong(0, DOUBLE_NAN_HIGH);
  else hasher.addLong(words[0], words[1]);
};

const wideWords = new Int32Array(4);
const wide = new Span(new Uint8Array(wideWords.buffer));

/** As the fewest bytes of two's complement, high byte first. */
const feedWideDecimal: Feeder = (hasher, value: Exact) => {
  writeWords(wideWords, 0, 4, value);
  const [bytes, sign] = [wide.bytes.reverse(), value < 0 ? 0xff : 0];
  wide.start = 0;
  while (wide.start < 15 && bytes[wide.start] === sign && (bytes[wide.start + 1] ^ sign) < 0x80) wide.start++;
  hasher.addBytes(wide);
};

const feedBytes: Feeder = (hasher, value: Span) => hasher.addBytes(value);

/** A null leaves the hash as it is, so it is never fed. */
export function feederFor(type: DataType): Feeder {
  if (isNested(type)) {
    const types = type.kind === 'struct' ? type.fields.map((field) => field.type) : [elementType(type)];
    const feeders = types.map(feederFor) as ((hasher: Hasher, value: Scalar) => void)[];
    return (hasher, parts: Datum[]) =>
      parts.forEach((part, index) => {
        if (part !== null) feeders[index % feeders.length](hasher, toScalar(part));
      });
  }
  switch (type.kind) {
    case 'string':
    case 'binary':
      return feedBytes;
    case 'float':
      return feedFloat;
    case 'double':
      return feedDouble;
    case 'decimal':
      return type.precision <= LONG_DIGITS ? feedLong : feedWideDecimal;
    case 'interval':
      return isMonths(type) ? feedInt : feedLong;
    case 'bigint':
    case 'timestamp':
    case 'timestamp_ntz':
      return feedLong;
    default:
      return feedInt;
  }
}
