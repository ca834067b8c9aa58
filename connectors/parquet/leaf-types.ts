// What the plain values of a column mean, from their physical type and its annotation.
import type { DataType } from '../../src/types/data-type.js';
import * as types from '../../src/types/data-type.js';
import type { Nanoseconds } from '../columnar/nanoseconds.js';
import { CONVERTED_TYPES, Physical, type SchemaElement, type TimeUnit } from './thrift.js';

type Unit = 'millis' | 'micros' | 'nanos';

export interface Meaning {
  readonly type: DataType;
  /** What must be done to the stored value, beyond widening or narrowing it. */
  readonly adjust?: 'unsigned' | 'millis' | 'nanos' | 'truncate' | 'half' | 'uuid' | 'interval' | `time in ${Unit}`;
}

const { INT32, INT64, INT96, BYTE_ARRAY, FIXED } = Physical;

const SIGNED: Readonly<Partial<Record<string, DataType>>> = {
  8: types.TINYINT,
  16: types.SMALLINT,
  32: types.INT,
  64: types.BIGINT,
};
const UNSIGNED: Readonly<Partial<Record<string, DataType>>> = {
  8: types.SMALLINT,
  16: types.INT,
  32: types.BIGINT,
  64: types.decimal(20, 0),
};

/** The type that each physical type is decoded to, by its number. */
export const STORED_TYPES: readonly DataType[] = [
  ...[types.BOOLEAN, types.INT, types.BIGINT, types.TIMESTAMP],
  ...[types.FLOAT, types.DOUBLE, types.BINARY, types.BINARY],
];

export function annotationOf({ converted_type: number }: SchemaElement): string {
  return CONVERTED_TYPES[number ?? -1] ?? '';
}

/** For a type that cannot be read, it gives a description. */
export function meaningOf(element: SchemaElement, nanoseconds: Nanoseconds): Meaning | string {
  const [physical, width, logical] = [element.type ?? -1, element.type_length ?? 0, element.logicalType ?? {}];
  const annotation = annotationOf(element);
  const stored = (meaning: Meaning | string, ...suitable: number[]): Meaning | string =>
    suitable.includes(physical) ? meaning : 'a type whose annotation does not suit its storage';

  if (!(physical in STORED_TYPES) || (physical === FIXED && width <= 0)) return 'of an unknown physical type';
  if (logical.UNKNOWN) return { type: types.VOID };
  if (physical === INT96) return inNanoseconds(types.TIMESTAMP, nanoseconds);
  // The definitions predate FLOAT16 and UUID, which are the only newer annotations of values of these widths.
  const isNewer = physical === FIXED && element.logicalType && !Object.values(logical).some(Boolean);
  if (isNewer && width === 2) return { type: types.FLOAT, adjust: 'half' };
  if (isNewer && width === 16) return { type: types.STRING, adjust: 'uuid' };
  if (annotation === 'INTERVAL' && width === 12)
    return stored({ type: types.interval('day', 'second'), adjust: 'interval' }, FIXED);
  if (logical.STRING ?? logical.ENUM ?? logical.JSON ?? /^(UTF8|ENUM|JSON)$/.test(annotation))
    return stored({ type: types.STRING }, BYTE_ARRAY, FIXED);
  if (logical.DATE || annotation === 'DATE') return stored({ type: types.DATE }, INT32);
  if (logical.DECIMAL || annotation === 'DECIMAL') return stored(decimalOf(element), INT32, INT64, BYTE_ARRAY, FIXED);
  if (logical.TIME || annotation.startsWith('TIME_'))
    return stored({ type: types.STRING, adjust: `time in ${unitOf(logical.TIME?.unit, annotation)}` }, INT32, INT64);
  if (logical.TIMESTAMP || annotation.startsWith('TIMESTAMP')) {
    const type = logical.TIMESTAMP?.isAdjustedToUTC === false ? types.TIMESTAMP_NTZ : types.TIMESTAMP;
    const unit = unitOf(logical.TIMESTAMP?.unit, annotation);
    if (unit === 'nanos') return stored(inNanoseconds(type, nanoseconds), INT64);
    return stored({ type, adjust: unit === 'millis' ? unit : undefined }, INT64);
  }
  const bits = logical.INTEGER?.bitWidth ?? /INT_(\d+)/.exec(annotation)?.[1];
  if (bits === undefined) return { type: STORED_TYPES[physical] };
  const unsigned = logical.INTEGER ? !logical.INTEGER.isSigned : annotation.startsWith('U');
  const type = (unsigned ? UNSIGNED : SIGNED)[bits];
  if (!type) return `an integer of ${bits} bits`;
  return stored({ type, adjust: unsigned ? 'unsigned' : undefined }, Number(bits) === 64 ? INT64 : INT32);
}

function decimalOf(element: SchemaElement): Meaning | string {
  const stated = element.logicalType?.DECIMAL ?? element;
  const [precision, scale] = [stated.precision ?? 0, stated.scale ?? 0];
  return precision > 0 && precision <= types.MAX_PRECISION && scale >= 0 && scale <= precision
    ? { type: types.decimal(precision, scale) }
    : `DECIMAL(${precision},${scale}), where a decimal has from 1 to ${types.MAX_PRECISION} digits`;
}

function unitOf(unit: TimeUnit | null | undefined, annotation: string): Unit {
  if (unit) return unit.MILLIS ? 'millis' : unit.MICROS ? 'micros' : 'nanos';
  return annotation.endsWith('MILLIS') ? 'millis' : 'micros';
}

function inNanoseconds(type: DataType, nanoseconds: Nanoseconds): Meaning {
  if (nanoseconds === 'bigint') return { type: types.BIGINT };
  return { type, adjust: nanoseconds === 'fail' ? 'nanos' : 'truncate' };
}
