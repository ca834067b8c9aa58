// Builds the plans that choose and compute columns.
import { SluiceError } from '../../errors.js';
import { findFunction } from '../../functions/registry.js';
import { sameName } from '../../types/data-type.js';
import { project } from '../build.js';
import { type Attribute, column, contains, type Named, named, passOn, type SortKey } from '../expression.js';
import { attributesOf, outputOf, type Plan } from '../logical.js';
import { partsOf } from '../structs.js';
import type { CallSyntax, Syntax } from '../syntax.js';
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

/** Adds columns, or replaces those of the same names. All are computed from the input. */
export function withColumns(
  input: Plan,
  values: readonly (readonly [name: string, value: Syntax])[],
  environment: Environment,
): Plan {
  const aliased = values.map(([name, operand]): Syntax => ({ kind: 'alias', operand, names: [name] }));
  const { source, list } = withoutSessions(withWindows(input, aliased, environment));
  const scope = new Scope([input], environment);
  const added = list.flatMap((syntax) => resolveColumns(syntax, scope));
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

export function orderBy(input: Plan, list: readonly Syntax[], environment: Environment): Plan {
  const scope = new Scope([input], environment);
  // An aggregate that the frame has computed goes by its column's name, as in `orderBy(F.sum('total'))`.
  const computed = (syntax: Syntax): Syntax => {
    if (syntax.kind === 'order') return { ...syntax, operand: computed(syntax.operand) };
    const args =
      syntax.kind === 'call' && !syntax.distinct
        ? syntax.args.map((arg) => (arg.kind === 'name' ? arg.text : arg.kind === 'star' ? '1' : '?'))
        : undefined;
    const text = args && backticked(`${(syntax as CallSyntax).name}(${args.join(', ')})`);
    return text && findFunction((syntax as CallSyntax).name)?.kind === 'aggregate' && scope.find(text)
      ? { kind: 'name', text }
      : syntax;
  };
  const keys = list.map((syntax) => scope.sortKey(computed(syntax)));
  keys.forEach(({ expr }) => scope.forbid(['aggregate'], expr, 'a sort key'));
  return sort(input, keys);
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

/** A name drops every column so called, and none is no error; a column drops only itself. */
export function drop(input: Plan, unwanted: readonly (string | Syntax)[], environment: Environment): Plan {
  const scope = new Scope([input], environment);
  const exprs = unwanted.flatMap((item) => (typeof item === 'string' ? [] : [scope.scalar(item, 'dropped')]));
  const kept = outputOf(input)
    .filter(({ name }) => !unwanted.some((item) => typeof item === 'string' && sameName(item, name)))
    .filter(({ id }) => !exprs.some((expr) => expr.kind === 'column' && expr.id === id));
  return project(input, kept.map(passOn));
}

/** Builds on the input or, if a column is not found there, on one that has some of those that it left out. */
function retrying<Result>(input: Plan, wanted: (dropped: Attribute) => boolean, build: (plan: Plan) => Result): Result {
  try {
    return build(input);
  } catch (error) {
    if (!(error instanceof SluiceError) || error.code !== 'UNRESOLVED_COLUMN') throw error;
    try {
      return build(widened(input, wanted));
    } catch {
      throw error;
    }
  }
}

/** As in Spark, a filter or a sort may read a column that a projection just below it has left out. */
export function withDroppedColumns(input: Plan, build: (plan: Plan) => Plan): Plan {
  return retrying(
    input,
    () => true,
    (plan) => (plan === input ? build(plan) : project(build(plan), outputOf(input).map(passOn))),
  );
}

/** Any step may read each side's own key after a join on names. */
export function withHiddenKeys<Result>(input: Plan, build: (plan: Plan) => Result): Result {
  return retrying(input, ({ hidden = false }) => hidden, build);
}

function widened(plan: Plan, wanted: (dropped: Attribute) => boolean): Plan {
  if (plan.kind === 'filter' || plan.kind === 'sort') return { ...plan, input: widened(plan.input, wanted) };
  if (plan.kind !== 'project') return plan;
  const [input, visible] = [widened(plan.input, wanted), outputOf(plan)];
  const dropped = outputOf(input).filter(
    (attribute) => wanted(attribute) && !visible.some(({ id }) => id === attribute.id),
  );
  // One whose name is taken can be reached only through its own frame.
  const shadowed = dropped.map((attribute) =>
    visible.some(({ name }) => sameName(name, attribute.name)) ? { ...attribute, hidden: true } : attribute,
  );
  return project(input, [...plan.columns, ...shadowed.map(passOn)]);
}
