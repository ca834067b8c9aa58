// Reorders a run of inner joins so that none is a cross join that need not be. `FROM a, b, c WHERE a.x = c.x AND
// b.y = c.y` joins c before b. Otherwise the order stays as written: with no statistics, the author knows best.
// Runs after `pushDownFilters`, which brings the conditions into the joins.

import { joined, project } from '../build.js';
import { allOf, conjuncts, type Expr, passOn, reads } from '../expression.js';
import { goingFirst } from '../guards.js';
import { isStreaming, mapInputs, outputOf, type Plan } from '../logical.js';
import { joinKeys } from '../physical/join-keys.js';

export function orderJoins(plan: Plan): Plan {
  if (plan.kind !== 'join' || plan.how !== 'inner' || isStreaming(plan)) return mapInputs(plan, orderJoins);
  const { inputs, conditions } = flatten(plan);
  if (!hasCrossJoin(plan) || inputs.length < 3) return mapInputs(plan, orderJoins);

  const rest = inputs.map(orderJoins);
  let [result, open] = [rest.shift() as Plan, conditions];
  while (rest.length > 0) {
    const usable = (next: Plan): Expr[] =>
      goingFirst(open, (condition) => !rest.some((other) => other !== next && reads(condition, outputOf(other))));
    const hasKeys = (next: Plan): boolean => keysOf(allOf(usable(next)), result, next) > 0;
    const next = rest.find(hasKeys) ?? rest.find((other) => usable(other).length > 0) ?? rest[0];
    const used = usable(next);
    [result, open] = [joined(result, next, 'inner', used), open.filter((condition) => !used.includes(condition))];
    rest.splice(rest.indexOf(next), 1);
  }
  return project(result, outputOf(plan).map(passOn));
}

function keysOf(condition: Expr, left: Plan, right: Plan): number {
  return joinKeys(condition, outputOf(left), outputOf(right), true).leftKeys.length;
}

function hasCrossJoin(plan: Plan): boolean {
  if (plan.kind !== 'join' || plan.how !== 'inner') return false;
  return keysOf(plan.condition, plan.left, plan.right) === 0 || hasCrossJoin(plan.left) || hasCrossJoin(plan.right);
}

function flatten(plan: Plan): { inputs: Plan[]; conditions: Expr[] } {
  if (plan.kind !== 'join' || plan.how !== 'inner') return { inputs: [plan], conditions: [] };
  const [left, right] = [flatten(plan.left), flatten(plan.right)];
  return {
    inputs: [...left.inputs, ...right.inputs],
    conditions: [...left.conditions, ...right.conditions, ...conjuncts(plan.condition)],
  };
}
