// Takes out what both sides of an OR require: `(k = j AND a) OR (k = j AND b)` becomes `k = j AND (a OR b)`, which a
// hash join can answer. Runs before `pushDownFilters`, which moves the parts.

import { allOf, conjuncts, type Expr, isCallTo, sameExpr } from '../expression.js';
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
    // Only a comparison of columns is moved to the front: anything else might need the guard that stood before it.
    const isSafe = (expr: Expr): boolean =>
      isCallTo(expr, '=') && expr.args.every(({ kind }) => kind === 'column' || kind === 'literal');
    const common = left.filter((expr) => isSafe(expr) && right.some((other) => sameExpr(expr, other)));
    if (common.length === 0) return [part];
    const rests = [left, right].map((side) =>
      allOf(side.filter((expr) => !common.some((shared) => sameExpr(shared, expr)))),
    );
    return [...common, { ...part, args: rests }];
  });
}
