import { allOf, type Attribute, conjuncts, type Expr, isCallTo, readsOnly } from '../expression.js';
import type { JoinNode } from './node.js';

/** Splits a join's condition into the equalities that a hash table can answer, and the rest. `<=>` is one only if `matchesNulls`. */
export function joinKeys(
  condition: Expr,
  left: readonly Attribute[],
  right: readonly Attribute[],
  matchesNulls: boolean,
): Pick<JoinNode, 'leftKeys' | 'rightKeys' | 'nullSafe' | 'residual'> {
  const nullSafe: boolean[] = [];
  const [leftKeys, rightKeys, rest]: Expr[][] = [[], [], []];
  for (const part of conjuncts(condition)) {
    const orders =
      isCallTo(part, '=') || (matchesNulls && isCallTo(part, '<=>')) ? [part.args, part.args.toReversed()] : [];
    const sides = orders.find(([a, b]) => readsOnly(a, left) && readsOnly(b, right));
    if (sides) {
      nullSafe.push(!isCallTo(part, '='));
      leftKeys.push(sides[0]);
      rightKeys.push(sides[1]);
    } else {
      rest.push(part);
    }
  }
  return { leftKeys, rightKeys, nullSafe, residual: rest.length > 0 ? allOf(rest) : undefined };
}
