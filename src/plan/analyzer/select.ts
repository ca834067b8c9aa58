// Builds the plans that choose and compute columns.
import { SluiceError } from '../../errors.js';
import { sameName } from '../../types/data-type.js';
import { project } from '../build.js';
import { column, contains, type Expr, type Named, named, passOn, type SortKey } from '../expression.js';
import { attributesOf, outputOf, type Plan } from '../logical.js';
import { partsOf } from '../structs.js';
import type { Syntax } from '../syntax.js';
import { resolveColumns } from './columns.js';
import type { Environment } from './environment.js';
import { aggregate } from './group.js';
import { withoutHidden } from './join.js';
import { backticked, resolveName } from './resolve-name.js';
import { hasAggregate, Scope } from './scope.js';
import { withoutSessions, withWindows } from './windows.js';

/** A select list that holds an aggregate makes one group of all rows. */
export function select(input: Plan, given: readonly Syntax[], environment: Environment): Plan {
  const { source, list } = withoutSessions(withWindows(input, given, environment));
  const columns = resolveList(list, new Scope([input], environment)).flat();
  return columns.some(({ expr }) => hasAggregate(expr))
    ? aggregate({ input, source, keys: [] }, columns, environment)
    : project(source, columns);
}

/** The columns of each item of a select list. An item may use the aliases of those before it. */
export function resolveList(list: readonly Syntax[], scope: Scope): Named[][] {
  const aliases: Named[] = [];
  return list.map((syntax) => {
    const columns = resolveColumns(syntax, aliases.length > 0 ? scope.defining('after', aliases) : scope);
    if (syntax.kind === 'alias')
      aliases.push(...columns.filter(({ expr }) => !contains(expr, ({ kind }) => kind === 'generated')));
    return columns;
  });
}

/** Adds columns, or replaces those of the same names. A column of the input hides an added one of its name. */
export function withColumns(
  input: Plan,
  values: readonly (readonly [name: string, value: Syntax])[],
  environment: Environment,
): Plan {
  const aliased = values.map(([name, operand]): Syntax => ({ kind: 'alias', operand, names: [name] }));
  const { source, list } = withoutSessions(withWindows(input, aliased, environment));
  const scope = new Scope([input], environment);
  const added = resolveList(list, scope).flat();
  added.forEach(({ expr }) => scope.forbid(['aggregate'], expr, 'in withColumn'));
  added.forEach(({ attribute }) => resolveName(backticked(attribute.name), attributesOf(added)));
  const existing = outputOf(withoutHidden(input));
  const columns = existing.map(
    (old) => added.find(({ attribute }) => sameName(attribute.name, old.name)) ?? passOn(old),
  );
  return project(source, [...columns, ...added.filter((value) => !columns.includes(value))]);
}

export function filter(input: Plan, condition: Syntax, environment: Environment): Plan {
  return { kind: 'filter', input, condition: new Scope([input], environment).condition(condition, 'in a filter') };
}

export function sort(input: Plan, keys: readonly SortKey[]): Plan {
  return { kind: 'sort', input, keys: keys.flatMap(flatSortKeys) };
}

/** Fields are faster to compare than their struct, but only in an order that puts the nulls at the same end of both. */
function flatSortKeys(key: SortKey): SortKey[] {
  const { descending, nullsFirst } = key;
  if (key.expr.type.kind !== 'struct' || descending === nullsFirst) return [key];
  return partsOf(key.expr).map(({ expr }) => ({ expr, descending, nullsFirst }));
}

export function rename(input: Plan, from: string, to: string): Plan {
  const columns = outputOf(input).map((attribute) =>
    sameName(attribute.name, from) ? named(column(attribute), to) : passOn(attribute),
  );
  return project(input, columns);
}

function ifPresent(syntax: Syntax, scope: Scope): Expr[] {
  try {
    return [scope.scalar(syntax, 'dropped')];
  } catch (error) {
    if (error instanceof SluiceError && error.code === 'UNRESOLVED_COLUMN') return [];
    throw error;
  }
}

/** A name drops every column so called, and a column only itself. One that is not there is no error. */
export function drop(input: Plan, unwanted: readonly (string | Syntax)[], environment: Environment): Plan {
  const scope = new Scope([input], environment);
  const exprs = unwanted.flatMap((item) => (typeof item === 'string' ? [] : ifPresent(item, scope)));
  const kept = outputOf(input)
    .filter(({ name }) => !unwanted.some((item) => typeof item === 'string' && sameName(item, name)))
    .filter(({ id }) => !exprs.some((expr) => expr.kind === 'column' && expr.id === id));
  return project(input, kept.map(passOn));
}
