// From a query to its plan.

import { SluiceError } from '../errors.js';
import { describe } from '../plan/analyzer/call.js';
import { renamed } from '../plan/analyzer/columns.js';
import type { Environment } from '../plan/analyzer/environment.js';
import { Scope } from '../plan/analyzer/scope.js';
import { evaluateConstant, isConstant } from '../plan/bind.js';
import { project } from '../plan/build.js';
import { passOn } from '../plan/expression.js';
import { type Limit, outputOf, type Plan } from '../plan/logical.js';
import { checkedPlan } from '../plan/size-limits.js';
import { located } from '../plan/sql-position.js';
import type { Syntax } from '../plan/syntax.js';
import { isIntegral } from '../types/data-type.js';
import type { Query, Relation, Select, TableAlias } from './ast.js';
import { buildSelect } from './build-select.js';

export function buildQuery({ ctes, body, orderBy, distributeBy, limit, offset }: Query, outer: Environment): Plan {
  const environment = ctes.reduce((visible, { alias, query }) => {
    const plan = withColumnNames(buildQuery(query, visible), alias);
    return { ...visible, tables: new Map([...visible.tables, [alias.name.toLowerCase(), () => plan]]) };
  }, outer);
  const sorted = checkedPlan(buildSelect(body.kind === 'select' ? body : allOfRelation(body), orderBy, environment));
  const keys = distributeBy.map((key) => new Scope([sorted], environment).scalar(key, 'a partition key'));
  const plan: Plan = keys.length > 0 ? { kind: 'repartition', input: sorted, partitions: undefined, keys } : sorted;
  if (!limit && !offset) return plan;
  const [count, skipped] = [
    limit ? rowCount(limit, 'LIMIT', plan, environment) : Infinity,
    offset ? rowCount(offset, 'OFFSET', plan, environment) : 0,
  ];

  return besideSort({ kind: 'limit', input: plan, count, offset: skipped });
}

function allOfRelation(from: Relation): Select {
  return { kind: 'select', at: from.at, distinct: false, items: [{ kind: 'star' }], from, windows: new Map() };
}

function rowCount(syntax: Syntax, clause: string, input: Plan, environment: Environment): number {
  return located(syntax.at, () => {
    const expr = new Scope([input], environment).expr(syntax);
    const value = isConstant(expr) && isIntegral(expr.type) ? evaluateConstant(expr, environment.zone) : null;
    if (typeof value === 'number' && value >= 0) return value;
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `${clause} must be a constant whole number from 0, but is ${describe(expr, environment.zone)}.`,
    );
  });
}

/** A stream and a correlated subquery need the limit directly above its sort. */
function besideSort(limit: Limit): Plan {
  const { input } = limit;
  return input.kind === 'project' && input.input.kind === 'sort'
    ? { ...input, input: { ...limit, input: input.input } }
    : limit;
}

export function withColumnNames(plan: Plan, { columns, at }: TableAlias): Plan {
  return columns
    ? project(
        plan,
        located(at, () => renamed(outputOf(plan).map(passOn), columns)),
      )
    : plan;
}
