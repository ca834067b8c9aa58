// Expressions as text: Spark's names for result columns, and the lines of a printed plan.
import { formatDatum } from '../compute/text/format.js';
import type { Zone } from '../compute/time/zone.js';
import { findFunction } from '../functions/registry.js';
import { isDatetime, sqlName } from '../types/data-type.js';
import type { Expr, Literal } from './expression.js';

/** A column's name leaves out implicit casts and the quotes around strings; a plan shows both. */
export type Style = 'name' | 'plan';

export function display(expr: Expr, zone: Zone, style: Style): string {
  switch (expr.kind) {
    case 'column':
      return expr.name;
    case 'literal':
      return displayLiteral(expr, zone, style);
    case 'cast': {
      const operand = display(expr.args[0], zone, style);
      return expr.implicit && style === 'name' ? operand : `CAST(${operand} AS ${sqlName(expr.type)})`;
    }
    case 'field':
      return `${display(expr.args[0], zone, style)}.${expr.name}`;
    case 'struct':
      return `struct(${expr.args
        .slice(1)
        .map((arg) => display(arg, zone, style))
        .join(', ')})`;
    case 'call':
    case 'aggregate': {
      const args = expr.args.map((arg) => display(arg, zone, style));
      return findFunction(expr.name).display?.(args) ?? `${expr.name}(${args.join(', ')})`;
    }
  }
}

function displayLiteral({ value, type }: Literal, zone: Zone, style: Style): string {
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex').toUpperCase()}'`;
  const text = formatDatum(value, type, zone);
  if (value !== null && isDatetime(type)) return `${sqlName(type)} '${text}'`;
  return typeof value === 'string' && style === 'plan' ? `'${text}'` : text;
}
