import { SluiceError } from '../errors.js';
import { backticked } from '../plan/analyzer/resolve-name.js';
import { type DataType, type Field, isNested, sqlName, typeName } from '../types/data-type.js';
import { parseFields } from '../types/ddl.js';
import type { RowOf } from './ddl-types.js';
import type { Loose } from './row-types.js';

/** The columns of a frame. Give it to a reader to get another frame of the same row type. */
export class Schema<Row = Loose> {
  /** Only the compiler sees this. */
  declare readonly rowType?: Row;
  readonly fields: readonly Field[];

  /** @internal */
  constructor(fields: readonly Field[]) {
    this.fields = Object.freeze(fields.map(({ name, type, nullable }) => Object.freeze({ name, type, nullable })));
  }

  fieldNames(): string[] {
    return this.fields.map(({ name }) => name);
  }

  /** As Spark's `printSchema` draws it, down to `depth` levels. */
  treeString(depth: number = Infinity): string {
    const lines = this.fields.flatMap((field) => branches(field, 'nullable', ' |'));
    const levelOf = (line: string): number => line.slice(0, line.indexOf('--')).split('|').length - 1;
    return ['root', ...lines.filter((line) => depth <= 0 || levelOf(line) <= depth)].join('\n');
  }

  /** As a type: `struct<zone:int,total:double>`. */
  simpleString(): string {
    return typeName({ kind: 'struct', fields: this.fields });
  }

  /** As a DDL string: `zone INT, total DOUBLE`. */
  toDDL(): string {
    return this.fields.map((field) => ddlOf(field, ' ')).join(', ');
  }
}

function ddlOf({ name, type, nullable }: Field, separator: string): string {
  return `${/^\w+$/.test(name) ? name : backticked(name)}${separator}${ddlOfType(type)}${nullable ? '' : ' NOT NULL'}`;
}

/** Unlike `sqlName`, it keeps the names of fields as they are. */
function ddlOfType(type: DataType): string {
  if (type.kind === 'struct') return `STRUCT<${type.fields.map((field) => ddlOf(field, ':')).join(',')}>`;
  if (type.kind === 'map') return `MAP<${ddlOfType(type.key)},${ddlOfType(type.value)}>`;
  return type.kind === 'array' ? `ARRAY<${ddlOfType(type.element)}>` : sqlName(type);
}

const TREE_NAMES: Readonly<Partial<Record<string, string>>> = {
  tinyint: 'byte',
  smallint: 'short',
  int: 'integer',
  bigint: 'long',
};

function branches({ name, type, nullable }: Field, property: string | undefined, stem: string): string[] {
  const line = `${stem}-- ${name}: ${isNested(type) ? type.kind : (TREE_NAMES[type.kind] ?? typeName(type))}${property ? ` (${property} = ${nullable})` : ''}`;
  const part = (own: string, inner: DataType, word?: string): string[] =>
    branches({ name: own, type: inner, nullable: true }, word, `${stem}    |`);
  if (type.kind === 'array') return [line, ...part('element', type.element, 'containsNull')];
  if (type.kind === 'map') return [line, ...part('key', type.key), ...part('value', type.value, 'valueContainsNull')];
  return [
    line,
    ...(type.kind === 'struct' ? type.fields : []).flatMap((field) => branches(field, 'nullable', `${stem}    |`)),
  ];
}

/** A DDL string such as `'zone INT, total DOUBLE'`, or another frame's schema. */
export type SchemaLike = string | Schema;

export type RowOfSchema<Given> = Given extends string ? RowOf<Given> : Given extends Schema<infer Row> ? Row : Loose;

/** @internal */
export function fieldsOf(schema: SchemaLike): readonly Field[] {
  if (schema instanceof Schema) return schema.fields;
  if (typeof schema === 'string') return parseFields(schema);
  throw new SluiceError(
    'INVALID_SCHEMA',
    "A schema is a string such as 'zone INT, total DOUBLE', or a frame's schema.",
  );
}
