// Between JavaScript values and the engine's.
import { inspect } from 'node:util';
import { isPlainObject } from '../../arguments.js';
import { SluiceError } from '../../errors.js';
import * as types from '../../types/data-type.js';
import { type DataType, type Field, partType } from '../../types/data-type.js';
import type { Batch, Vector } from '../batch.js';
import { isValid } from '../bitmap.js';
import { encodeText } from '../bytes.js';
import { type Datum, datumAt, toDatum, vectorOf } from '../datum.js';
import { divideDown, type Exact, exact, fitsBits, multiplyExact } from '../exact.js';
import { formatDatum } from '../text/format.js';
import { parserFor } from '../text/parse.js';
import { isoDuration, parseIsoDuration } from '../time/intervals.js';
import { UTC, type Zone } from '../time/zone.js';

/** A JavaScript value that can stand for a literal. */
export type Value = null | boolean | number | bigint | string | Date | Uint8Array;

/** A value in a row. A struct is an object. */
export type RowValue = Value | RowValue[] | Map<RowValue, RowValue> | { [field: string]: RowValue };

export function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime());
}

/** Gives `undefined` for a value that is not one of the type. */
export function importerFor(type: DataType, zone: Zone): (value: unknown) => Datum | undefined {
  if (types.isNested(type)) return nestedImporter(type, zone);
  if (type.kind === 'interval')
    return (value) => (typeof value === 'string' ? parseIsoDuration(value, type) : undefined);
  const parse = parserFor(type, zone);
  const parsed = (value: string | number | bigint): Datum | undefined => {
    const bytes = encodeText(String(value));
    const scalar = parse(bytes, 0, bytes.length);
    return scalar === undefined ? undefined : toDatum(scalar, type);
  };
  if (types.isFloating(type))
    return (value) =>
      typeof value === 'number'
        ? value
        : typeof value === 'bigint' && BigInt(Number(value)) === value
          ? Number(value)
          : undefined;
  if (types.isIntegral(type)) {
    const bits = types.INTEGRAL_BITS[type.kind];
    return (value) => {
      const whole =
        typeof value === 'bigint' ? exact(value) : Number.isSafeInteger(value) ? (value as number) + 0 : undefined;
      return whole !== undefined && fitsBits(whole, bits) ? whole : undefined;
    };
  }
  return (value) => {
    if (typeof value === 'number' || typeof value === 'bigint')
      return type.kind === 'decimal' ? parsed(value) : undefined;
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

/** Whether JavaScript has its values as they are stored, so that they need no conversion. */
export function isStoredAsIs({ kind }: DataType): boolean {
  return kind === 'tinyint' || kind === 'smallint' || kind === 'int' || kind === 'float' || kind === 'double';
}

export function valueReader(column: Vector): (row: number) => RowValue {
  const { type, validity } = column;
  if (!isStoredAsIs(type)) return (row) => toValue(datumAt(column, row), type);
  const { values } = column;
  return (row) => (isValid(validity, row) ? values[row] : null);
}

export function toRows({ length, columns }: Batch, keys: readonly string[]): Record<string, RowValue>[] {
  const readers = columns.map(valueReader);
  // Copying a model gives every row one shape, and keeps a column called `__proto__` an ordinary property.
  const model = Object.fromEntries(keys.map((key): [string, RowValue] => [key, null]));
  return Array.from({ length }, (_, row) => {
    const values = { ...model };
    for (let index = 0; index < keys.length; index++) values[keys[index]] = readers[index](row);
    return values;
  });
}
