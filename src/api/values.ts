// Between JavaScript values and the engine's.
import { inspect } from 'node:util';
import { isPlainObject } from '../arguments.js';
import type { Batch } from '../compute/batch.js';
import { encodeText } from '../compute/bytes.js';
import { type Datum, datumAt, toDatum, vectorOf } from '../compute/datum.js';
import { divideDown, type Exact, exact, fitsBits, multiplyExact } from '../compute/exact.js';
import { formatDatum } from '../compute/text/format.js';
import { parserFor } from '../compute/text/parse.js';
import { isoDuration, parseIsoDuration } from '../compute/time/intervals.js';
import { UTC, type Zone } from '../compute/time/zone.js';
import { SluiceError } from '../errors.js';
import { type Literal, literal } from '../plan/expression.js';
import * as types from '../types/data-type.js';
import { type DataType, type Field, partType } from '../types/data-type.js';

/** A JavaScript value that can stand for a literal. */
export type Value = null | boolean | number | bigint | string | Date | Uint8Array;

/** A value in a row. A struct is an object. */
export type RowValue = Value | RowValue[] | Map<RowValue, RowValue> | { [field: string]: RowValue };

function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime());
}

/** A whole number is an INT, or a BIGINT if it is too large for that; any other number is a DOUBLE. */
export function toLiteral(value: unknown): Literal {
  if (value === null) return literal(null, types.VOID);
  if (typeof value === 'boolean') return literal(value, types.BOOLEAN);
  if (typeof value === 'string') return literal(value, types.STRING);
  if (typeof value === 'bigint' && fitsBits(value, 64)) return literal(exact(value), types.BIGINT);
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) return literal(value, types.DOUBLE);
    return literal(value, fitsBits(value, 32) ? types.INT : types.BIGINT);
  }
  if (isValidDate(value)) return literal(multiplyExact(value.getTime(), 1000), types.TIMESTAMP);
  if (value instanceof Uint8Array) return literal(Uint8Array.from(value), types.BINARY);
  const kinds = 'null, a boolean, a number, a 64-bit bigint, a string, a valid Date or a Uint8Array';
  throw new SluiceError('INVALID_ARGUMENT', `${inspect(value)} is neither a column nor a literal, which is ${kinds}.`);
}

/** Gives `undefined` for a value that is not one of the type. */
function importerFor(type: DataType, zone: Zone): (value: unknown) => Datum | undefined {
  if (types.isNested(type)) return nestedImporter(type, zone);
  if (type.kind === 'interval')
    return (value) => (typeof value === 'string' ? parseIsoDuration(value, type) : undefined);
  const parse = parserFor(type, zone);
  const parsed = (value: string | number | bigint): Datum | undefined => {
    const bytes = encodeText(String(value));
    const scalar = parse(bytes, 0, bytes.length);
    return scalar === undefined ? undefined : toDatum(scalar, type);
  };
  return (value) => {
    if (types.isFloating(type)) return typeof value === 'number' ? value : undefined;
    if (typeof value === 'number' || typeof value === 'bigint') {
      const lostDigits = types.isIntegral(type) && typeof value === 'number' && !Number.isSafeInteger(value);
      return types.isNumeric(type) && !lostDigits ? parsed(value) : undefined;
    }
    if (typeof value === 'string') {
      return type.kind === 'string'
        ? value
        : type.kind === 'decimal' || types.isDatetime(type)
          ? parsed(value)
          : undefined;
    }
    if (isValidDate(value)) return type.kind.startsWith('timestamp') ? multiplyExact(value.getTime(), 1000) : undefined;
    if (value instanceof Uint8Array) return type.kind === 'binary' ? value : undefined;
    return typeof value === 'boolean' && type.kind === 'boolean' ? value : undefined;
  };
}

function partsOfValue(
  value: unknown,
  type: types.ArrayType | types.MapType | types.StructType,
): readonly unknown[] | undefined {
  if (type.kind === 'struct') return tupleOf(value, type.fields);
  if (type.kind === 'array') return Array.isArray(value) ? value : undefined;
  if (value instanceof Map) return value.has(null) || value.has(undefined) ? undefined : [...value];
  return isPlainObject(value) ? Object.entries(value) : undefined;
}

