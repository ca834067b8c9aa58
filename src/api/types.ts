// PySpark's constructors of types. Each gives the type's DDL text, which is what Sluice takes everywhere.

import { backticked } from '../plan/analyzer/resolve-name.js';

const spelt =
  <const Ddl extends string>(ddl: Ddl) =>
  (): Ddl =>
    ddl;

export const BooleanType = spelt('boolean');
export const ByteType = spelt('tinyint');
export const ShortType = spelt('smallint');
export const IntegerType = spelt('int');
export const LongType = spelt('bigint');
export const FloatType = spelt('float');
export const DoubleType = spelt('double');
export const StringType = spelt('string');
export const BinaryType = spelt('binary');
export const DateType = spelt('date');
export const TimestampType = spelt('timestamp');
export const TimestampNTZType = spelt('timestamp_ntz');

export function DecimalType(precision: number = 10, scale: number = 0): `decimal(${number},${number})` {
  return `decimal(${precision},${scale})`;
}

export function ArrayType<Element extends string>(element: Element): `array<${Element}>` {
  return `array<${element}>`;
}

export function MapType(key: string, value: string): string {
  return `map<${key},${value}>`;
}

export function StructField(name: string, type: string, nullable: boolean = true): string {
  return `${backticked(name)}:${type}${nullable ? '' : ' not null'}`;
}

/** Serves as a schema too. */
export function StructType(fields: readonly string[]): string {
  return `struct<${fields.join(',')}>`;
}
