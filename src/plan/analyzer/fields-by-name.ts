// Matches the fields of structs by name, for `unionByName`, since a cast goes by position.

import type { Dialect } from '../../functions/definition.js';
import { array, type DataType, type Field, sameName, sameType } from '../../types/data-type.js';
import { type Expr, type Lambda, literal, newId, type Variable } from '../expression.js';
import { fieldNamed, structOf } from '../structs.js';
import { call } from './call.js';

function fieldIn(fields: readonly Field[], name: string): Field | undefined {
  return fields.find((field) => sameName(field.name, name));
}

/** The first type, with the fields that only the second has at the end of each struct. */
export function withAllFields(first: DataType, second: DataType): DataType {
  if (first.kind === 'array' && second.kind === 'array') return array(withAllFields(first.element, second.element));
  if (first.kind !== 'struct' || second.kind !== 'struct') return first;
  const shared = first.fields.map((field) => ({
    ...field,
    type: withAllFields(field.type, (fieldIn(second.fields, field.name) ?? field).type),
  }));
  return { kind: 'struct', fields: [...shared, ...second.fields.filter(({ name }) => !fieldIn(first.fields, name))] };
}

/** A value whose structs have their fields in the order of `model`. With `padded`, those that it lacks are null. */
export function inShapeOf(expr: Expr, model: DataType, padded: boolean, dialect: Dialect): Expr {
  const { type } = expr;
  if (sameType(type, model)) return expr;
  if (type.kind === 'array' && model.kind === 'array') {
    const element: Variable = { kind: 'variable', id: newId(), name: 'element', type: type.element, nullable: true };
    const body = inShapeOf(element, model.element, padded, dialect);
    const lambda: Lambda = { kind: 'lambda', variables: [element], args: [body], type: body.type, nullable: true };
    return body === element ? expr : call('transform', [expr, lambda], dialect);
  }
  if (type.kind !== 'struct' || model.kind !== 'struct') return expr;
  if (!padded && type.fields.length !== model.fields.length) return expr;
  const fields = model.fields.map(({ name, type: wanted }): [string, Expr] => [
    name,
    padded && !fieldIn(type.fields, name)
      ? literal(null, wanted)
      : inShapeOf(fieldNamed(expr, name, "The second frame's struct"), wanted, padded, dialect),
  ]);
  return structOf(fields, call('isnotnull', [expr], dialect));
}
