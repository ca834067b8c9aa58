import { SluiceError } from '../errors.js';
import { type Field, typeName } from '../types/data-type.js';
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

  /** As a DDL string: `zone INT, total DOUBLE`. */
  toDDL(): string {
    const spelt = this.fields.map(({ name, type, nullable }) => {
      const plain = /^\w+$/.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
      return `${plain} ${typeName(type).toUpperCase()}${nullable ? '' : ' NOT NULL'}`;
    });
    return spelt.join(', ');
  }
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
