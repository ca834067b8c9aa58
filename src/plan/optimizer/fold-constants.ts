// Evaluates once whatever reads no column. That also makes `pickup >= '2020-01-01'` a comparison with a timestamp
// literal, which a scan can check against statistics. Runs last, since the other rules bring literals together.
import type { Zone } from '../../compute/time/zone.js';
import { SluiceError } from '../../errors.js';
import { functionNamed } from '../../functions/registry.js';
import { evaluateConstant } from '../bind.js';
import { conjuncts, type Expr, literal, mapArgs } from '../expression.js';
import { mapExprs, type Plan, transformUp } from '../logical.js';

export function foldConstants(plan: Plan, zone: Zone): Plan {
  return transformUp(plan, (node) => {
    const folded = mapExprs(node, (expr) => fold(expr, zone));
    return folded.kind === 'filter' && conjuncts(folded.condition).length === 0 ? folded.input : folded;
  });
}

function fold(original: Expr, zone: Zone): Expr {
  const expr = mapArgs(original, (arg) => fold(arg, zone));
  const isComputed = expr.kind === 'cast' || (expr.kind === 'call' && functionNamed(expr.name).kind === 'scalar');
  if (!isComputed || !expr.args.every(({ kind }) => kind === 'literal')) return expr;
  try {
    return literal(evaluateConstant(expr, zone), expr.type);
  } catch (error) {
    // It may be in a branch that no row takes. If one does, the error arises then.
    if (error instanceof SluiceError) return expr;
    throw error;
  }
}
