// Expressions as text: Spark's names for result columns, and the lines of a printed plan.
import { datumCast } from '../compute/cast.js';
import { formatDatum } from '../compute/text/format.js';
import type { Zone } from '../compute/time/zone.js';
import { functionNamed } from '../functions/registry.js';
import { isDatetime, isNested, sqlName, STRING } from '../types/data-type.js';
import { callSite } from './bind.js';
import type { Expr, FrameBound, Literal, Over, SortKey } from './expression.js';

/** A column's name leaves out implicit and nested casts, and the quotes around strings; a plan shows both. */
export type Style = 'name' | 'plan';

export function display(expr: Expr, zone: Zone, style: Style): string {
  if (style === 'name' && expr.label !== undefined) return expr.label;
  const texts = (exprs: readonly Expr[]): string[] => exprs.map((arg) => display(arg, zone, style));
  switch (expr.kind) {
    case 'column':
    case 'reading':
      return expr.name;
    case 'variable':
      return style === 'name' ? 'namedlambdavariable()' : expr.name;
    case 'literal':
      return displayLiteral(expr, zone, style);
    case 'cast': {
      const [operand] = texts(expr.args);
      return style === 'name' && (expr.implicit || isNested(expr.type))
        ? operand
        : `${expr.mode === 'try' ? 'TRY_' : ''}CAST(${operand} AS ${sqlName(expr.type)})`;
    }
    case 'field':
      return `${texts(expr.args)[0]}.${expr.name}`;
    case 'struct':
      return `struct(${texts(expr.args.slice(1)).join(', ')})`;
    case 'lambda': {
      const [body, ...variables] = texts([...expr.args, ...expr.variables]);
      return style === 'name'
        ? `lambdafunction(${[body, ...variables].join(', ')})`
        : `(${variables.join(', ')}) -> ${body}`;
    }
    case 'grouping':
    case 'udf':
      return `${expr.name}(${texts(expr.args).join(', ')})`;
    case 'generated':
      return display(expr.call, zone, style);
    case 'over':
      return `${display(expr.call, zone, style)} OVER (${displayWindow(expr, zone, style)})`;
    case 'subquery': {
      const args = texts(expr.args);
      const [outer, tested] = [
        args.slice(0, expr.parameters.length).join(', '),
        args.slice(expr.parameters.length).join(', '),
      ];
      return expr.name === 'in'
        ? `(${tested} IN (listquery(${outer})))`
        : `${expr.name === 'scalar' ? 'scalarsubquery' : 'exists'}(${outer})`;
    }
    case 'call':
    case 'aggregate': {
      const site = callSite(expr, zone);
      const args = texts(expr.args.slice(0, site.args.length));
      if (expr.distinct) args[0] = `DISTINCT ${args[0]}`;
      const text = functionNamed(expr.name).display?.(args, site) ?? `${expr.name}(${args.join(', ')})`;
      return expr.filtered ? `${text} FILTER (WHERE ${texts(expr.args.slice(-1))[0]})` : text;
    }
  }
}

export function displayOrder(keys: readonly SortKey[], zone: Zone, style: Style): string {
  return keys
    .map(
      ({ expr, descending, nullsFirst }) =>
        `${display(expr, zone, style)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
    )
    .join(', ');
}

function displayWindow({ partitionBy, orderBy, frame }: Over, zone: Zone, style: Style): string {
  const bound = (end: FrameBound<Literal>, side: string): string => {
    if ('offset' in end) return `${display(end.offset, zone, style)} ${end.kind.toUpperCase()}`;
    return end.kind === 'current' ? 'CURRENT ROW' : `UNBOUNDED ${side}`;
  };
  return [
    ...(partitionBy.length > 0
      ? [`PARTITION BY ${partitionBy.map((key) => display(key, zone, style)).join(', ')}`]
      : []),
    ...(orderBy.length > 0 ? [`ORDER BY ${displayOrder(orderBy, zone, style)}`] : []),
    `${frame.unit.toUpperCase()} BETWEEN ${bound(frame.start, 'PRECEDING')} AND ${bound(frame.end, 'FOLLOWING')}`,
  ].join(' ');
}

function displayLiteral({ value, type }: Literal, zone: Zone, style: Style): string {
  if (value instanceof Uint8Array) return `X'${Buffer.from(value).toString('hex').toUpperCase()}'`;
  // In a name, a tiny decimal has an exponent, as when it is cast with ANSI mode off.
  if (value !== null && type.kind === 'decimal' && style === 'name')
    return datumCast(type, STRING, zone, 'legacy')?.(value) as string;
  const text = formatDatum(value, type, zone);
  if (value !== null && isDatetime(type)) return `${sqlName(type)} '${text}'`;
  return typeof value === 'string' && style === 'plan' ? `'${text}'` : text;
}
