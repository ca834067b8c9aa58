// From SELECT and its clauses to a plan. All clauses are resolved over the rows of FROM, with the aliases that each may
// see. If there are groups, all are then rewritten to read those.

import { SluiceError } from '../errors.js';
import { Aggregation, type Grouping } from '../plan/analyzer/aggregation.js';
import type { Environment } from '../plan/analyzer/environment.js';
import { deduplicate, groupingOf } from '../plan/analyzer/group.js';
import { hasAggregate, Scope } from '../plan/analyzer/scope.js';
import { filter, resolveList, sort } from '../plan/analyzer/select.js';
import { type Windowed, withWindows } from '../plan/analyzer/windows.js';
import { filtered, memoryScan, project } from '../plan/build.js';
import {
  argsOf,
  column,
  type Expr,
  exprsIn,
  mapArgs,
  mapEach,
  type Named,
  named,
  passOn,
  readsOnly,
  sameExpr,
  type SortKey,
} from '../plan/expression.js';
import { attributesOf, outputOf, type Plan } from '../plan/logical.js';
import { located } from '../plan/sql-position.js';
import type { Syntax } from '../plan/syntax.js';
import { BOOLEAN, sameName, sameType } from '../types/data-type.js';
import type { Select } from './ast.js';
import { buildRelation } from './build-relation.js';
import { projectInSteps } from './project-in-steps.js';

export function buildSelect(select: Select, orderBy: readonly Syntax[], outer: Environment): Plan {
  const environment = { ...outer, windows: select.windows };
  const from = select.from ? buildRelation(select.from, environment) : oneRow();
  const input = select.where ? filter(from, select.where, environment) : from;

  const written = typeof select.groupBy === 'object' ? select.groupBy.keys : [];
  const windowed = withWindows(input, [...written, ...select.items], environment);
  const scope = new Scope([input], environment).defining(
    'after',
    windowed.window && written.length > 0 ? [windowed.window] : [],
  );
  const items = resolveList(windowed.list.slice(written.length), scope);
  const columns = items.flat();
  const aliases = columns.filter(({ attribute }) => !scope.attributes.some(({ id }) => id === attribute.id));
  const grouping = located(select.at, () => groupingFor(select, windowed, columns, aliases, input, scope));

  // In HAVING a grouping column hides an alias, which hides any other column.
  const isKey = ({ attribute }: Named): boolean =>
    grouping.keys.some(({ expr }) => expr.kind === 'column' && sameName(expr.name, attribute.name));
  const condition = (syntax: Syntax | undefined, within: Scope): Expr[] =>
    (syntax ? [within.expr({ kind: 'cast', operand: syntax, type: BOOLEAN, at: syntax.at })] : []).map(withoutIdleCast);
  const having = condition(
    select.having,
    scope.defining(
      'before',
      aliases.filter((alias) => !isKey(alias)),
    ),
  );
  having.forEach((expr) => located(select.having?.at, () => scope.forbid(['over'], expr, 'in HAVING')));
  const qualify = condition(select.qualify, scope.defining('after', aliases));
  const order = orderBy.flatMap((key) => sortKeys(key, columns, scope));

  const isGrouped =
    select.groupBy !== undefined || having.length > 0 || [...exprsIn(columns), ...qualify].some(hasAggregate);
  const aggregation = isGrouped ? new Aggregation(grouping, environment) : undefined;
  return located(select.at, () => {
    const over = (expr: Expr): Expr =>
      aggregation?.overGroups(expr) ?? scope.forbid(['aggregate'], expr, 'in ORDER BY of a query with no groups');
    const results = items.flatMap((own, index) =>
      located(select.items[index].at, () => own.map((item) => aggregation?.overGroupsAs(item) ?? item)),
    );
    const [kept, qualified] = [having.map((expr) => afterGrouping(select.having, () => over(expr))), qualify.map(over)];
    const keys = mapEach(order, (expr) => afterGrouping(orderBy[0], () => over(expr)));
    const rows = filtered(aggregation?.plan() ?? windowed.source, kept);
    return arrange(rows, results, qualified, keys, select.distinct, scope);
  });
}

/** To HAVING and ORDER BY, a column that is no key is gone. */
function afterGrouping(clause: Syntax | undefined, rewrite: () => Expr): Expr {
  return located((clause?.kind === 'order' ? clause.operand : clause)?.at, () => {
    try {
      return rewrite();
    } catch (error) {
      const isMissing = error instanceof SluiceError && error.code === 'MISSING_AGGREGATION';
      throw isMissing ? new SluiceError('UNRESOLVED_COLUMN', error.message, { place: error.place }) : error;
    }
  });
}

