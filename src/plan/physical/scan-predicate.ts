// Recognises the conditions that a source can check against its statistics.
import { isIntegral } from '../../types/data-type.js';
import type { Predicate } from '../connector.js';
import type { Attribute, Expr } from '../expression.js';

const MIRRORED = { '<': '>', '<=': '>=', '>': '<', '>=': '<=', '=': '=' } as const;

export function scanPredicate(condition: Expr, columns: readonly Attribute[]): Predicate | undefined {
  if (condition.kind !== 'call') return undefined;
  const mirror = condition.name in MIRRORED && condition.args[0].kind === 'literal';
  const test = mirror ? MIRRORED[condition.name as keyof typeof MIRRORED] : condition.name;
  const [subject, ...others] = mirror ? condition.args.toReversed() : condition.args;
  const column = positionOf(subject, columns);
  const values = others.flatMap((other) => (other.kind === 'literal' && other.value !== null ? [other.value] : []));
  if (column < 0 || values.length < others.length) return undefined;
  if (test === 'isnull' || test === 'isnotnull') return { column, test };
  if (test === '=' || test === 'in') return { column, test: 'in', values };
  return test === '<' || test === '<=' || test === '>' || test === '>='
    ? { column, test, value: values[0] }
    : undefined;
}

/** Looks through the casts that change no value, since numbers of all types compare with each other. */
function positionOf(expr: Expr, columns: readonly Attribute[]): number {
  if (expr.kind === 'column') return columns.findIndex(({ id }) => id === expr.id);
  if (expr.kind !== 'cast' || !expr.implicit) return -1;
  const [from, to] = [expr.args[0].type, expr.type];
  const toDouble = to.kind === 'double' && (from.kind === 'float' || (isIntegral(from) && from.kind !== 'bigint'));
  return toDouble || (isIntegral(from) && isIntegral(to)) ? positionOf(expr.args[0], columns) : -1;
}
