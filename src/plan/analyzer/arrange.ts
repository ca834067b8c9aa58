// Builds a frame's filters and sorts, which may read more than its columns.

import { findFunction } from '../../functions/registry.js';
import { project } from '../build.js';
import { type Call, column, type Named, named, passOn, sameExpr } from '../expression.js';
import { type Aggregate, outputOf, type Plan } from '../logical.js';
import { resolved, type Syntax } from '../syntax.js';
import type { Environment } from './environment.js';
import { withDroppedColumns } from './left-out.js';
import { Scope } from './scope.js';
import { filter, sort } from './select.js';

export function where(plan: Plan, condition: Syntax, environment: Environment): Plan {
  return arranged(plan, [condition], environment, (input, [syntax]) => filter(input, syntax, environment));
}

export function orderBy(plan: Plan, keys: readonly Syntax[], environment: Environment): Plan {
  return arranged(plan, keys, environment, (input, list) => {
    const scope = new Scope([input], environment);
    const sortKeys = list.map((syntax) => scope.sortKey(syntax));
    sortKeys.forEach(({ expr }) => scope.forbid(['aggregate'], expr, 'a sort key'));
    return sort(input, sortKeys);
  });
}

type Step = (input: Plan, list: readonly Syntax[]) => Plan;

/** Straight after `agg`, an aggregate is one over the same groups, as in SQL's HAVING. */
function arranged(plan: Plan, given: readonly Syntax[], environment: Environment, step: Step): Plan {
  const groups = groupsBelow(plan);
  const used: Named<Call>[] = [];
  const overGroups = (syntax: Syntax): Syntax => {
    if (!groups || syntax.kind === 'over') return syntax;
    if ('operand' in syntax) return { ...syntax, operand: overGroups(syntax.operand) };
    if (syntax.kind !== 'call') return syntax;
    if (findFunction(syntax.name)?.kind !== 'aggregate') return { ...syntax, args: syntax.args.map(overGroups) };
    const scope = new Scope([groups.input], environment);
    const expr = scope.expr(syntax);
    if (expr.kind !== 'aggregate') return syntax;
    const known = [...groups.aggregates, ...used].find((other) => sameExpr(other.expr, expr));
    const aggregate = known ?? named(expr, scope.text(expr));
    if (!used.includes(aggregate)) used.push(aggregate);
    return resolved(column(aggregate.attribute));
  };
  const list = given.map(overGroups);
  if (used.length === 0) return withDroppedColumns(plan, (input) => step(input, list));
  return project(step(computing(plan, used), list), outputOf(plan).map(passOn));
}

function groupsBelow(plan: Plan): Aggregate | undefined {
  if (plan.kind === 'aggregate') return plan;
  return plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'sort'
    ? groupsBelow(plan.input)
    : undefined;
}

/** Has the aggregation below compute these too, and passes them up under no name. */
function computing(plan: Plan, aggregates: readonly Named<Call>[]): Plan {
  if (plan.kind === 'aggregate') return { ...plan, aggregates: [...new Set([...plan.aggregates, ...aggregates])] };
  if (plan.kind === 'filter' || plan.kind === 'sort') return { ...plan, input: computing(plan.input, aggregates) };
  if (plan.kind !== 'project') return plan;
  const hidden = aggregates.map(({ attribute }) => passOn({ ...attribute, hidden: true }));
  return project(computing(plan.input, aggregates), [...plan.columns, ...hidden]);
}
