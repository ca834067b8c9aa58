// From values as they are stored to the type of the table's column.
import { layoutOf, nullVector, type Vector, vector } from '../../src/compute/batch.js';
import { firstInvalidText, type Span } from '../../src/compute/bytes.js';
import { castKernel } from '../../src/compute/cast.js';
import type { Kernel } from '../../src/compute/codegen/formula.js';
import { calling, identity } from '../../src/compute/codegen/kernels.js';
import { compileUnary } from '../../src/compute/evaluate.js';
import {
  addExact,
  divideTowardZero,
  type Exact,
  exact,
  multiplyExact,
  remainderExact,
} from '../../src/compute/exact.js';
import type { Zone } from '../../src/compute/time/zone.js';
import { SluiceError } from '../../src/errors.js';
import { type DataType, sameType, typeName } from '../../src/types/data-type.js';
import { STORED_TYPES } from './plain.js';
import type { Leaf } from './schema.js';
import { Physical } from './thrift.js';

export type Converter = (stored: Vector) => Vector;

/** Compiles each conversion once, however many files and row groups need it. */
export class Converters {
  private readonly compiled = new Map<string, Converter>();

  constructor(private readonly zone: Zone) {}

  get(leaf: Leaf, target: DataType): Converter {
    const key = [leaf.physical, leaf.adjust, typeName(leaf.type), typeName(target)].join();
    let converter = this.compiled.get(key);
    if (!converter) {
      const [toLeaf, widen] = [toLeafType(leaf), widening(leaf.type, target, this.zone)];
      this.compiled.set(key, (converter = (stored) => widen(toLeaf(stored))));
    }
    return converter;
  }
}

function toLeafType(leaf: Leaf): Converter {
  const { type } = leaf;
  const stored = STORED_TYPES[leaf.physical];
  if (type.kind === 'void') return ({ length }) => nullVector(type, length);
  const kernel = adjustment(leaf);
  if (kernel) return compileUnary(stored, type, kernel);
  if (layoutOf(stored) !== layoutOf(type)) throw new Error('a column is stored in a way that does not suit its type');
  return ({ length, values, offsets }) => {
    const result = vector(type, length, values, null, offsets);
    if (type.kind === 'string' && firstInvalidText(result) >= 0) throw new Error('a string is not valid UTF-8');
    return result;
  };
}

function adjustment({ type, physical, adjust }: Leaf): Kernel | undefined {
  if (adjust === 'millis') return calling((millis: Exact) => multiplyExact(millis, 1000));
  if (adjust === 'half') return calling(halfFloat);
  if (adjust === 'nanos') return calling(wholeMicros);
  if (adjust === 'unsigned') {
    const range = physical === Physical.INT32 ? 2 ** 32 : 2n ** 64n;
    return calling((value: Exact) => (value < 0 ? addExact(value, range) : value));
  }
  if (type.kind === 'decimal') return physical >= Physical.BYTE_ARRAY ? calling(bigEndianInteger) : identity;
  return type.kind === 'tinyint' || type.kind === 'smallint' ? identity : undefined;
}

function wholeMicros(nanos: Exact): Exact {
  if (remainderExact(nanos, 1000) === 0) return divideTowardZero(nanos, 1000);
  throw new SluiceError(
    'UNSUPPORTED_FEATURE',
    'a timestamp has nanoseconds, which would be lost. Write the file with microseconds.',
  );
}

function halfFloat({ bytes, start }: Span): number {
  const [sign, exponent] = [bytes[start + 1] >> 7 ? -1 : 1, (bytes[start + 1] >> 2) & 31];
  const fraction = (((bytes[start + 1] & 3) << 8) | bytes[start]) / 1024;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

function bigEndianInteger({ bytes, start, end }: Span): Exact {
  let value: Exact = end > start ? (bytes[start] << 24) >> 24 : 0;
  for (let at = start + 1; at < end; at++) value = addExact(multiplyExact(value, 256), bytes[at]);
  return value;
}

function widening(from: DataType, to: DataType, zone: Zone): Converter {
  if (sameType(from, to)) return (column) => column;
  return compileUnary(
    from,
    to,
    from.kind === 'bigint' && to.kind === 'double' ? calling(exactDouble) : castKernel(from, to, zone, 'ansi'),
  );
}

function exactDouble(value: Exact): number {
  if (typeof value === 'number' || exact(BigInt(Number(value))) === value) return Number(value);
  throw new SluiceError(
    'SCHEMA_CONFLICT',
    `${value} would be rounded, since the column is a DOUBLE in another file. Read the files apart.`,
  );
}