function withoutIdleCast(expr: Expr): Expr {
  const [operand] = argsOf(expr);
  return sameType(operand.type, expr.type) ? operand : expr;
}

export function oneRow(): Plan {
  return memoryScan({ length: 1, columns: [] }, []);
}

/** Computes the columns, and beside them whatever else QUALIFY and ORDER BY need, which is dropped at the end. */
function arrange(
  rows: Plan,
  columns: readonly Named[],
  qualify: readonly Expr[],
  order: readonly SortKey[],
  distinct: boolean,
  scope: Scope,
): Plan {
  const extras: Named[] = [];
  const extra = (expr: Expr): Expr => column(extras[extras.push(named(expr, scope.text(expr))) - 1].attribute);
  const overColumns = (expr: Expr): Expr => {
    const known = columns.find((item) => sameExpr(item.expr, expr));
    return known ? column(known.attribute) : mapArgs(expr, overColumns);
  };
  const conditions = qualify.map(extra);
  const keys = mapEach(order, (expr) => {
    const rewritten = overColumns(expr);
    if (readsOnly(rewritten, attributesOf(columns))) return rewritten;
    if (!distinct) return extra(expr);
    throw new SluiceError(
      'UNRESOLVED_COLUMN',
      `After DISTINCT, rows can be ordered only by the selected columns, not by ${scope.text(expr)}.`,
    );
  });
  const selected = (plan: Plan): Plan =>
    outputOf(plan).length > columns.length ? project(plan, attributesOf(columns).map(passOn)) : plan;
  const computed = filtered(projectInSteps(rows, [...columns, ...extras]), conditions);
  const unique = distinct ? deduplicate(selected(computed), [], false) : computed;
  return selected(keys.length > 0 ? sort(unique, keys) : unique);
}

/** The column that a whole number stands for. */
function byOrdinal(syntax: Syntax, columns: readonly Named[], clause: string): Named | undefined {
  if (syntax.kind !== 'literal' || syntax.type.kind !== 'int') return undefined;
  const position = syntax.value as number;
  if (position >= 1 && position <= columns.length) return columns[position - 1];
  return located(syntax.at, () => {
    throw new SluiceError('UNRESOLVED_COLUMN', `${clause} ${position} names no column: there are ${columns.length}.`);
  });
}

function sortKeys(syntax: Syntax, columns: readonly Named[], scope: Scope): SortKey[] {
  const { operand, descending, nullsFirst } = syntax as Extract<Syntax, { kind: 'order' }>;
  const within = scope.defining('before', columns);
  const isAll = operand.kind === 'name' && sameName(operand.text, 'all') && !within.find('all');
  const chosen = isAll ? columns : [byOrdinal(operand, columns, 'ORDER BY') ?? []].flat();
  if (chosen.length === 0) return [within.sortKey(syntax)];
  return chosen.map(({ expr }) => ({
    expr: located(operand.at, () => scope.asKey(expr, 'a sort key')),
    descending,
    nullsFirst,
  }));
}

function groupingFor(
  { groupBy }: Select,
  windowed: Windowed,
  columns: readonly Named[],
  aliases: readonly Named[],
  input: Plan,
  scope: Scope,
): Grouping {
  const keys: Named[] = [];
  const positionOf = (expr: Expr): number => {
    const known = keys.findIndex((key) => sameExpr(key.expr, expr));
    if (known >= 0) return known;
    // A stream's state is stored under these names.
    const name = [...aliases, ...(windowed.window ? [windowed.window] : [])].find((alias) => sameExpr(alias.expr, expr))
      ?.attribute.name;
    return keys.push(named(expr, name ?? scope.text(expr))) - 1;
  };
  if (typeof groupBy !== 'object') {
    if (groupBy === 'all')
      exprsIn(columns)
        .filter((expr) => !hasAggregate(expr))
        .forEach(positionOf);
    return groupingOf(input, windowed, keys, scope);
  }
  const within = scope.defining('after', aliases);
  const positions = groupBy.keys.map((syntax, index) => {
    const expr = byOrdinal(syntax, columns, 'GROUP BY')?.expr ?? within.expr(windowed.list[index]);
    return positionOf(located(syntax.at, () => scope.forbid(['aggregate', 'over'], expr, 'a grouping key')));
  });
  const sets = groupBy.sets?.map((set) => set.map((key) => positions[groupBy.keys.indexOf(key)]));
  // One empty set is no GROUP BY at all, and so has a row even for no input.
  return {
    ...groupingOf(input, windowed, keys, scope),
    sets: keys.length === 0 && sets?.length === 1 ? undefined : sets,
  };
}
