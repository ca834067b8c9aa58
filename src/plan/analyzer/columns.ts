// The columns that one item of a select list stands for, with Spark's names for those that have none.

import { quoted, SluiceError, suggest } from '../../errors.js';
import { findFunction, functionNamed } from '../../functions/registry.js';
import { INT, partType } from '../../types/data-type.js';
import { type Call, type Expr, type Named, named, newId, passOn } from '../expression.js';
import { attributesOf } from '../logical.js';
import { located } from '../sql-position.js';
import { fieldsIn } from '../structs.js';
import { type Syntax, unaliased } from '../syntax.js';
import { resolveFunction } from './resolve-call.js';
import { columnsOf, nameParts, resolveName } from './resolve-name.js';
import { Scope } from './scope.js';

export function resolveColumns(syntax: Syntax, scope: Scope): Named[] {
  return located(syntax.at, () => {
    if (syntax.kind === 'star') return expandStar(syntax, scope);
    const inner = unaliased(syntax);
    const generates = inner.kind === 'call' && findFunction(inner.name)?.kind === 'generator';
    const columns = generates ? generatedColumns(resolveFunction(inner, scope)) : [plainColumn(inner, scope)];
    return syntax.kind === 'alias' ? renamed(columns, syntax.names) : columns;
  });
}

export function renamed(columns: readonly Named[], names: readonly string[]): Named[] {
  if (names.length === columns.length) return columns.map(({ expr }, index) => named(expr, names[index]));
  const problem = `There are ${columns.length} columns (${columns.map(({ attribute }) => attribute.name).join(', ')}), but ${names.length} names for them`;
  throw new SluiceError('NUM_COLUMNS_MISMATCH', `${problem} (${names.join(', ')}).`);
}

function plainColumn(syntax: Syntax, scope: Scope): Named {
  const expr = scope.expr(syntax);
  if (expr.kind === 'column' && expr.label === undefined && scope.attributes.some(({ id }) => id === expr.id)) {
    const { id, name, type, nullable, qualifier } = expr;
    return { attribute: { id, name, type, nullable, qualifier }, expr };
  }
  // A cast keeps the name of a column.
  const [written, inner] =
    syntax.kind === 'cast' && expr.kind === 'cast' ? [syntax.operand, expr.args[0]] : [syntax, expr];
  if (written.kind === 'alias') return named(expr, written.names[0]);
  const isPath = written.kind === 'name' && scope.find(written.text) !== undefined;
  return named(
    expr,
    inner.kind === 'column' && inner.label === undefined
      ? inner.name
      : isPath
        ? (nameParts((written as { text: string }).text).at(-1) as string)
        : scope.text(expr),
  );
}

export function expandStar(
  { of, columns: listed, except = [] }: Extract<Syntax, { kind: 'star' }>,
  scope: Scope,
): Named[] {
  if (listed) return listed.map((syntax) => plainColumn(syntax, scope));
  const attributes =
    of === undefined ? scope.attributes.filter(({ hidden }) => !hidden) : columnsOf(of, scope.attributes);
  const columns =
    of === undefined || attributes.length > 0
      ? attributes.map((attribute) => passOn({ ...attribute, hidden: false }))
      : fieldColumns(of, scope);
  const unwanted = except.map((name) => resolveName(name, attributesOf(columns)).id);
  if (new Set(unwanted).size < unwanted.length)
    throw new SluiceError('INVALID_ARGUMENT', 'EXCEPT names a column twice.');
  return columns.filter(({ attribute }) => !unwanted.includes(attribute.id));
}

function fieldColumns(name: string, scope: Scope): Named[] {
  const struct = scope.find(name);
  if (struct?.type.kind === 'struct') return fieldsIn(struct).map(([field, value]) => named(value, field));
  const frames = scope.attributes.flatMap(({ name: own, type, qualifier }) =>
    [qualifier ?? [], type.kind === 'struct' ? own : []].flat(),
  );
  throw new SluiceError(
    'UNRESOLVED_COLUMN',
    `${quoted(name)} is neither a frame nor a struct, so it has no columns. ${suggest(name, frames)}`,
    { place: { column: name } },
  );
}

function generatedColumns(call: Call): Named[] {
  const { position, spreads, outer = false } = functionNamed<'generator'>(call.name);
  const shared = { kind: 'generated', id: newId(), call } as const;
  const element: Expr = { ...shared, name: 'element', type: partType(call.type, 0), nullable: true };
  const values = spreads || call.type.kind === 'map' ? fieldsIn(element) : [['col', element] as const];
  const front = position ? [named({ ...shared, name: 'position', type: INT, nullable: outer }, 'pos')] : [];
  return [...front, ...values.map(([name, value]) => named(value, name))];
}
