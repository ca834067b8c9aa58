// Takes out what both sides of an OR require: `(k = j AND a) OR (k = j AND b)` becomes `k = j AND (a OR b)`, which a
// hash join can answer. Runs before `pushDownFilters`, which moves the parts.

import { allOf, conjuncts, type Expr, isCallTo, sameExpr } from '../expression.js';
import { goingFirst } from '../guards.js';
import { type Plan, transformUp } from '../logical.js';

export function factorConditions(plan: Plan): Plan {
  return transformUp(plan, (node) =>
    node.kind === 'filter' || node.kind === 'join' ? { ...node, condition: allOf(factors(node.condition)) } : node,
  );
}

function factors(condition: Expr): Expr[] {
  return conjuncts(condition).flatMap((part) => {
    if (!isCallTo(part, 'or')) return [part];
    const [left, right] = part.args.map(factors);
    const firstOf = (side: readonly Expr[], others: readonly Expr[]): Expr[] =>
      goingFirst(side, (expr) => isCallTo(expr, '=') && others.some((other) => sameExpr(expr, other)));
    const common = firstOf(left, firstOf(right, left));
    if (common.length === 0) return [part];
    const rests = [left, right].map((side) =>
      allOf(side.filter((expr) => !common.some((shared) => sameExpr(shared, expr)))),
    );
    return [...common, { ...part, args: rests }];
  });
}
