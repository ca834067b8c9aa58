// Reads the arguments of `createDataFrame`.
import type { RecordBatch, Table } from 'apache-arrow';
import { checkText, invalidArgument } from '../arguments.js';
import { conformedRows } from '../compute/interop/conform.js';
import { fieldsOfArrow, isArrowRows } from '../compute/interop/from-arrow.js';
import { inferFields } from '../compute/interop/infer-fields.js';
import { toBatch } from '../compute/interop/values.js';
import type { Zone } from '../compute/time/zone.js';
import { renamed } from '../plan/analyzer/columns.js';
import { backticked, resolveName } from '../plan/analyzer/resolve-name.js';
import { memoryScan, project } from '../plan/build.js';
import { passOn } from '../plan/expression.js';
import { outputOf, type Plan } from '../plan/logical.js';
import type { DataType } from '../types/data-type.js';
import { parseType } from '../types/ddl.js';
import type { Flat, Loose } from './row-types.js';
import { fieldsOf, Schema, type SchemaLike } from './schema.js';

export type LocalRows = readonly unknown[] | Table | RecordBatch;

/** Whether a `number` is an INT, a BIGINT or a DOUBLE depends on all its values, which the compiler does not see. */
type Inferred<Type> = number extends Type ? Loose : undefined extends Type ? NonNullable<Type> | null : Type;

export type InferredRow<Item> = Item extends readonly unknown[]
  ? Loose
  : Flat<{ -readonly [Key in keyof Item]-?: Inferred<Item[Key]> }>;

/** The type that a schema such as `'int'` names, as against a list of fields or a struct. */
function loneType(schema: unknown): DataType | undefined {
  try {
    const type = typeof schema === 'string' ? parseType(schema) : undefined;
    return type?.kind === 'struct' ? undefined : type;
  } catch {
    return undefined;
  }
}

/** @internal `schema` may be only the names of the first columns, or the type of rows that are single values. */
export function localRows(rows: unknown, schema: SchemaLike | readonly string[] | undefined, zone: Zone): Plan {
  const type = loneType(schema);
  if (type && Array.isArray(rows)) {
    const tuples = rows.map((value: unknown) => [value]);
    return localRows(tuples, new Schema([{ name: 'value', type, nullable: true }]), zone);
  }
  const declared = schema === undefined || Array.isArray(schema) ? undefined : fieldsOf(schema as SchemaLike);
  const scanOf = (): Plan => {
    if (isArrowRows(rows)) {
      const fields = declared ?? fieldsOfArrow(rows.schema.fields);
      return memoryScan(conformedRows(rows, fields, 'The Arrow table'), fields);
    }
    if (!Array.isArray(rows)) throw invalidArgument('The rows', 'an array, or a Table of apache-arrow', rows);
    const fields = declared ?? inferFields(rows);
    return memoryScan(toBatch(rows, fields, zone), fields);
  };
  const plan = scanOf();
  if (!Array.isArray(schema)) return plan;
  const names = schema.map((name) => checkText('A column name', name));
  const output = outputOf(plan);
  // Objects have names already, and those decide, whatever their order.
  const byName =
    names.every((name) => output.some((attribute) => attribute.name === name)) && names.length === output.length;
  return project(
    plan,
    byName
      ? names.map((name) => passOn(resolveName(backticked(name), output)))
      : renamed(output.map(passOn), [...names, ...output.slice(names.length).map(({ name }) => name)]),
  );
}
