// Structs in expressions. Keys are split into their fields, which are faster to hash and which a watermark can bound.

import { quoted, SluiceError, suggest } from '../errors.js';
import { BOOLEAN, sameName, sqlName, type StructType } from '../types/data-type.js';
import { type Expr, type Named, named, TRUE } from './expression.js';

export function structOf(fields: readonly (readonly [name: string, value: Expr])[], present: Expr = TRUE): Expr {
  const type: StructType = {
    kind: 'struct',
    fields: fields.map(([name, { type: inner }]) => ({ name, type: inner, nullable: true })),
  };
  return { kind: 'struct', args: [present, ...fields.map(([, value]) => value)], type, nullable: present !== TRUE };
}

export function fieldOf(struct: Expr, index: number): Expr {
  if (struct.kind === 'struct' && struct.label === undefined) return struct.args[1 + index];
  const { name, type } = (struct.type as StructType).fields[index];
  return { kind: 'field', args: [struct], name, index, type, nullable: true };
}

export function fieldNamed(struct: Expr, name: string, label: string): Expr {
  const names = struct.type.kind === 'struct' ? struct.type.fields.map((field) => field.name) : [];
  const index = names.findIndex((other) => sameName(other, name));
  if (index !== names.findLastIndex((other) => sameName(other, name)))
    throw new SluiceError(
      'AMBIGUOUS_REFERENCE',
      `${label} has several fields ${quoted(name)}. Cast it to rename them.`,
    );
  if (index >= 0) return fieldOf(struct, index);
  const problem = `${label} is ${sqlName(struct.type)}, which has no field ${quoted(name)}.`;
  throw new SluiceError('UNRESOLVED_COLUMN', names.length > 0 ? `${problem} ${suggest(name, names)}` : problem, {
    place: { column: name },
  });
}

/** The fields of a struct, each with its name; none for any other value. */
export function fieldsIn(expr: Expr): [name: string, value: Expr][] {
  return expr.type.kind === 'struct' ? expr.type.fields.map(({ name }, index) => [name, fieldOf(expr, index)]) : [];
}

function isPresent(struct: Expr): Expr {
  return struct.kind === 'struct'
    ? struct.args[0]
    : { kind: 'call', name: 'isnotnull', args: [struct], type: BOOLEAN, nullable: false };
}

/** Makes a value again with each of its flat parts replaced. A struct that can be null has a part that says whether it is. */
export function mapParts(expr: Expr, name: string, replace: (part: Expr, name: string) => Expr): Expr {
  if (expr.type.kind !== 'struct') return replace(expr, name);
  const present = expr.nullable ? replace(isPresent(expr), `${name}_present`) : TRUE;
  return structOf(
    fieldsIn(expr).map(([field, value]) => [field, mapParts(value, `${name}_${field}`, replace)]),
    present,
  );
}

/** The flat parts of a value, in the order in which they are compared. */
export function partsOf(expr: Expr, name: string = ''): Named[] {
  const parts: Named[] = [];
  mapParts(expr, name, (part, partName) => parts[parts.push(named(part, partName)) - 1].expr);
  return parts;
}