function nestedImporter(
  type: types.ArrayType | types.MapType | types.StructType,
  zone: Zone,
): (value: unknown) => Datum | undefined {
  const inner = type.kind === 'struct' ? type.fields.map((field) => field.type) : [types.elementType(type)];
  const importers = inner.map((part) => importerFor(part, zone));
  return (value) => {
    const given = partsOfValue(value, type);
    const parts = given?.map((part, index) =>
      part === null || part === undefined ? null : importers[index % importers.length](part),
    );
    return parts?.every((part) => part !== undefined) ? parts : undefined;
  };
}

function tupleOf(row: unknown, fields: readonly Field[]): readonly unknown[] | undefined {
  if (Array.isArray(row)) return row.length === fields.length ? row : undefined;
  if (typeof row !== 'object' || row === null) return undefined;
  return fields.map(({ name }): unknown => (Object.hasOwn(row, name) ? Reflect.get(row, name) : null));
}

/** Rows are tuples in the order of the fields, or objects by their names. */
export function toBatch(rows: readonly unknown[], fields: readonly Field[], zone: Zone): Batch {
  const tuples = rows.map((row, index): readonly unknown[] => {
    const tuple = tupleOf(row, fields);
    if (tuple) return tuple;
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `Row ${index} must be an object or ${fields.length} values, but is ${inspect(row)}.`,
    );
  });
  const columns = fields.map(({ name, type, nullable }, position) => {
    const convert = importerFor(type, zone);
    const data = tuples.map((tuple, index) => {
      const value = tuple[position] ?? null;
      const datum = value === null && nullable ? null : convert(value);
      if (datum !== undefined) return datum;
      const problem = `Row ${index} has ${inspect(value)} for ${name}, which is ${types.sqlName(type)}${nullable ? '' : ' NOT NULL'}.`;
      throw new SluiceError('INVALID_ARGUMENT', problem, { place: { column: name } });
    });
    return vectorOf(type, data);
  });
  return { length: rows.length, columns };
}

function toDate(micros: Exact): Date {
  const date = new Date(divideDown(micros, 1000));
  if (isValidDate(date)) return date;
  throw new SluiceError(
    'CAST_OVERFLOW',
    `The timestamp ${formatDatum(micros, types.TIMESTAMP, UTC)} is beyond the range of Date. Cast it to STRING, or use toArrow.`,
  );
}

export function toValue(datum: Datum, type: DataType): RowValue {
  if (datum === null) return null;
  if (type.kind === 'map')
    return new Map((datum as Datum[][]).map(([key, value]) => [toValue(key, type.key), toValue(value, type.value)]));
  if (Array.isArray(datum)) {
    const parts = datum.map((part, index) => toValue(part, partType(type, index)));
    return type.kind === 'struct'
      ? Object.fromEntries(type.fields.map(({ name }, index) => [name, parts[index]]))
      : parts;
  }
  switch (type.kind) {
    case 'bigint':
      return BigInt(datum as Exact);
    case 'timestamp':
    case 'timestamp_ntz':
      return toDate(datum as Exact);
    case 'interval':
      return isoDuration(datum as Exact, type);
    case 'date':
    case 'decimal':
      return formatDatum(datum, type, UTC);
    default:
      return datum;
  }
}

/** An object has one value for a name, so a name that comes again gets `_1`, `_2` and so on. */
export function rowKeys(names: readonly string[]): string[] {
  const taken = new Set(names);
  return names.map((name, index) => {
    if (names.indexOf(name) === index) return name;
    let suffix = 1;
    while (taken.has(`${name}_${suffix}`)) suffix++;
    taken.add(`${name}_${suffix}`);
    return `${name}_${suffix}`;
  });
}

export function toRows({ length, columns }: Batch, keys: readonly string[]): Record<string, RowValue>[] {
  return Array.from({ length }, (_, row) =>
    Object.fromEntries(columns.map((column, index) => [keys[index], toValue(datumAt(column, row), column.type)])),
  );
}
