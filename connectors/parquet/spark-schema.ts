// Spark stores an interval as a bare integer, and keeps its true type in a JSON schema in the footer.
import { decodeText } from '../../src/compute/bytes.js';
import { type DataType, elementType, type Field, isCollection, isMonths, typeName } from '../../src/types/data-type.js';
import { parseType } from '../../src/types/ddl.js';
import type { KeyValue } from './thrift.js';

const KEY = 'org.apache.spark.sql.parquet.row.metadata';

type Part = 'elementType' | 'keyType' | 'valueType';

export type SparkType =
  | string
  | undefined
  | ({ readonly type?: string; readonly fields?: readonly { readonly type: SparkType }[] } & {
      readonly [Key in Part]?: SparkType;
    });

/** The schema, if the entry is Spark's and may name an interval. */
export function sparkSchemaIn({ key, value }: KeyValue<Uint8Array>): SparkType {
  const text = value && decodeText(key) === KEY ? decodeText(value) : '';
  return text.includes('"interval ') ? (JSON.parse(text) as SparkType) : undefined;
}

/** A number picks a struct's field. */
export function sparkPart(type: SparkType, part: Part | number): SparkType {
  if (!type || typeof type === 'string') return undefined;
  return typeof part === 'number' ? type.fields?.at(part)?.type : type[part];
}

/** The interval that the type names, if integers of the stored type can be that. */
export function intervalIn(type: SparkType, stored: DataType): DataType | undefined {
  if (typeof type !== 'string' || !type.startsWith('interval ')) return undefined;
  const interval = parseType(type);
  return stored.kind === (isMonths(interval) ? 'int' : 'bigint') ? interval : undefined;
}

/** The footer's entries for these columns: none, unless there is an interval among them. */
export function sparkEntries(fields: readonly Field[]): KeyValue<string>[] | undefined {
  const schema: DataType = { kind: 'struct', fields };
  return holdsInterval(schema) ? [{ key: KEY, value: JSON.stringify(asJson(schema)) }] : undefined;
}

function holdsInterval(type: DataType): boolean {
  if (type.kind === 'struct') return type.fields.some((field) => holdsInterval(field.type));
  return isCollection(type) ? holdsInterval(elementType(type)) : type.kind === 'interval';
}

const JSON_NAMES: Readonly<Partial<Record<DataType['kind'], string>>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
};

function asJson(type: DataType): object | string {
  switch (type.kind) {
    case 'struct': {
      const fields = type.fields.map(({ name, type }) => ({ name, type: asJson(type), nullable: true, metadata: {} }));
      return { type: 'struct', fields };
    }
    case 'array':
      return { type: 'array', elementType: asJson(type.element), containsNull: true };
    case 'map':
      return { type: 'map', keyType: asJson(type.key), valueType: asJson(type.value), valueContainsNull: true };
    default:
      return JSON_NAMES[type.kind] ?? typeName(type);
  }
}
