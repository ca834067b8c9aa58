// A condition may guard a later one: `divisor <> 0 AND total / divisor > 1`. Whatever moves conditions must keep that so.

import { functionNamed } from '../functions/registry.js';
import { widerType } from '../types/coercion.js';
import { type DataType, sameType } from '../types/data-type.js';
import { isConstant } from './bind.js';
import { contains, type Expr, isCallTo, references } from './expression.js';

/** Whether some values may make it raise an error, other than by overflow. Such a function gives a null with ANSI mode off. */
export function mayFail(expr: Expr): boolean {
  const rejectsValues = (part: Expr): boolean =>
    part.kind === 'cast'
      ? part.mode === 'ansi' && !holdsEvery(part.type, part.args[0].type)
      : part.kind === 'call' && functionNamed(part.name).nulls === 'always';
  return contains(expr, (part) => rejectsValues(part) && !isConstant(part));
}

function holdsEvery(target: DataType, source: DataType): boolean {
  if (target.kind === 'string' || (target.kind === 'date' && source.kind.startsWith('timestamp'))) return true;
  const wider = source.kind === 'string' ? undefined : widerType(source, target);
  return wider !== undefined && sameType(wider, target);
}

/** The conditions that can be tested before the others: those that can move, unless one that stays may be their guard. */
export function goingFirst(conditions: readonly Expr[], canMove: (condition: Expr) => boolean): Expr[] {
  let someStay = false;
  return conditions.filter((condition) => {
    const moves = canMove(condition) && (!someStay || !mayFail(condition) || mayBeKey(condition));
    someStay ||= !moves;
    return moves;
  });
}

/** Holding back an equality of columns could make a cross join. */
function mayBeKey(condition: Expr): boolean {
  return isCallTo(condition, '=') && condition.args.every((arg) => references([arg]).length > 0);
}
