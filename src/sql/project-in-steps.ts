// An item of a select list holds a copy of each alias that it uses, so a chain of them grows by a factor at each step.

import { extended, project } from '../plan/build.js';
import { column, contains, type Expr, mapArgs, type Named, named, nodeCount, sameExpr } from '../plan/expression.js';
import type { Plan } from '../plan/logical.js';

const MAX_COPIED_NODES = 100;

/** A projection in which a large column is computed first, and only read by the later ones that contain it. */
export function projectInSteps(rows: Plan, columns: readonly Named[]): Plan {
  const steps: Named[] = [];
  const reusing = (expr: Expr): Expr => {
    const step = steps.find((other) => sameExpr(other.expr, expr));
    return step ? column(step.attribute) : mapArgs(expr, reusing);
  };
  let input = rows;
  const results = columns.map(({ attribute, expr }, index): Named => {
    const isWorthStep =
      nodeCount(expr) > MAX_COPIED_NODES &&
      !contains(expr, ({ kind }) => kind === 'generated') &&
      columns.slice(index + 1).some((later) => contains(later.expr, (part) => sameExpr(part, expr)));
    if (!isWorthStep) return { attribute, expr: reusing(expr) };
    const step = named(reusing(expr), attribute.name);
    input = extended(input, [step]);
    steps.push({ ...step, expr });
    return { attribute, expr: column(step.attribute) };
  });
  return project(input, results);
}
