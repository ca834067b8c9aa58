import { asNamePart, findPath, noSuchColumn } from '../plan/analyzer/resolve-name.js';
import type { Attribute } from '../plan/expression.js';
import { outputOf, type Plan } from '../plan/logical.js';
import type { Syntax } from '../plan/syntax.js';

/** @internal A column that is tied to this plan, for `DataFrame.col`. */
export function ownColumn(plan: Plan, name: string): Syntax {
  const origin = (attribute: Attribute): Syntax => ({
    kind: 'name',
    text: asNamePart(attribute.name),
    origin: { plan, id: attribute.id },
  });
  if (name === '*') return { kind: 'star', columns: outputOf(plan).map(origin) };
  const path = findPath(name, outputOf(plan));
  if (!path) throw noSuchColumn(name, outputOf(plan));
  const value = path.fields.reduce<Syntax>(
    (operand, field) => ({ kind: 'field', operand, name: field }),
    origin(path.attribute),
  );
  return path.fields.length > 0 ? { kind: 'alias', operand: value, names: path.fields.slice(-1) } : value;
}
